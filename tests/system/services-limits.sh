#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The limits that the daemon publishes for the library, and writes that could not last.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-services.sh"

readonly FACTORY=-500000..2500000

setup() {
	go_resident
}

# assert_traits REGEX
assert_traits() {
	assert_says "(^| )$1( |$)" traits-show "$drive"
}

# reload_with KEY=VALUE...: in place of those of the last call.
reload_with() {
	local text

	IFS= read -rd '' text <"$CONFIG" || true
	printf '%s\n' "${text%%#added*}#added" "$@" >"$CONFIG"
	linmotctl reload
}

test_a_reload_applies_the_keys_to_an_enabled_drive() {
	start_drive keys powerlink C1250 max_speed=0.5m/s
	assert_traits "positions=$FACTORY speed=500000 acceleration=0 window=0 flags=0"
	linmotctl enable keys
	sim mark
	reload_with max_acceleration=2m/s2 position_window=50um position_limits=off self_start=yes
	assert_traits 'positions=0..0 speed=500000 acceleration=200000 window=500 flags=2'
	reload_with
	assert_traits "positions=$FACTORY speed=500000 acceleration=0 window=0 flags=0"
	assert_prints 'true 0' sim show enabled stop_requests
	linmotctl disable keys
}

test_they_follow_what_the_daemon_writes() {
	start_drive writes powerlink C1250
	linmotctl param set writes minimal_position 1mm maximal_position 20mm
	assert_traits positions=10000..200000
	printf '%s\n' @FileType,PVL @StartObject,Parameter @StartData 146F,000493E0 @EndData \
		@EndObject >/tmp/limit.pvl
	linmotctl restore writes /tmp/limit.pvl
	assert_traits positions=10000..300000
	sim param 0x146f 400000
	linmotctl software stop writes
	linmotctl software start writes
	capture linmotctl param get writes maximal_position
	assert_traits "positions=-?[0-9]+..${out%% *}"
}

test_a_new_daemon_reads_them_again() {
	start_drive adopted powerlink C1250
	sim param 0x146f 400000
	echo max_speed=1m/s >>"$CONFIG"
	restart_daemon
	assert_traits 'positions=-500000..400000 speed=1000000'
	logged '^adopted: online.*adopted as it ran'
}

test_a_run_mode_that_moves_by_itself() {
	start_drive mode powerlink C1250
	linmotctl param set mode 1450 9
	assert_traits flags=1
	logged '^mode: its run mode \(UPID 1450h\) is 9'
	linmotctl param set mode 1450 1
	assert_traits flags=0
}

test_ds402_narrows_them() {
	start_drive ds powerlink C1250,ds402 profile=ds402
	assert_traits "positions=$FACTORY"
	linmotctl ds402 set ds min-position-limit -900000
	linmotctl ds402 set ds max-position-limit 700000
	assert_traits positions=-500000..700000
	reload_with modulo=3600000
	linmotctl wait ds --timeout 30s
	assert_traits positions=0..0
}

test_the_other_buses() {
	start_drive co canopen E1100
	assert_traits "positions=$FACTORY"
	start_drive b canopen B1100 max_speed=1m/s
	assert_traits 'positions=0..0 speed=1000000'
	start_drive dn devicenet E1100
	assert_traits "positions=$FACTORY"
	start_drive pn profinet E1250
	assert_traits "positions=$FACTORY"
}

run_tests "$@"
