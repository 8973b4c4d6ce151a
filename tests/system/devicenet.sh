#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# DeviceNet from linmotctl to the wire: every layout of the polled I/O, both ways to connect, the
# body formats, the time-outs and the release.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-can.sh"

setup() {
	load_module
	start_dump /tmp/start any,407:7FF
	start_empty_bus devicenet
	use_drive E1100
	stop_dump
}

test_the_master_checks_its_address_and_defends_it() {
	assert_eq "$(grep -c ' 407#00' /tmp/start)" 2 requests
	start_dump /tmp/dump can0,407:7FF
	cansend can0 407#004D0278563412
	sleep 0.1
	stop_dump
	assert_in /tmp/dump "407#80$(sed -n 's/.* 407#00//p' /tmp/start | uniq)"
	is_online d
}

# Manual 10.5, in three fragments.
test_default_layout() {
	get_ready d
	start_dump /tmp/dump can0,40D:7FF
	assert_move d 50 50 010 1m/s 10m/s2
	stop_dump
	assert_in /tmp/dump 40D#003F00010120A107 40D#410040420F004042 40D#820F0040420F00
	assert_status d generation=E1100 position_mm=50 warn_word=0 demand_position_mm=
}

test_b1100_with_three_channels() {
	use_ready_drive B1100 'monitoring=actual_position demand_position demand_current'
	assert_move d -2.3456 -2.3456 010
	assert_status d generation=B1100 position_mm=-2.3456 demand_position_mm=-2.3456 current_a=0
}

# Eight bytes each way, which is the most without fragments.
test_3_command_words() {
	use_ready_drive E1100,command-words=3,warn-word=off,monitor2=off,monitor3=off command_words=3 \
		'inputs=status_word state_var' monitoring=actual_position
	assert_move d 2.3456 2.3456 020
	assert_status d position_mm=2.3456 warn_word=
	assert_refused d 'no command for this move fits' move 1mm 0.2m/s
}

test_6_command_words_and_the_parameter_channel() {
	use_ready_drive E1100,command-words=6,parameter-channel command_words=6 parameter_channel=yes \
		write_upids=0x13A6
	assert_parameter d 0x13a6 8000
	linmotctl channel d 0 3000
	assert_move d 2.36 2.4 090
	assert_parameter d 0x13a6 3000
	assert_refused d 'does not fit' command vai-go-to-pos target_pos=1mm vmax=1m/s acc=1m/s2 \
		dec=1m/s2
}

test_every_part() {
	use_ready_drive E1100,parameter-channel,error-code,echo,monitor2=0x1bbd,monitor3=0x1baf \
		parameter_channel=yes 'inputs=status_word state_var error_code warn_word command_echo' \
		'monitoring=actual_position upid actual_velocity' read_upids=0x1BBD
	linmotctl channel d 0 -70000
	linmotctl channel d 1 0x1E72
	assert_move d 2 2 010
	assert_parameter d 0x1e72 -70000
	sim d error 0x0b
	sleep 0.1
	assert_status d position_mm=2 upid_1BBD=7200 velocity_mm_s=0 error_code=11 \
		"command_echo=$(sim d show command_header)"
}

test_fewest_parts() {
	use_ready_drive E1100,command-words=0,status-word=off,warn-word=off,monitor1=off,monitor2=off,monitor3=off \
		command_words=0 inputs=state_var monitoring=none
	assert_status d main_state=8 status_word= position_mm=
	assert_refused d 'carries no motion command' command vai-stop dec=1m/s2
}

# connects OPTIONS CONNECTION FRAME...: with these frames among those of its start.
connects() {
	start_dump /tmp/dump can0,400:400
	use_ready_drive "E1100,$1" "connection=$2"
	stop_dump
	assert_in /tmp/dump "${@:3}"
	if [[ $1 = */8 ]]; then
		assert_fails 'no channel for it' linmotctl param get d 0x13A6
	else
		linmotctl param set d 0x13A6 2500
		assert_parameter d 0x13a6 2500
		assert_match "$(linmotctl param get d 0x13A6 --rom)" '^8000'
	fi
	assert_sim d violations=0
}

new_bus() {
	stop_all
	start_empty_bus devicenet
}

# The last frame reads the vendor ID.
tests_connections() {
	run_case a_new_bus new_bus
	run_case group_2_only connects ucmm group2 40E#004B03010300 40C#000E0100010001
	run_case ucmm connects ucmm=only auto 780#014B0234 741#00CB02 700#010E0100010001
	run_case body_8_16 connects ucmm,body=8/16 ucmm 741#00CB01 700#010E01010001
	run_case body_16_8 connects ucmm,body=16/8 ucmm 741#00CB03 700#010E01000101
	run_case body_8_8 connects body=8/8 auto 40B#00CB00 40C#000E010101
}

test_drives_that_are_not_as_declared() {
	stop_all
	add_drive right E1100
	add_drive command E1100,command-words=6
	add_drive response E1100,echo
	add_drive channel E1100,monitor1=0x1bbd,position=20
	add_drive foreign E1100,foreign
	add_drive path E1100,body=path
	start_bus can0 devicenet 500000 35ms
	start_daemon
	wait_online right
	assert_kept_out command 'takes a command of 14 bytes, and the configuration makes 20'
	assert_kept_out response 'sends a response of 20 bytes, and the configuration makes 18'
	assert_kept_out channel 'declared as actual_position carries something else'
	assert_kept_out foreign "not LinMot's"
	assert_kept_out path 'body format is not supported'
}

# It expires after 10 s without traffic.
test_the_explicit_connection_is_kept_alive() {
	stop_all
	add_drive d E1100
	start_bus can0 devicenet 500000 50ms supervision=400ms
	start_daemon
	wait_online
	sleep 12
	linmotctl param get d 0x13A6
	assert_eq "$(counter d losses)" 0
	assert_sim d refusals=0
}

test_the_poll_connection_times_out_at_the_supervision_time() {
	local last_ns lost_ns

	linmotctl enable d
	ip link set can0 down
	sim d wait bus_losses=1 enabled=false
	read -r last_ns lost_ns < <(sim d show outputs_ns bus_lost_ns)
	assert_near $((lost_ns - last_ns)) 400e6 2e6 'the time-out'
	ip link set can0 up
	wait_online
}

test_a_drive_that_is_removed_is_released() {
	sim d mark
	sed -i '/^\[drive d\]/,$d' "$CONFIG"
	linmotctl reload
	assert_sim d bus_state=online violations=0
}

run_quick 'default_layout the_master_checks*' "$@"
