#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# PROFINET's shortest cycle with eight drives, and that no frame is missed either way.
. "$(dirname "$0")/lib-timing.sh"

readonly DRIVES=8

start_drives() {
	local i

	add_veth pn0
	simulate profinet pn0-sim d $DRIVES E1250
	{
		printf '%s\n' '[bus pn0]' protocol=profinet interface=pn0 cycle=1ms address=10.0.0.100/24
		for ((i = 1; i <= DRIVES; i++)); do
			printf '%s\n' "[drive d$i]" bus=pn0 "address=10.0.0.$i" supervision=3ms \
				"gsdml=$LINMOT_TOP/tests/sim/profinet/GSDML-linmot-sim.xml" \
				parameter_order=not-reversed
		done
	} | configure
	start_master
}

# The sum over all drives of the cycles that brought no new inputs.
stale_cycles() {
	local i sum=0

	for ((i = 1; i <= DRIVES; i++)); do
		sum=$((sum + $(linmotctl stats "d$i" --json | json_field stale_cycles)))
	done
	echo $sum
}

bench_eight_drives() {
	local cycles i stale missed=0 losses=0 its_missed its_losses
	local -A wire timer

	cycles=$(sized 10000)
	start_drives
	stale=$(stale_cycles)
	for ((i = 1; i <= DRIVES; i++)); do
		linmot-sim ctl "d$i" mark
	done
	# The last drive's frame is the one that waits longest.
	collect wire nice -n -10 bench-wire pn0-sim 1000000 "$cycles" \
		--filter "ether dst $(linmot-sim ctl d$DRIVES show mac) and vlan"
	for ((i = 1; i <= DRIVES; i++)); do
		read -r its_missed its_losses < <(linmot-sim ctl "d$i" show missed_cycles bus_losses)
		missed=$((missed + its_missed)) losses=$((losses + its_losses))
	done
	goal "Output frames missed in $cycles cycles, $DRIVES drives at 1 ms" $missed '' 0
	goal "Cycles without a drive's inputs" $(($(stale_cycles) - stale)) '' 0
	goal "Connections lost, with a watchdog of 3 cycles" $losses '' 0

	stop_master
	collect timer cyclictest_figures 1000000 "$cycles"
	figure "Interval error of the last drive's frame, median" "${wire[p50_ns]}" ns \
		"cyclictest's delay" "${timer[p50_ns]}"
	figure "Interval error of the last drive's frame, worst" "${wire[max_ns]}" ns \
		"cyclictest's delay" "${timer[max_ns]}"
}

run_bench "$@"
