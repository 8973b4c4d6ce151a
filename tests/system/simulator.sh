#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The simulator's command line, with no master on the bus.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

setup() {
	add_veth plk0
	start_sim powerlink plk0-sim a:1:C1250,fast,position=12.5 b:2:E1250,off
}

ctl() {
	linmot-sim ctl "$@"
}

test_show() {
	ctl a wait booted
	assert_eq "$(ctl a show | json_field position_mm)" 12.5000
	assert_eq "$(ctl a show main_state bus_state)" '0 not-active'
	assert_eq "$(ctl b show powered)" false
}

test_wait() {
	ctl b power-on
	assert_fails 'timed out waiting for booted; it is false' ctl b wait booted --timeout=1s
	ctl b wait 'boots>=1' model=E1250
	assert_fails 'no key "bots"' ctl b wait bots=1
}

test_recording() {
	ctl a record start
	ctl a error 0x20
	ctl a power-off
	assert_match "$(ctl a record dump events)" ',error,0x0020,.*,state,0x0004,.*,power,0x0000,'
	ctl a record start 1
	ctl a power-on
	ctl a wait booted
	ctl a error 0x20
	assert_fails 'ran full' ctl a record dump
}

test_swap_forgets_the_settings() {
	ctl a param 0x13A6 3000
	ctl a power-cycle
	assert_eq "$(ctl a param 0x13A6 | json_field rom)" 3000
	ctl a swap C1450
	assert_eq "$(ctl a param 0x13A6 | json_field rom)" 8000
}

test_mistakes_are_named() {
	local serve=(linmot-sim serve powerlink plk0-sim --background)

	assert_fails 'a is simulated already' "${serve[@]}" a:3:C1250
	assert_fails 'from 1 to 239' "${serve[@]}" c:240:C1250
	assert_fails 'unknown option "quick"' "${serve[@]}" c:3:C1250,quick
	assert_fails 'cannot join a powerlink bus' "${serve[@]}" c:3:B1100
	assert_fails 'No such device' linmot-sim serve powerlink nowhere c:3:C1250
	assert_fails 'bad setting "count=0"' ctl a fault lose count=0
}

# A simulator that spun on its socket's error would stop the guest's clock.
test_outlives_its_link() {
	local frames=/sys/class/net/plk0/statistics/rx_packets before from_us

	ip link delete plk0
	sleep 1
	add_veth plk0
	sleep 1
	ctl a fault flood
	before=$(<$frames) from_us=${EPOCHREALTIME/./}
	sleep 1
	assert_between $((($(<$frames) - before) * 1000000 / (${EPOCHREALTIME/./} - from_us))) 1900 2100
	ctl a quit
	assert_fails 'no simulated drive b' ctl b show
}

run_tests "$@"
