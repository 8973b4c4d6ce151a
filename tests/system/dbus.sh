#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The daemon's objects, signals and jobs, as a client that is not linmotctl sees them.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

readonly SIGNALS=/run/rig/signals

setup() {
	two_drives 10ms stray:9:E1250,fast
	start_daemon
	wait_online
	dbus-monitor --system "type=signal,path_namespace=$ROOT" >>$SIGNALS &
	wait_for 5 test -s $SIGNALS
}

before_each() {
	: >$SIGNALS
}

call() {
	busctl call io.linmotd1 "$ROOT$1" "io.linmotd1.$2" "${@:3}"
}

get() {
	busctl get-property io.linmotd1 "$ROOT$1" "io.linmotd1.$2" "$3"
}

start_scan() {
	call /bus/main Bus Scan | sed -E "s|o \"$ROOT(.*)\"|\1|"
}

# signalled PATH REGEX: one signal of that object matches, with its blanks squeezed.
signalled() {
	awk -v path="path=$ROOT$1;" -v regex="$2" 'BEGIN { RS = "signal time=" }
		{ gsub(/[ \n]+/, " ") } index($0, path) && $0 ~ regex { found = 1 }
		END { exit !found }' $SIGNALS
}

# changed PATH PROPERTY VALUE
changed() {
	wait_for 5 signalled "$1" "PropertiesChanged.*\"$2\" variant [a-z0-9]+ $3 "
}

test_each_object_is_introspected() {
	local job path

	job=$(start_scan)
	for path in '' /bus/main /drive/x "$job"; do
		busctl introspect --xml-interface io.linmotd1 "$ROOT$path" >"$SHARE/live${path//\//-}.xml"
	done
	call "$job" Job Wait
}

members() {
	xsltproc --nonet --novalid "$LINMOT_TOP/tests/system/dbus-members.xsl" "$@" | sort
}

host_test_each_object_is_as_the_xml_says() {
	members "$LINMOT_TOP"/dbus/*.xml >"$SHARE/written"
	members "$SHARE"/live*.xml >"$SHARE/running"
	grep -q '^io.linmotd1.Job.Wait ' "$SHARE/running"
	diff -u "$SHARE/written" "$SHARE/running"
}

test_properties() {
	assert_eq "$(get '' Manager Configuration)" "s \"$CONFIG\""
	assert_eq "$(get /bus/main Bus CycleNs)" 'u 10000000'
	assert_eq "$(get /bus/main Bus State)" 's "running"'
	assert_match "$(<"/proc/$(get /bus/main Bus ThreadPid | cut -c 3-)/comm")" linmot
	assert_eq "$(get /drive/y Drive Node)" 'u 2'
	assert_eq "$(get /drive/y Drive Generation)" 's "SG5"'
	assert_eq "$(get /drive/y Drive Step)" 's ""'
}

test_a_move_is_signalled() {
	call /drive/x Motion Enable
	changed /drive/x Enabled true
	changed /drive/x OwnerPid "$(daemon_pid)"
	call /drive/x Motion Home
	changed /drive/x Homed true
	before_each
	call /drive/x Motion Move dddd 20 0 0 0
	changed /drive/x Moving true
	changed /drive/x Moving false
	assert_match "$(get /drive/x Drive Inputs)" '"position_mm" 20 '
	call /drive/x Motion Disable
	changed /drive/x Owned false
	assert_fails '' signalled /drive/y .
}

test_errors_and_warnings_are_signalled() {
	sim x warn 1
	changed /drive/x WarnWord 1
	assert_match "$(get /drive/x Drive Warnings)" '^as 1 ".*motor.*hot'
	sim x heal
	sim x error 0x45
	changed /drive/x ErrorCode 69
	changed /drive/x Error '"communication with the motor was lost"'
	changed /drive/x FaultCause '"error 45h: communication with the motor was lost"'
	sim x power-cycle
	changed /drive/x Online false
	wait_online x
	changed /drive/x Online true
}

test_a_cut_cable_is_signalled() {
	ip link set plk0-sim down
	changed /bus/main State '"no-carrier"'
	changed /drive/y Link '"absent"'
	ip link set plk0-sim up
	wait_online
	changed /bus/main State '"running"'
}

test_objects_come_and_go_with_the_configuration() {
	printf '[drive new-1]\nbus = main\nnode = 7\n' | configure
	call '' Manager Reload
	wait_for 5 signalled '' "InterfacesAdded object path \"$ROOT/drive/new_2d1\".*io.linmotd1.Motion"
	assert_eq "$(get /drive/new_2d1 Drive Name)" 's "new-1"'
	sed -i '/^\[drive new-1/,$d' "$CONFIG"
	call '' Manager Reload
	wait_for 5 signalled '' "InterfacesRemoved object path \"$ROOT/drive/new_2d1\""
	assert_fails 'Unknown object' get /drive/new_2d1 Drive Name
}

test_a_job_keeps_its_result_until_it_is_fetched() {
	local job

	job=$(start_scan)
	assert_eq "$(get "$job" Job Kind)" 's "scan"'
	wait_for 30 signalled "$job" 'Finished string "" string ""'
	assert_eq "$(get "$job" Job State)" 's "done"'
	assert_match "$(call "$job" Job Wait)" '"devices" a\(iuuuus\) 1 9 .*\[drive main-9\]'
	wait_for 5 signalled '' "InterfacesRemoved object path \"$ROOT$job\""
}

test_a_job_is_cancelled() {
	local job

	job=$(start_scan)
	call "$job" Job Cancel
	wait_for 5 signalled "$job" 'Finished string "io.linmotd1.Error.Cancelled"'
	assert_eq "$(get "$job" Job State)" 's "cancelled"'
	assert_fails '' call "$job" Job Wait
	assert_match "$(linmotctl scan main)" 'node = 9'
}

test_errors_have_names() {
	local send=(dbus-send --system --print-reply --dest=io.linmotd1 "$ROOT/drive/y")

	assert_fails Error.InvalidArgument "${send[@]}" io.linmotd1.Motion.Routine string:dance
	sim y power-off
	wait_for 5 is_offline y
	assert_fails 'Error.Offline: y is not online' "${send[@]}" io.linmotd1.Motion.Enable
}

run_quick 'each_object* a_move* objects_come*' "$@"
