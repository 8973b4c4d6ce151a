#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# POWERLINK's shortest cycles, and that none is missed.
. "$(dirname "$0")/lib-timing.sh"

# endure NODES CYCLE_US [OPTION...]: leaves bench-wire's figures in the caller's `wire`.
endure() {
	local cycles

	cycles=$(sized 100000)
	powerlink_nodes "$1"
	powerlink_master "$1" "$2"
	watch wire "$2" "$cycles" --nodes "$1" "${@:3}"
	goal "Cycles missed of $cycles, $1 drives at $2 us" "${wire[missed]}" '' 0
	goal "Cycles without every PRes in time" "${wire[incomplete]}" '' 0
	figure "From SoC to SoA, worst" "${wire[busy_max_ns]}" ns "the wire's least" "$(wire_ns "$1")"
}

bench_two_drives() {
	local -A wire timer

	endure 2 200 --histogram "$(histogram cycle 'SoC interval error')"
	stop_master
	collect timer cyclictest_figures 200000 "$(sized 100000)" "$(histogram cycle cyclictest)"
	figure "SoC interval error, median" "${wire[p50_ns]}" ns "cyclictest's delay" "${timer[p50_ns]}"
	figure "SoC interval error, p99.9" "${wire[p999_ns]}" ns "cyclictest's delay" "${timer[p999_ns]}"
	figure "SoC interval error, worst" "${wire[max_ns]}" ns "cyclictest's delay" "${timer[max_ns]}"
	plot cycle "Two drives at 200 us, and cyclictest's wake-up delay" Time
}

bench_four_drives() {
	local -A wire

	endure 4 200
}

bench_32_drives() {
	local -A wire

	endure 32 1000
}

run_bench "$@"
