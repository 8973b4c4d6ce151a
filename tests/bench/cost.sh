#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What the master costs in processor time, memory and start-up time, and how that grows.
. "$(dirname "$0")/lib-timing.sh"

start_meter() {
	start_floor sender="$(pidof linmot-sim)" "$@"
}

# master_cpu NODES CYCLE_US CYCLES: for each cycle, with the daemon's.
master_cpu() {
	powerlink_master "$1" "$2" >&2
	start_meter
	cpu_per_cycle "$2" "$3" "$(daemon_pid)"
	linmotctl wait --timeout 1ms >&2
	stop_master
}

bench_cpu() {
	local nodes=4 cycle_us=1000 cycles ours floor peer

	cycles=$(sized 5000)
	powerlink_nodes $nodes
	ours=$(master_cpu $nodes $cycle_us "$cycles")
	start_meter interface=plk0 cycle_ns=$((cycle_us * 1000)) nodes=$nodes
	floor=$(cpu_per_cycle $cycle_us "$cycles")
	stop_floor
	ratio "CPU time for a cycle of $nodes drives" "$ours" ns floor "$floor" 1.5

	if [ -z "$LINMOT_BENCH_PEER" ]; then
		unmeasured "The peer: name one with --peer"
		return
	fi
	start_peer $nodes $cycle_us
	start_meter
	peer=$(cpu_per_cycle $cycle_us "$cycles" "$(</run/rig/peer.pid)")
	ratio "CPU time for a cycle of $nodes drives" "$ours" ns peer "$peer" 0.25
}

# Flat is taken to mean: a further drive costs at most a tenth more than it does from 1 to 8.
bench_growth() {
	local nodes last=1 cpu=() each first

	for nodes in 1 8 32 120 239; do
		powerlink_nodes $nodes
		cpu[nodes]=$(master_cpu $nodes 10000 "$(sized 300)")
		stop_all
		if [ $nodes = 1 ]; then
			figure "CPU time for a cycle of 1 drive" "${cpu[1]}" ns
			continue
		fi
		each=$(((cpu[nodes] - cpu[last]) / (nodes - last)))
		if [ $last = 1 ]; then
			first=$each
			figure "For each further drive, from 1 to $nodes" $each ns
		else
			ratio "For each further drive, from $last to $nodes" $each ns "from 1 to 8" "$first" 1.1
		fi
		last=$nodes
	done
}

kernel_kib() {
	sync
	echo 3 >/proc/sys/vm/drop_caches
	sleep 1
	awk '/^(Slab|VmallocUsed|Percpu|PageTables):/ { sum += $2 } END { print sum }' /proc/meminfo
}

switches_of() {
	awk '/ctxt_switches/ { sum += $2 } END { print sum }' "/proc/$1"/task/*/status
}

bench_memory() {
	local nodes=32 before after switches

	powerlink_nodes $nodes
	powerlink_master 0 1000
	before=$(kernel_kib)
	rm "$CONFIG"
	configure_bus powerlink plk0 d $nodes 1000
	linmotctl reload
	linmotctl wait --timeout 60s
	goal "The daemon's resident memory with $nodes drives" \
		"$(awk '/^VmRSS/ { print $2 }' "/proc/$(daemon_pid)/status")" KiB 8192
	after=$(kernel_kib)
	goal "Kernel memory for each drive, without an owner" $(((after - before) / nodes)) KiB 256

	sleep 2
	switches=$(switches_of "$(daemon_pid)")
	sleep 5
	goal "The daemon's wake-ups in 5 s without a change" \
		$(($(switches_of "$(daemon_pid)") - switches)) '' 0
}

run_bench "$@"
