# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The rig that fault-run expects, and those of its faults that are best written in shell.
#
# The victim x and its neighbour y are on the bus "tested", and z is on another. The CAN buses run
# over vxcan, so that the simulator has an end of its own which the link's faults leave alone.

readonly RIG=/run/rig/faults WHOLE_CONFIG=/run/rig/whole.conf
# shellcheck disable=SC2034 # For the files that source this one.
readonly BUSES='powerlink canopen devicenet profinet'

# LINMOT_FAULT_KERNEL=6.12 runs them in QEMU, on PREEMPT_RT.
fault_guest() {
	guest --timeout 14400 ${LINMOT_FAULT_KERNEL:+--kernel "$LINMOT_FAULT_KERNEL"}
}

# A cycle costs the host the same however long it is, and long ones make fixed waits cheap.
readonly CYCLE_MS=${LINMOT_FAULT_CYCLE_MS:-64}
# Until a drive's supervision trips, and until the master gives a silent drive up.
readonly SUPERVISION_CYCLES=6

# describe_rig NAME: sets what differs between rigs.
describe_rig() {
	local supervision=supervision=$((SUPERVISION_CYCLES * CYCLE_MS))ms

	protocol=${1%%-*} options=fast,homed bus_keys=() x_keys=() y_keys=()
	case $protocol in
	powerlink)
		models=(C1250 E1250) bus_keys=("loss_cycles=$SUPERVISION_CYCLES")
		x_keys=("$supervision") y_keys=("$supervision")
		;;
	canopen) models=(E1100 SG5) bus_keys=(bitrate=500k "$supervision") ;;
	devicenet) models=(E1100 B1100) bus_keys=(bitrate=500k "$supervision") ;;
	profinet)
		models=(E1250 C1250) bus_keys=(address=192.168.0.1/24)
		x_keys=("$supervision" parameter_order=not-reversed
			"gsdml=$LINMOT_TOP/tests/sim/profinet/GSDML-linmot-sim.xml")
		y_keys=("${x_keys[@]}" address=192.168.0.12)
		x_keys+=(address=192.168.0.11)
		;;
	*) fail "there is no rig $1" ;;
	esac
	# On CAN a whole transfer would otherwise fit into one cycle.
	[[ ${bus_keys[0]} != bitrate=* ]] || options+=,response-time=$((CYCLE_MS * 500))us
	case $1 in
	powerlink-ds402) models=(C1250 C1450) options+=,ds402 x_keys+=(profile=ds402) ;;
	canopen-heartbeat)
		models=(SG5 SG7) x_keys=(error_control=heartbeat) y_keys=(error_control=heartbeat)
		;;
	esac
}

add_link() {
	case $protocol in
	canopen | devicenet)
		ip link add link0 type vxcan peer name link0-sim
		ip link set link0-sim up
		ip link set link0 up
		;;
	*) add_veth link0 ;;
	esac
}

start_victims() {
	start_sim "$protocol" link0-sim --priority=78 "x:1:${models[0]},$options" \
		"y:2:${models[1]},fast,homed"
}

write_rig_config() {
	printf '%s\n' '[bus tested]' "protocol=$protocol" interface=link0 "cycle=${CYCLE_MS}ms" \
		"${bus_keys[@]}" '' \
		'[drive x]' bus=tested node=1 queue_slots=256 ring_slots=64 "${x_keys[@]}" '' \
		'[drive y]' bus=tested node=2 ring_slots=64 "${y_keys[@]}" '' \
		'[bus other]' protocol=powerlink interface=link1 "cycle=$((4 * CYCLE_MS))ms" '' \
		'[drive z]' bus=other node=1 ring_slots=64 '' >$WHOLE_CONFIG
	cp $WHOLE_CONFIG "$CONFIG"
}

# Under QEMU the clock leaps while a file is first read from the host.
warm_up() {
	[ "$LINMOT_KERNEL" != uml ] || return 0
	modprobe sch_tbf
	tc qdisc show >/dev/null
	ip netns add away
	ip netns delete away
	rmmod --version >/dev/null
	sed -n '' $WHOLE_CONFIG
}

# As many rows as a curve can have, and other columns up to nearly the limit of a file. The last row
# is wrong, so all of it is parsed and nothing is transferred.
write_large_file() {
	[ "$LINMOT_KERNEL" != uml ] || return 0
	awk 'BEGIN {
		printf "time_ms,position_mm"
		for (i = 0; i < 60; i++) { printf ",other%d", i; others = others ",1.5" }
		for (i = 1; i <= 16383; i++) printf "\n%d,%s%s", i, i < 16383 ? "1.25" : "wrong", others
		print ""
	}' >/run/rig/large.csv
}

# start_rig NAME
start_rig() {
	stop_all
	rm -rf /var/lib/linmot/x
	echo "$1" >$RIG
	describe_rig "$1"
	add_link
	add_veth link1
	start_victims
	start_sim powerlink link1-sim --priority=78 z:1:C1250,fast,homed
	write_rig_config
	printf '%s\n' time_ms,position_mm 0,0 2,1 4,3 6,4 >/run/rig/curve.csv
	write_large_file
	warm_up
	start_daemon
	wait_online x y z
}

# run_faults RIG table GLOB..., or run_faults RIG random COUNT SEED
run_faults() {
	if ! (strictly start_rig "$1") >/run/rig/start 2>&1; then
		echo "not ok - $1 starts"
		show_failure /run/rig/start | sed 's/^/#   /'
		return
	fi
	fault-run "$2" "$1" $SUPERVISION_CYCLES "${@:3}" || echo "not ok - $1 ends"
}

restart_daemon() {
	wait_for 30 is_gone "$(daemon_pid)"
	start_daemon
}

# Keeps the daemon's log, which fault-run has open.
restart_rig() {
	stop_daemon KILL
	[ ! -d /sys/module/linmot ] || rmmod linmot
	ip link delete link0 || true
	replace_link
	cp $WHOLE_CONFIG "$CONFIG"
	start_daemon
}

# swap_victim 0|1: for a drive of its own model, or of its neighbour's.
swap_victim() {
	describe_rig "$(<$RIG)"
	linmot-sim ctl x swap "${models[$1]}"
}

add_namesake() {
	linmot-sim ctl x fault twin
	linmot-sim ctl x power-cycle
}

move_link_away() {
	ip netns add away
	ip link set link0 netns away
}

move_link_back() {
	ip -n away link set link0 netns $$
	ip netns delete away
}

replace_link() {
	describe_rig "$(<$RIG)"
	linmot-sim ctl x quit
	add_link
	start_victims
}

# Whatever has waited in the queue gets out before the queue goes.
free_queue() {
	tc qdisc change dev link0 root tbf rate 1gbit burst 100000 limit 160
	sleep $((2 * CYCLE_MS))e-3
	tc qdisc delete dev link0 root
}

# reload_without [SECTION]
# shellcheck disable=SC2120 # faults/table.c passes it.
reload_without() {
	sed "/^\[${1:-}\]/,/^\$/d" $WHOLE_CONFIG >"$CONFIG"
	linmotctl reload
}

# The daemon may refuse this, or put it off.
resize_queue() {
	sed s/queue_slots=256/queue_slots=512/ $WHOLE_CONFIG >"$CONFIG"
	linmotctl reload || [ $? = 1 ]
}

# write_table NEAR-MM FAR-MM: two moves, with a dwell as the third entry.
write_table() {
	local limits=(vmax=5mm/s acc=1m/s2 dec=1m/s2)

	linmotctl table put x 1 vai-go-to-pos "target_pos=$1mm" "${limits[@]}" --next 2
	linmotctl table put x 2 wait-until-motion-finished --next 3
	linmotctl table put x 3 wait-time time=2s --next 4
	linmotctl table put x 4 vai-go-to-pos "target_pos=$2mm" "${limits[@]}"
}

# Each of the three needs the bus's thread. The query may fail, since the drive is lost meanwhile.
pester_bus() {
	local link

	linmotctl param get x 0x146F &
	sleep 0.1
	ip link set link0 down &
	link=$!
	sleep 0.1
	reload_without 'drive y'
	wait $link
	wait
}

come_and_go() {
	describe_rig "$(<$RIG)"
	for _ in 1 2; do
		printf '%s\n' '[drive spare]' bus=tested node=9 "${y_keys[@]/%.12/.19}" \
			'[bus third]' protocol=powerlink interface=absent0 cycle=50ms \
			'[drive fourth]' bus=third node=1 >>"$CONFIG"
		linmotctl reload
		sleep $((2 * CYCLE_MS))e-3
		reload_without
		sleep $((2 * CYCLE_MS))e-3
	done
}
