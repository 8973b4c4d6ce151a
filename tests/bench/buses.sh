#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The demo's four buses on one processor: what the three slower ones cost POWERLINK's 200 us.
. "$(dirname "$0")/lib-timing.sh"

readonly CYCLE_US=200 NODES=3

# missed_by BUS...
missed_by() {
	local bus sum=0

	for bus; do
		sum=$((sum + $(linmotctl stats "$bus" --json | json_field missed_cycles)))
	done
	echo $sum
}

bench_four() {
	local -A alone together
	local cycles others=(canopen devicenet profinet) before

	cycles=$(sized 20000)
	start_demo powerlink
	watch alone $CYCLE_US "$cycles" --histogram "$(histogram buses Alone)"
	stop_all

	start_demo
	before=$(missed_by "${others[@]}")
	watch together $CYCLE_US "$cycles" --nodes $NODES \
		--histogram "$(histogram buses 'Beside CANopen, DeviceNet and PROFINET')"
	goal "POWERLINK's cycles missed of $cycles" "${together[missed]}" '' 0
	goal "POWERLINK's cycles without every PRes in time" "${together[incomplete]}" '' 0
	goal "The other buses' cycles missed" $(($(missed_by "${others[@]}") - before)) '' 0
	figure "SoC interval error, p99.9" "${together[p999_ns]}" ns alone "${alone[p999_ns]}"
	figure "SoC interval error, worst" "${together[max_ns]}" ns alone "${alone[max_ns]}"
	plot buses "SoC interval error, $NODES drives at $CYCLE_US us" Error
}

run_bench "$@"
