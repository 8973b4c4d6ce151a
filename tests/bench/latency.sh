#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# How soon a program sees a drive's inputs and has its answer on the wire, and what that costs it.
. "$(dirname "$0")/lib-timing.sh"

readonly NODES=4 CYCLE_US=200

# Where the default mapping puts the first channels, in the PRes and the PReq.
readonly CHANNEL_OFFSETS=12:0

bench_answer() {
	local -A wire timer
	local cycles

	cycles=$(sized 20000)
	powerlink_nodes $NODES
	configure_bus powerlink plk0 d $NODES $CYCLE_US
	# The simulator's first Y value of 4F10h is the control word plus 1, so it never rests.
	sed -i '/^\[drive/a outputs=control_word command monitoring_control\nmonitoring_inputs=0x13' \
		"$CONFIG"
	start_master
	in_background loop bench-loop /run/rig/wakes $(seq -f d%g $NODES)
	wait_for 5 test -s /run/rig/wakes
	sleep 0.2
	watch wire $CYCLE_US "$cycles" --nodes $NODES --echo $CHANNEL_OFFSETS --wakes /run/rig/wakes \
		--wake-histogram "$(histogram wake 'From the last PRes')"
	stop_service loop KILL
	stop_master
	collect timer cyclictest_figures $((CYCLE_US * 1000)) "$cycles" "$(histogram wake cyclictest)"

	assert_between "${wire[echoes]}" $((cycles * 9 / 10)) $((cycles + 1)) 'inputs that changed'
	goal "Inputs not answered in the next cycle, of ${wire[echoes]} at $CYCLE_US us" \
		$((wire[wrong_echoes] + wire[missed])) '' 0
	ratio "From the last PRes to the program, median" "${wire[wake_p50_ns]}" ns \
		cyclictest "${timer[p50_ns]}" 1.5
	ratio "From the last PRes to the program, p99.9" "${wire[wake_p999_ns]}" ns \
		cyclictest "${timer[p999_ns]}" 1.5
	ratio "From the last PRes to the program, worst" "${wire[wake_max_ns]}" ns \
		cyclictest "${timer[max_ns]}" 1.5
	plot wake "A program's wake-up delay, $NODES drives at $CYCLE_US us" Delay
}

bench_instructions() {
	local -A counts

	powerlink_nodes 1
	configure_bus powerlink plk0 d 1 1000
	configure <<<watchdog=10s
	start_master
	collect counts bench-count d1
	goal "Instructions to read and commit one drive" "${counts[drive_instructions]}" '' 149
	goal "System calls for that" "${counts[drive_calls]}" '' 0
	figure "Instructions of linmot_axis_update(), with the state machine" \
		"${counts[axis_instructions]}" ''
	goal "System calls for that too" "${counts[axis_calls]}" '' 0
}

run_bench "$@"
