#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Tasks that stall: an owner that keeps its device open while its queue feeds the watchdog.
# The user-mode kernel has neither core dumps nor cgroups.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

guest --kernel 6.12

readonly WATCHDOG=1 OWNER_GONE=3 WATCHDOG_CYCLES=5

setup() {
	two_drives 20ms
	start_daemon
	wait_online x
}

# assert_stop CAUSE LEAST-CYCLES MOST-CYCLES HOW...
assert_stop() {
	local result

	result=$(abi-owner x "${@:4}")
	assert_eq "${result% *}" "$1" 'the cause'
	assert_between "${result#* }" "$2" "$3" 'cycles to the stop'
}

assert_stop_after_watchdog() {
	assert_stop $WATCHDOG $WATCHDOG_CYCLES $((WATCHDOG_CYCLES + 2)) "$@"
}

test_a_crash_stops_before_the_core_is_dumped() {
	echo '|/bin/sleep 0.5' >/proc/sys/kernel/core_pattern
	echo 1 >/proc/sys/kernel/core_pipe_limit
	assert_stop $OWNER_GONE 1 2 crash
}

test_a_short_suspension_plays_on() {
	assert_stop 0 0 0 pause
}

test_a_signal_suspends() {
	assert_stop_after_watchdog stop
}

test_a_debugger_suspends() {
	assert_stop_after_watchdog trace
}

test_a_frozen_cgroup_suspends() {
	mkdir /tmp/v2
	mount -t cgroup2 none /tmp/v2
	mkdir /tmp/v2/owner
	assert_stop_after_watchdog freeze /tmp/v2/owner/cgroup.freeze 1
}

test_the_old_freezer_suspends() {
	mkdir /tmp/v1
	mount -t cgroup -o freezer none /tmp/v1
	mkdir /tmp/v1/owner
	assert_stop_after_watchdog freeze /tmp/v1/owner/freezer.state FROZEN
	echo THAWED >/tmp/v1/owner/freezer.state
}

run_tests "$@"
