#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# linmotd --check, reloading, and what the daemon tells a service manager.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

setup() {
	two_drives 5ms z:3:C1250,fast
	notify-sink /run/rig/notify >/run/rig/notified &
	wait_for 5 test -S /run/rig/notify
	NOTIFY_SOCKET=/run/rig/notify WATCHDOG_USEC=1000000 start_daemon
	wait_online
}

host_test_the_samples_are_valid() {
	assert_match "$(linmotd --check "$LINMOT_TOP/daemon/linmotd.conf")" 'valid, with 0 buses'
	sed 's/^;//' "$LINMOT_TOP/daemon/linmotd.conf" >"$SHARE/all.conf"
	assert_match "$(linmotd --check "$SHARE/all.conf")" 'valid, with [3-9] buses and [3-9] drives'
	# shellcheck disable=SC2016 # They are Markdown's.
	sed -n '/^```ini/,/^```$/{/```/!p}' "$LINMOT_TOP/docs/configuration.md" >"$SHARE/manual.conf"
	assert_match "$(linmotd --check "$SHARE/manual.conf")" 'valid, with 1 bus and 2 drives'
}

host_test_check_names_file_line_and_remedy() {
	printf '[bus b]\nprotocol = powerlink\ninterface = eth1\ncycle = 200\n' >"$SHARE/wrong.conf"
	assert_one_line 1 "^$SHARE/wrong.conf:4: cycle: .*; write it with a unit" \
		linmotd --check "$SHARE/wrong.conf"
	assert_one_line 1 'No such file' linmotd --check "$SHARE/none.conf"
	assert_one_line 1 'Is a directory' linmotd --check "$SHARE"
	assert_one_line 1 'the limit is 1 MiB' linmotd --check /dev/zero
	assert_one_line 1 '^/bin/true:' linmotd --check /bin/true
	assert_one_line 2 'is no option' linmotd "$SHARE/wrong.conf"
}

test_a_wrong_file_is_no_reason_to_restart() {
	echo '[bus]' >/tmp/wrong.conf
	assert_one_line "$(sed -n 's/^RestartPreventExitStatus=//p' "$LINMOT_TOP/daemon/linmotd.service")" \
		'wrong.conf:1' linmotd --config /tmp/wrong.conf
}

test_a_second_daemon_changes_nothing() {
	assert_one_line 1 'another linmotd runs' linmotd --config "$LINMOT_TOP/daemon/linmotd.conf"
	sleep 0.1
	assert_eq "$(sim x show bus_starts)" 1
	is_online x
}

test_the_service_manager_is_told() {
	local before

	grep -x READY=1 /run/rig/notified
	before=$(grep -c WATCHDOG=1 /run/rig/notified)
	sleep 2
	assert_between $(($(grep -c WATCHDOG=1 /run/rig/notified) - before)) 2 8 'the signs of life'
}

# undisturbed COMMAND...: a move of x over D-Bus is under way all the while, and ends well.
undisturbed() {
	local mover

	make_ready x
	sim x mark
	linmotctl move x 10mm 0.01m/s --relative &
	mover=$!
	sim x wait moving
	"$@"
	assert_eq "$(sim x show moving)" true
	wait $mover
	assert_eq "$(sim x show stop_requests missed_cycles bus_losses | paste -sd ' ')" '0 0 0'
}

respell() {
	sed -i 's/5ms/5000 us ; the same/; s/^node = 1/  NODE: 0x01/; s/$/\r/' "$CONFIG"
	linmotctl reload
	sed -i 's/\r//' "$CONFIG"
}

test_another_spelling_disturbs_nothing() {
	undisturbed respell
	assert_eq "$(grep -c ': online' "$DAEMON_LOG")" 2
}

add_z() {
	printf '[drive z]\nbus = main\nnode = 3\n' | configure
	kill -HUP "$(daemon_pid)"
	sim z wait operational
}

test_sighup_adds_a_drive() {
	undisturbed add_z
	wait_online z
}

change_y() {
	set_key 'drive y' 'read_upids = 0x1B8D'
	linmotctl reload
}

# assert_not_reloaded SED-SCRIPT REGEX
assert_not_reloaded() {
	sed "$1" /tmp/before.conf >"$CONFIG"
	assert_one_line 1 "$CONFIG:[0-9]+: y is switched on, and the change of $2 .*disable y" \
		linmotctl reload
}

test_a_changed_drive_that_is_on_refuses_the_reload() {
	linmotctl enable y
	sim y mark
	cp "$CONFIG" /tmp/before.conf
	assert_not_reloaded '/^\[drive y/a queue_slots = 1024' queue_slots
	assert_not_reloaded 's/^\[drive y/[drive w/' 'its name'
	linmotctl disable x
	assert_not_reloaded 's/^cycle = .*/cycle = 4ms/' cycle
	sed '/^\[drive y/a queue_slots = 512' /tmp/before.conf >"$CONFIG"
	linmotctl reload
	sleep 0.1
	assert_eq "$(sim y show enabled stop_requests bus_losses | paste -sd ' ')" 'true 0 0'
	cp /tmp/before.conf "$CONFIG"
	linmotctl disable y
}

# After the daemon's death the kernel's stop holds the axis, which then has no owner.
test_a_changed_drive_that_is_on_outlasts_a_new_daemon() {
	set_key 'drive y' 'stop = abort'
	linmotctl reload
	wait_online y
	make_ready y
	cp "$CONFIG" /tmp/before.conf
	stop_daemon KILL
	sim y mark
	sed -i 's/^cycle = .*/cycle = 4ms/' "$CONFIG"
	NOTIFY_SOCKET=/run/rig/notify WATCHDOG_USEC=1000000 start_daemon
	wait_for 5 step_is y 'y is switched on, and keeps the bus'
	assert_one_line 1 'y is switched on, and still runs with an earlier file' linmotctl reload
	cp /tmp/before.conf "$CONFIG"
	linmotctl reload
	wait_online
	assert_eq "$(sim y show main_state bus_losses | paste -sd ' ')" '12 0'

	stop_daemon KILL
	sed -i '/^stop = abort/d' "$CONFIG"
	NOTIFY_SOCKET=/run/rig/notify WATCHDOG_USEC=1000000 start_daemon
	wait_for 5 step_is y 'still runs with its earlier configuration'
	assert_eq "$(sim y show main_state bus_losses | paste -sd ' ')" '12 0'
	assert_one_line 1 'stopped and holds; .*earlier file' linmotctl disable y
	sim y error 0x0B
	wait_online
}

test_a_drive_that_outlasts_a_new_daemon_can_be_stopped() {
	linmotctl reset y
	sim y set homing=60s position=100
	first-move y &
	sim y wait moving
	stop_daemon KILL
	set_key 'drive y' 'queue_slots = 64'
	NOTIFY_SOCKET=/run/rig/notify WATCHDOG_USEC=1000000 start_daemon
	wait_for 5 step_is y 'still runs with its earlier configuration'
	assert_eq "$(sim y show moving)" true
	linmotctl stop y
	sim y wait enabled=false --timeout=1s
	wait_online
	sim y set homing=10ms
}

test_a_changed_drive_that_is_off_starts_again() {
	make_ready y
	linmotctl disable y
	undisturbed change_y
	wait_online y
	assert_eq "$(sim y show moving enabled | paste -sd ' ')" 'false false'
	assert_near "$(status_of y upid_1B8D)" "$(sim y show position_mm) * 10000" 1
}

remove_z() {
	sed -i '/^\[drive z/,$d' "$CONFIG"
	linmotctl reload
}

test_a_drive_is_removed() {
	undisturbed remove_z
	[ ! -e /dev/linmot-z ]
	assert_one_line 1 "no drive 'z'" linmotctl status z
}

test_a_wrong_file_changes_nothing() {
	cp "$CONFIG" /tmp/good.conf
	sed -i 's/^node = 2/node = 1/' "$CONFIG"
	undisturbed assert_one_line 1 "$CONFIG:[0-9]+: x is node 1 already" linmotctl reload
	rm "$CONFIG"
	assert_one_line 1 'No such file' linmotctl reload
	logged '^not reloaded: .*x is node 1 already'
	is_online y
	cp /tmp/good.conf "$CONFIG"
}

test_drives_swap_their_names() {
	local serial

	serial=$(status_of x serial)
	linmotctl disable x
	sed -i 's/^\[drive x/[drive Y/; s/^\[drive y/[drive x/; s/^\[drive Y/[drive y/' "$CONFIG"
	linmotctl reload
	wait_online
	assert_eq "$(status_of y node) $(status_of y serial)" "1 $serial"
}

test_a_changed_bus_restarts_its_drives() {
	sed -i 's/^cycle = .*/cycle = 3ms/' "$CONFIG"
	linmotctl reload
	sed -i 's/^cycle = .*/cycle = 4ms/' "$CONFIG"
	linmotctl reload
	wait_online
	assert_eq "$(sim x show cycle_us enabled | paste -sd ' ')" '4000 false'
}

test_only_a_file_that_says_so_removes_everything() {
	: >"$CONFIG"
	assert_one_line 1 'the file is empty' linmotctl reload
	echo '[linmotd]' >"$CONFIG"
	linmotctl reload
	wait_for 5 test ! -e /dev/linmot-x -a ! -e /dev/linmot-y
	assert_eq "$(linmotctl list --json | tr -d ' \n')" '{"buses":[],"drives":[]}'
	stop_daemon
	grep -x STOPPING=1 /run/rig/notified
}

run_quick 'the_samples* check* the_service* *refuses_the_reload *starts_again' "$@"
