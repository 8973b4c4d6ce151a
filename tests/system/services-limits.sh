#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The limits that the daemon publishes for the library, writes that could not last, and RAM that
# a start of the MC software may drop.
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

# write_pvl UPID VALUE
write_pvl() {
	printf '%s\n' @FileType,PVL @StartObject,Parameter @StartData "$1,$2" @EndData @EndObject \
		>/tmp/one.pvl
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
	write_pvl 146F 000493E0
	linmotctl restore writes /tmp/one.pvl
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
	linmotctl param set mode 1450 9 --rom
	assert_traits flags=0
	linmotctl reset mode
	assert_traits flags=1
	logged '^mode: its run mode \(UPID 1450h\) is 9'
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

# check_channel BUS MODEL KEY...
check_channel() {
	start_drive "$1" "$@" write_upids=13A6
	assert_refused "13A6h is overwritten.*linmotctl channel $1 0 VALUE" \
		linmotctl param set "$1" maximal_position 1mm maximal_current 1A --both
	assert_value maximal_position 2500000 2500000
	linmotctl param set "$1" maximal_current 2A --rom
	assert_value maximal_current 8000 2000
}

test_a_cyclic_parameter_is_refused() {
	check_channel canopen SG5 rxpdo4=upid_32
	check_channel devicenet E1100,parameter-channel parameter_channel=yes
	check_channel powerlink C1250
	write_pvl 13A6 00000BB8
	assert_says 'reset' linmotctl restore powerlink /tmp/one.pvl
	assert_value maximal_current 8000 3000
	linmotctl reset powerlink
	assert_value maximal_current 3000 3000
}

test_a_cyclic_object_is_refused() {
	start_drive objects powerlink C1250,ds402 profile=ds402 write_upids=13C4 \
		'outputs=ds402_control ds402_mode profile_velocity torque_limit'
	assert_refused 'channel objects 1 VALUE' linmotctl ds402 set objects max-torque 100
	assert_refused "6081h is overwritten" linmotctl ds402 set objects profile-velocity 100
	linmotctl ds402 set objects profile-acceleration 100
}

test_the_brake_keeps_the_current_to_itself() {
	start_drive brake powerlink C1250,homed
	sim param 0x1718 1
	linmotctl enable brake
	linmotctl abort brake
	assert_refused 'while the brake holds' linmotctl param set brake maximal_current 1A
	linmotctl disable brake
	linmotctl param set brake maximal_current 0
	reload_with write_upids=13A6
	linmotctl wait brake --timeout 30s
	logged '^brake: write_upids has 13A6h.*ROM value is sent'
	assert_value maximal_current 8000 8000
}

# check_unsaved BUS MODEL
check_unsaved() {
	start_drive "ram-$1" "$1" "$2,start-drops-table,start-drops-curves,no-overwrite"
	put_curve 1 3
	linmotctl table put "$drive" 1 "$GO"
	linmotctl table put "$drive" 1 "$GO" --name second
	linmotctl curve save "$drive"
	assert_prints '1 1 1 0' memory_of curves saved_curves entries saved_entries
	put_curve 2 3
	linmotctl table save "$drive"
	assert_prints '2 1 1 1' memory_of curves saved_curves entries saved_entries
	assert_says second linmotctl table get "$drive" 1
	[ "$1" != devicenet ] || return 0
	linmotctl software stop "$drive"
	linmotctl software start "$drive"
	assert_curve 2 3
}

test_a_save_keeps_what_is_unsaved_and_an_entry_is_replaced() {
	check_unsaved powerlink C1250
	check_unsaved canopen SG5
	[ -n "${LINMOT_LONG-}" ] || return 0
	check_unsaved devicenet E1100
	check_unsaved profinet E1250
}

run_tests "$@"
