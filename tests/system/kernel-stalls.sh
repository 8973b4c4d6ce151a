#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Tasks that stall: an owner that keeps its device open while its queue feeds the watchdog, and a
# bus's thread. The user-mode kernel has no core dumps, no cgroups and no clock that counts run time.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

guest --kernel 6.12

readonly WATCHDOG=1 OWNER_GONE=3 WATCHDOG_CYCLES=5

setup() {
	two_drives 20ms
	add_veth plk1
	start_sim powerlink plk1-sim --priority=78 z:1:C1250,fast
	configure <<-END
		[bus other]
		protocol = powerlink
		interface = plk1
		cycle = 20ms

		[drive z]
		bus = other
		node = 1
	END
	start_daemon
	wait_online x y z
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

test_netlink_beside_a_starved_thread() {
	abi-starved
}

test_a_starved_bus_harms_no_other() {
	local thread cycles missed

	thread=$(pgrep -x linmot/main)
	make_ready z
	linmotctl move z 200mm 5mm/s 2>/dev/null &
	sim z wait 'position_mm>0.1'
	missed=$(counter other missed_cycles)

	# One cycle uses this budget up for many seconds.
	chrt --deadline --sched-runtime 1024 --sched-period 4000000000 --pid 0 "$thread"
	sleep 0.1
	cycles=$(counter main cycles)
	linmotctl param get x 0x1450 >/dev/null 2>&1 &
	sleep 0.1
	linmotctl list >/dev/null
	sed -i '/^\[drive y\]/,/^node/d' "$CONFIG"
	linmotctl reload >/dev/null 2>&1 &
	ip link set plk0 down
	sleep 1
	logged 'removing drive y'
	assert_eq "$(counter main cycles)" "$cycles" 'the cycles of the starved bus'
	chrt --fifo --pid 80 "$thread"

	ip link set plk0 up
	wait_for 5 test ! -e /dev/linmot-y
	wait_online x
	assert_eq "$(sim z show moving stop_requests bus_losses | xargs)" 'true 0 0'
	assert_eq "$(counter other missed_cycles)" "$missed"
}

run_quick 'a_crash* a_signal* a_starved*' "$@"
