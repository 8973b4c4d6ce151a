#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Full CAN buses at the shortest cycle that the daemon takes, and that none is missed.
. "$(dirname "$0")/lib-timing.sh"
. "$(dirname "$0")/../system/lib-can.sh"

# faults COUNT: the master's counts of cycles, of frames and of inputs that were missed.
faults() {
	local stats inputs=0 i

	for ((i = 1; i <= $1; i++)); do
		[[ $(linmotctl stats "d$i") =~ losses:\ +([0-9]+).*stale_cycles:\ +([0-9]+) ]]
		inputs=$((inputs + BASH_REMATCH[1] + BASH_REMATCH[2]))
	done
	stats=$(linmotctl stats can0 --json)
	printf '%s\n' "cycles=$(json_field missed_cycles <<<"$stats")" \
		"frames=$(json_field tx_dropped <<<"$stats")" "inputs=$inputs"
}

# endure PROTOCOL COUNT BITRATE BITS: BITS is the most that one cycle's cyclic frames take.
endure() {
	local cycles cycle_us unfed=0 i
	local -A before after

	cycles=$(sized 10000)
	for ((i = 1; i <= $2; i++)); do
		add_drive "d$i" E1100,homed generation=E1100
	done
	start_bus can0 "$1" "$3" 1ms
	[[ $(linmotd --check "$CONFIG" 2>&1) =~ fits\ is\ ([0-9]+)us ]]
	cycle_us=${BASH_REMATCH[1]}
	sed -i "s/^cycle=.*/cycle=${cycle_us}us/" "$CONFIG"
	start_master
	for ((i = 1; i <= $2; i++)); do
		linmotctl enable "d$i"
	done
	start_curves d1

	collect before faults "$2"
	for ((i = 1; i <= $2; i++)); do
		sim "d$i" mark
	done
	sim d1 set wire-reset
	sleep "$((cycles * cycle_us))e-6"
	collect after faults "$2"
	for ((i = 1; i <= $2; i++)); do
		[[ $(sim "d$i" show enabled violations missed_cycles) =~ ^true\ 0\ ([0-9]+)$ ]]
		unfed=$((unfed + BASH_REMATCH[1]))
	done

	ratio "Cycle of $2 drives at $(($3 / 1000)) kbit/s" $((cycle_us * 1000)) ns \
		"the cyclic frames' wire time" $(($4 * 1000000000 / $3)) 1.25
	goal "Cycles missed of $cycles" $((after[cycles] - before[cycles])) '' 0
	goal "Output frames dropped" $((after[frames] - before[frames])) '' 0
	goal "Inputs that missed their cycle" $((after[inputs] - before[inputs])) '' 0
	goal "Cycles that a drive missed" $unfed '' 0
	goal "Frames that were overtaken on the wire" "$(sim d1 show wire_overloads)" '' 0
	figure "Wire in use" "$(sim d1 show wire_load_percent)" %
	figure "Acyclic requests meanwhile" "$(sim d1 show service_requests)" ''
	stop_curves
}

# A frame takes at most 55 bits, and 10 for each byte. SYNC, then PDOs of 2, 8, 4, 8 and 8 bytes.
bench_canopen() {
	endure canopen 16 1000000 $((55 + 16 * (5 * 55 + 10 * 30)))
}

# 20 and 18 bytes in three fragments each, which spend a byte on their number.
bench_devicenet() {
	endure devicenet 8 500000 $((8 * (6 * 55 + 10 * (38 + 6))))
}

run_bench "$@"
