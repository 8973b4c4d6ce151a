#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The error of the interval from SoC to SoC and from SYNC to SYNC, beside the floor and the peer.
. "$(dirname "$0")/lib-timing.sh"

readonly NODES=4 POWERLINK_US=1000 CAN_US=5000

# The SoC just before the scheduler's tick, which otherwise falls on the same instant, and a spin.
readonly TUNING=(phase=980us spin=30us)

# compare FRAME MOST_TIMES: the caller's `ours` and `floor`.
compare() {
	ratio "$1 interval error, p99.9" "${ours[p999_ns]}" ns floor "${floor[p999_ns]}" "$2"
	ratio "$1 interval error, worst" "${ours[max_ns]}" ns floor "${floor[max_ns]}" "$2"
	goal "Cycles missed of ${ours[cycles]}" "${ours[missed]}" '' 0
}

# watch_soc ARRAY SERIES
watch_soc() {
	watch "$1" $POWERLINK_US "$(sized 10000)" --histogram "$(histogram "soc-$mode" "$2")"
}

# watch_master ARRAY SERIES [KEY=VALUE...]
watch_master() {
	powerlink_master $NODES $POWERLINK_US "${@:3}"
	[ "$mode" = idle ] || start_curves d1
	watch_soc "$1" "$2"
	[ "$mode" = idle ] || stop_curves
	stop_master
}

# soc idle|load MOST_TIMES
soc() {
	local mode=$1
	local -A ours tuned floor peer

	rm -f "$SHARE/data/soc-$mode"@*
	powerlink_nodes $NODES
	[ "$mode" = idle ] || start_load
	watch_master ours linmot
	watch_master tuned "linmot with ${TUNING[*]}" "${TUNING[@]}"
	start_floor interface=plk0 cycle_ns=$((POWERLINK_US * 1000)) nodes=$NODES
	watch_soc floor floor
	stop_floor

	compare SoC "$2"
	figure "With ${TUNING[*]}, p99.9" "${tuned[p999_ns]}" ns floor "${floor[p999_ns]}"
	figure "With ${TUNING[*]}, worst" "${tuned[max_ns]}" ns floor "${floor[max_ns]}"
	plot "soc-$mode" "SoC interval error, $NODES drives at $POWERLINK_US us, $mode" Error

	if [ -z "$LINMOT_BENCH_PEER" ]; then
		unmeasured "The peer: name one with --peer"
		return
	fi
	start_peer $NODES $POWERLINK_US
	watch_soc peer peer
	figure "SoC interval error, p99.9" "${ours[p999_ns]}" ns peer "${peer[p999_ns]}"
	if [ "$mode" = idle ]; then
		figure "SoC interval error, worst" "${ours[max_ns]}" ns peer "${peer[max_ns]}"
	else
		ratio "SoC interval error, worst" "${ours[max_ns]}" ns peer "${peer[max_ns]}" 0.5
	fi
}

# watch_sync ARRAY SERIES
watch_sync() {
	collect "$1" nice -n -10 bench-wire can0 $((CAN_US * 1000)) "$(sized 4000)" \
		--filter 'link[0:4] = 0x80000000 or link[0:4] = 0x80' \
		--histogram "$(histogram "sync-$mode" "$2")"
}

# can_sync idle|load MOST_TIMES
can_sync() {
	local mode=$1
	local -A ours floor

	load_module
	add_vcan can0
	simulate canopen can0 d $NODES SG5 --bitrate=1000000
	[ "$mode" = idle ] || start_load
	configure_bus canopen can0 d $NODES $CAN_US bitrate=1000000
	start_master
	[ "$mode" = idle ] || start_curves d1
	watch_sync ours linmot
	[ "$mode" = idle ] || stop_curves
	stop_master

	start_floor interface=can0 cycle_ns=$((CAN_US * 1000)) nodes=$NODES
	watch_sync floor floor
	compare SYNC "$2"
	plot "sync-$mode" "SYNC interval error, $NODES drives at $CAN_US us, $mode" Error
}

bench_soc_idle() {
	soc idle 1.2
}

bench_soc_load() {
	soc load 1.5
}

bench_sync_idle() {
	can_sync idle 1.2
}

bench_sync_load() {
	can_sync load 1.5
}

run_bench "$@"
