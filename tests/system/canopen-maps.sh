#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Every PDO mapping of each CANopen generation, and the commands that fit it.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-can.sh"

setup() {
	start_empty_bus canopen
}

# moves_in_16_bits MODEL [KEY=VALUE...]
moves_in_16_bits() {
	use_ready_drive "$@"
	assert_move d -2.36 -2.4 090
	# An event-driven position may be an inhibit time behind.
	sleep 0.1
	assert_status d "generation=$1" position_mm=-2.4 demand_position_mm=-2.4 warn_word=0 \
		error_code=0 "command_echo=$(sim d show command_header)"
}

# moves_in_32_bits MODEL GENERATION [KEY=VALUE...]
moves_in_32_bits() {
	use_ready_drive "$1" "${@:3}"
	assert_move d -2.3456 -2.3456 010 --deceleration=2m/s2
	assert_status d "generation=$2" position_mm=-2.3456 demand_position_mm=-2.3456 warn_word=0 \
		error_code=0
}

test_e1100() {
	moves_in_16_bits E1100
	assert_refused d 'does not fit' command vai-go-to-pos target_pos=1mm vmax=1m/s acc=1m/s2 \
		dec=1m/s2
	assert_refused d 'too large or too small' move 3276.8mm
	assert_refused d 'too large or too small' move 1mm 0.5mm/s
}

test_b1100() {
	moves_in_16_bits B1100
}

test_sg5() {
	moves_in_32_bits E1250 SG5
}

test_sg7_event_driven() {
	moves_in_32_bits C1100 SG7 transmission=event
}

# TxPDO2 has the position.
test_inhibit_and_event_times() {
	local least_ms most_ms

	moves_in_16_bits E1100 transmission=event inhibit_time=40ms event_time=200ms
	start_dump /tmp/dump can0,281:7FF
	sleep 0.5
	assert_move d 10 10 090
	stop_dump
	read -r least_ms most_ms < <(awk -F '[()]' 'NR > 1 { print 1000 * ($2 - last) } { last = $2 }' \
		/tmp/dump | sort -n | sed -n '1p;$p' | xargs)
	assert_near "$least_ms" 40 2 'the shortest interval'
	assert_near "$most_ms" 200 2 'the longest interval'
}

test_4_command_bytes_and_b1100_upids() {
	use_ready_drive B1100,tx3=0xf4d9,rx1=control+command4,rx2=0xe19c,rx3=off txpdo3=upid_32 \
		'rxpdo1=control_word command_0_3' rxpdo2=upid_32 rxpdo3=none read_upids=0xF4D9 \
		write_upids=0xE19C
	linmotctl channel d 0 3000
	assert_move d 2.3456 2.3456 020
	assert_status d upid_F4D9=23456
	assert_parameter d 0xe19c 3000
	assert_refused d 'no command for this move fits' move 1mm 0.2m/s
}

test_6_command_bytes_and_the_low_position_word() {
	use_ready_drive E1100,rx3=off,tx1=status+state+position-low,tx2=position16 rxpdo3=none \
		'txpdo1=status_word state_var actual_position_low' txpdo2=actual_position_16
	assert_move d 7.34 7.3 0D1
	assert_status d position_mm=7.3
	assert_refused d 'no command for this move fits' move 1mm --deceleration=2m/s2
}

test_10_command_bytes_the_direct_parameter_and_the_high_position_word() {
	use_ready_drive E1100,rx3=slave4+direct@0x1018,tx1=status+state+current+position-high,tx2=off \
		'rxpdo3=command_6_9 direct_parameter' write_upids=0x1018 txpdo2=none \
		'txpdo1=status_word state_var demand_current actual_position_high'
	assert_parameter d 0x1018 2400
	linmotctl channel d 0 2345
	assert_move d 7.34 7.3 090
	assert_parameter d 0x1018 2345
	assert_status d position_mm=6.5536 current_a=0 command_echo=
}

test_12_command_bytes_and_both_position_words() {
	use_ready_drive E1100,rx3=slave6,tx1=status+state+position-low+position-high \
		rxpdo3=command_6_11 'txpdo1=status_word state_var actual_position'
	assert_move d -2.3456 -2.3456 0C0
	assert_status d position_mm=-2.3456 warn_word=
	assert_move d 2.3456 2.3 090 --deceleration=2m/s2
}

test_e1100_upids() {
	local sim=tx1=status+state+0x1bbd,tx2=echo+0x1b8d,tx3=0x1ca6,rx1=control+0x13a6,rx3=slave2+0x1019

	use_ready_drive E1100,$sim 'txpdo1=status_word state_var upid_16' \
		'txpdo2=command_echo upid_32' txpdo3=upid_16 'read_upids=0x1BBD 0x1B8D 0x1CA6' \
		'rxpdo1=control_word upid_32' 'rxpdo3=command_6_7 upid_16' 'write_upids=0x13A6 0x1019'
	assert_parameter d 0x13a6 8000
	linmotctl channel d 0 3000
	linmotctl channel d 1 8400
	assert_move d 2 2 090
	assert_status d upid_1BBD=7200 upid_1B8D=20000 upid_1CA6=-292
	assert_parameter d 0x13a6 3000
	assert_parameter d 0x1019 8400
}

test_sg5_is_mapped_over_the_bus() {
	use_ready_drive E1250 'txpdo3=warn_word error_code upid_32' 'read_upids=0x1B8D 0x1BBD 0x1CA6' \
		'write_upids=0x13A6 0x1E72' txpdo2=none rxpdo3=none
	linmotctl channel d 0 3000
	linmotctl channel d 1 -5
	assert_move d 2.3456 2.3456 0C0
	assert_status d upid_1B8D=23456 upid_1BBD=7200 upid_1CA6=-292 demand_position_mm=
	assert_parameter d 0x13a6 3000
	assert_parameter d 0x1e72 -5
}

run_quick 'e1100 sg5_is_mapped*' "$@"
