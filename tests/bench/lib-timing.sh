# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the timing benchmarks share: buses of many drives, the peer, load, and processor time.

# shellcheck source=lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# At 100 Mbit/s: two of the shortest frames, and a drive's 1 us between them.
readonly POLL_NS=14440

# wire_ns NODES: from the start of the SoC to that of the SoA, on a wire with no hub and no host.
wire_ns() {
	echo $((6720 + $1 * POLL_NS))
}

# simulate PROTOCOL IFACE PREFIX COUNT MODEL [FLAG...]: drives PREFIX1 and so on, at nodes 1 on.
simulate() {
	local drives=() i

	for ((i = 1; i <= $4; i++)); do
		drives+=("$3$i:$i:$5,fast,homed")
	done
	start_rt_sim "$1" "$2" "${@:6}" "${drives[@]}"
}

# configure_bus PROTOCOL IFACE PREFIX COUNT CYCLE_US [KEY=VALUE...]: a bus named as its interface.
configure_bus() {
	local i

	{
		printf '%s\n' "[bus $2]" "protocol=$1" "interface=$2" "cycle=$5us" "${@:6}"
		for ((i = 1; i <= $4; i++)); do
			printf '%s\n' "[drive $3$i]" "bus=$2" "node=$i"
		done
	} | configure
}

# powerlink_nodes COUNT: drives d1 and so on, at the far end of plk0.
powerlink_nodes() {
	add_veth plk0
	simulate powerlink plk0-sim d "$1" C1250
}

# start_master [LAST_DRIVE]: asking after hundreds of drives again and again would slow their start.
# shellcheck disable=SC2120
start_master() {
	start_daemon
	[ $# = 0 ] || linmotctl wait "$1" --timeout 300s
	linmotctl wait --timeout 300s
}

# Also ends the bus, which would outlive the daemon.
stop_master() {
	stop_daemon
	stop_floor
	rmmod linmot
	rm "$CONFIG"
}

# powerlink_master COUNT CYCLE_US [KEY=VALUE...]
powerlink_master() {
	configure_bus powerlink plk0 d "$@"
	if (($1 > 32)); then start_master "d$1"; else start_master; fi
}

# start_peer COUNT CYCLE_US: returns when it has all nodes Operational.
start_peer() {
	local i

	for ((i = 1; i <= $1; i++)); do
		linmot-sim ctl "d$i" power-cycle
	done
	in_background peer "$LINMOT_BENCH_PEER" plk0 "$2" "$1"
	for ((i = 1; i <= $1; i++)); do
		linmot-sim ctl "d$i" wait operational=true --timeout=60s ||
			fail "the peer did not start node $i: $(tail /run/rig/peer.log)"
	done
}

start_load() {
	add_veth flood
	in_background cpu bench-load cpu
	in_background memory bench-load memory
	in_background flood bench-load flood flood
}

# start_curves DRIVE: one curve transfer after the other.
start_curves() {
	awk 'BEGIN { print "time_ms,position_mm"; for (i = 0; i < 500; i++) print i "," i / 50 }' \
		>/run/rig/curve.csv
	linmotctl curve put "$1" 1 /run/rig/curve.csv
	in_background curves bash -c "while linmotctl curve get $1 1 >/dev/null; do :; done"
}

stop_curves() {
	! is_gone "$(</run/rig/curves.pid)" || fail "the curves stopped: $(</run/rig/curves.log)"
	stop_service curves KILL
}

# cpu_ns [PID]: the masters' time in the kernel, as floor/meter.c counts it, and that of PID.
cpu_ns() {
	local sum task ns

	sum=$(</sys/module/linmot_floor/parameters/cpu_ns)
	for task in ${1:+"/proc/$1"/task/*}; do
		read -r ns _ <"$task/schedstat"
		sum=$((sum + ns))
	done
	echo "$sum"
}

now_us() {
	echo "${EPOCHREALTIME/[.,]/}"
}

# cpu_per_cycle CYCLE_US CYCLES [PID]: in ns. The floor module is loaded, with sender= if need be.
cpu_per_cycle() {
	local before after from to

	before=$(cpu_ns "${3-}") from=$(now_us)
	sleep "$(($1 * $2))e-6"
	after=$(cpu_ns "${3-}") to=$(now_us)
	echo $(((after - before) * $1 / (to - from)))
}

# watch ARRAY CYCLE_US CYCLES OPTION...: bench-wire on the far end of plk0.
watch() {
	collect "$1" nice -n -10 bench-wire plk0-sim $(($2 * 1000)) "${@:3}"
}
