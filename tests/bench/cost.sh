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

# While a guest waits for a host's file, its clock leaps. A file that it has touched is its own.
make_daemon_local() {
	local files

	[ -z "$LINMOT_BENCH_HOST" ] || return 0
	mapfile -t files < <(command -v linmotd; ldd "$(command -v linmotd)" | grep -o '/[^ ]*')
	files+=(/etc/{ld.so.cache,nsswitch.conf,machine-id,localtime} /lib /lib64 /var/run)
	touch -hc "${files[@]}"
	touch -c "${files[@]}"
}

# time_start DRIVES: in us, from the daemon's start until it has logged that many as online.
time_start() {
	local from online=0 line

	from=$(now_us)
	exec 4< <(exec linmotd --config "$CONFIG" 2>&1)
	echo $! >/run/rig/daemon.pid
	while ((online < $1)); do
		read -rt 60 -u 4 line || fail "only $online drives came online"
		[[ $line != *': online'* ]] || ((++online))
		echo "$((${EPOCHREALTIME/[.,]/} - from)) us: $line" >&2
	done
	echo $(($(now_us) - from))
}

# The least is the wait for another MN, the simulated drive's two resets and its readiness, each
# drive's asynchronous slots back to back, and a cycle for each of its two NMT commands.
bench_start() {
	local nodes=32 cycle_us=1000 listen_us=100000 drive_us=3000 took_us slots least_ns
	local sim before_ns after_ns daemon_ns

	make_daemon_local
	powerlink_nodes $nodes
	sim=$(pidof linmot-sim)
	powerlink_master $nodes $cycle_us
	# Besides two for each SDO: 2 IdentRequests, 4 StatusRequests, 5 for the connection, 1 reset.
	slots=$((2 * $(linmotctl stats d1 --json | json_field requests) + 12))
	least_ns=$(((listen_us + drive_us + 2 * nodes * cycle_us) * 1000 + nodes * slots * POLL_NS))

	# This first start has brought the programs into memory.
	stop_master
	configure_bus powerlink plk0 d $nodes $cycle_us
	load_module
	read -r before_ns _ <"/proc/$sim/schedstat"
	took_us=$(time_start $nodes)
	read -r after_ns _ <"/proc/$sim/schedstat"
	read -r daemon_ns _ <"/proc/$(daemon_pid)/schedstat"
	ratio "From the daemon's start to $nodes drives online" $((took_us * 1000)) ns \
		"the protocol's least" $least_ns 1.5
	figure "CPU time of the daemon meanwhile" "$daemon_ns" ns
	figure "CPU time of the simulator, with the master's receive path" $((after_ns - before_ns)) ns
}

run_bench "$@"
