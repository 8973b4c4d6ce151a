#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What users of such drives and masters report, where no row of faults/table.c covers it, and the
# three kinds of stop. The cycles are long, since these cases wait for a real drive's times.
. "$(dirname "$0")/lib.sh"

setup() {
	add_veth link0
	add_vcan can0
	start_sim powerlink link0-sim quick:1:C1250,fast,homed hold:2:C1250,fast,homed \
		off:3:C1250,fast,homed
	start_sim canopen can0 bare:1:E1100,fast,fixed-supervision switched:9:E1100,fast
	start_dbus
}

# use LINE...: the daemon gets the bus "b" with these lines, and nothing else.
use() {
	printf '%s\n' '[bus b]' "$@" >$CONFIG
	: >$DAEMON_LOG
	if [ -e /run/rig/daemon.pid ]; then linmotctl reload; else start_daemon; fi
}

# use_powerlink DRIVE NODE [KEY=VALUE...]
use_powerlink() {
	use protocol=powerlink interface=link0 "cycle=${cycle:-20ms}" "[drive $1]" bus=b "node=$2" \
		"${@:3}"
}

use_canopen() {
	use protocol=canopen interface=can0 bitrate=500k cycle=20ms "[drive $1]" bus=b "node=$2"
}

# kill_in_move DRIVE: the daemon, which owns the drive, dies while that moves.
kill_in_move() {
	linmotctl enable "$1"
	linmotctl move "$1" --relative 40mm &
	sim "$1" wait moving
	sim "$1" mark
	stop_daemon KILL
	sim "$1" wait moving=false --timeout=2s
}

test_quick_stop_brakes_and_switches_off() {
	use_powerlink quick 1
	wait_online quick
	kill_in_move quick
	assert_eq "$(sim quick show stop_word enabled bus_losses)" "$((0x3a)) false 0"
}

test_off_switches_off() {
	use_powerlink off 3 stop=off
	wait_online off
	kill_in_move off
	assert_eq "$(sim off show stop_word enabled bus_losses)" "$((0x3e)) false 0"
}

test_abort_holds_the_load() {
	use_powerlink hold 2 stop=abort
	wait_online hold
	kill_in_move hold
	sleep 1
	assert_eq "$(sim hold show main_state enabled bus_losses)" '12 true 0'
}

# A command in the same frame as the control word that ends the abort would give error 86h.
test_move_straight_after_an_abort() {
	use_powerlink hold 2 stop=abort
	wait_online hold
	sim hold mark
	linmotctl enable hold
	linmotctl move hold 5mm
	assert_eq "$(sim hold show errors position_mm)" '0 5.0000'
	linmotctl disable hold
}

test_abort_bit_forced_by_a_parameter() {
	use_powerlink hold 2 stop=abort stop_timeout=100ms
	wait_online hold
	sim hold set force-on=0x10
	kill_in_move hold
	assert_eq "$(sim hold show enabled bus_losses)" 'false 1'
	assert_between "$(sim hold show travel_mm)" 0 35
	assert_match "$(dmesg)" 'hold ignored the stop'
	start_daemon
	wait_online hold
	assert_eq "$(sim hold show enabled enables)" 'false 0'
	assert_eq "$(status_of hold stop_ignored)" true
}

test_supervision_that_cannot_be_set_is_told() {
	use_canopen bare 1
	wait_for 10 logged 'supervision could not be set'
}

test_scan_finds_a_node_id_from_the_switches() {
	use_canopen switched 2
	assert_match "$(linmotctl status switched)" 'check its address'
	assert_match "$(linmotctl scan b)" 'node = 9'
}

test_start_that_fails_names_the_reason() {
	sim quick set foreign
	sim quick power-cycle
	use_powerlink quick 1
	wait_for 10 logged 'quick: cannot start: checking its identity: .*vendor ID'
	sim quick swap C1250
	wait_online quick
}

test_carrier_after_five_seconds() {
	ip link set link0-sim down
	cycle=50ms use_powerlink quick 1
	sleep 5
	assert_match "$(linmotctl list)" 'no.carrier'
	ip link set link0-sim up
	wait_online quick
}

test_slow_boot_and_slow_readiness() {
	cycle=50ms use_powerlink quick 1
	sim quick set boot=2s ready=2.3s
	sim quick power-cycle
	wait_for 10 logged 'quick: (lost|online)'
	sim quick wait operational
	wait_online quick
	assert_eq "$(grep -c 'cannot start' $DAEMON_LOG)" 0 'failed starts'
	sim quick set boot=5ms ready=1ms
}

test_late_replies_are_counted() {
	use protocol=powerlink interface=link0 cycle=20ms pres_timeout=1ms '[drive quick]' bus=b node=1
	wait_online quick
	sim quick mark
	sim quick fault late out cyclic delay=2ms every=2 count=5
	sleep 0.3
	assert_eq "$(linmotctl stats quick --json | json_field pres_late)" 5
	assert_eq "$(sim quick show bus_losses operational)" '0 true'
}

test_homing_of_21_seconds() {
	cycle=100ms use_powerlink quick 1
	wait_online quick
	sim quick set homing=21s position=100
	linmotctl enable quick
	linmotctl home quick
	assert_eq "$(sim quick show homed position_mm)" 'true 0.0000'
	linmotctl disable quick
}

# The simulator ends each curve's info block with junk, as a drive does.
test_save_of_75_seconds_is_never_repeated() {
	cycle=100ms use_powerlink quick 1
	wait_online quick
	sim quick set flash=75s
	printf 'time_ms,position_mm\n0,0\n2,1\n' | linmotctl curve put quick 1 -
	sim quick mark
	linmotctl curve save quick
	assert_eq "$(sim quick show flash_writes violations mc_running)" '1 0 true'
	assert_eq "$(sim quick memory | json_field saved_curves)" 1
}

run_tests "$@"
