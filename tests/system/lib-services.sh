# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the tests and benchmarks of the acyclic services share. They act on the drive $drive.

# shellcheck source=lib-resident.sh
. "$LINMOT_TOP/tests/system/lib-resident.sh"

# shellcheck disable=SC2034 # The tests use them.
readonly SAMPLES=$LINMOT_TOP/tests/samples STATE=/var/lib/linmot OUTPUT=/run/rig/client.log \
	GO='vai-go-to-pos target_pos=50mm vmax=1m/s acc=10m/s2 dec=10m/s2'

# start_drive NAME BUS MODEL[,OPTION...] [KEY=VALUE...]: that drive alone, with its keys.
start_drive() {
	local bus=$2 model=${3%%,*} link sim_link keys socket address=(node=1)

	drive=$1
	for socket in /run/linmot-sim/*; do
		[ ! -S "$socket" ] || linmot-sim ctl "${socket##*/}" quit
	done
	case $bus in
	canopen | devicenet)
		link=can0 sim_link=can0 keys=(cycle=20ms bitrate=500k)
		[ -e /sys/class/net/$link ] || add_vcan $link
		;;
	*)
		link=eth0 sim_link=eth0-sim keys=(cycle=4ms)
		[ -e /sys/class/net/$link ] || add_veth $link
		;;
	esac
	if [ "$bus" = profinet ]; then
		keys+=(address=192.168.0.1/24)
		address=(address=192.168.0.11 parameter_order=not-reversed
			"gsdml=$LINMOT_TOP/tests/sim/profinet/GSDML-linmot-sim.xml")
	fi
	start_sim "$bus" $sim_link "$drive:1:$model,fast${3#"$model"}"
	printf '%s\n' "[bus $bus]" "protocol=$bus" interface=$link "${keys[@]}" \
		"[drive $drive]" "bus=$bus" "${address[@]}" "${@:4}" >"$CONFIG"
	if [ -e /run/rig/daemon.pid ]; then
		# The last drive may still look switched on.
		wait_for 10 linmotctl reload
	else
		start_daemon
	fi
	linmotctl wait "$drive" --timeout 30s
}

sim() {
	linmot-sim ctl "$drive" "$@"
}

# memory_of KEY...: the simulator's hashes or counts of what the drive stores.
memory_of() {
	local key out values=()

	sim memory >/run/rig/memory
	IFS= read -rd '' out </run/rig/memory || true
	for key; do
		[[ $out =~ \"$key\":\ *(-?[0-9]+) ]] || fail "no '$key' in: $out"
		values+=("${BASH_REMATCH[1]}")
	done
	echo "${values[*]}"
}

assert_no_violation() {
	assert_prints '0 ' sim show violations last_violation
}

restart_daemon() {
	stop_daemon KILL
	start_daemon
	linmotctl wait "$drive" --timeout 30s
}

has_left() {
	capture linmotctl status "$drive" --json
	[[ $out =~ \"online\":\ *false ]]
}

power_cycle() {
	sim power-off
	wait_for 10 has_left
	sim power-on
	linmotctl wait "$drive" --timeout 30s
}

pull_cable() {
	sim fault unplug
	wait_for 10 has_left
	sim heal
	linmotctl wait "$drive" --timeout 30s
}

# ramp POINTS [MM_PER_POINT]: a curve in the form that `curve get` prints.
ramp() {
	local i text=time_ms,position_mm

	for ((i = 0; i < $1; i++)); do
		text+=$'\n'$((2 * i)),$((i * ${2:-1}))
	done
	echo "$text"
}

# put_curve ID POINTS [MM_PER_POINT]
put_curve() {
	ramp "${@:2}" >"/tmp/curve-$1.csv"
	linmotctl curve put "$drive" "$1" "/tmp/curve-$1.csv"
}

# assert_curve ID POINTS [MM_PER_POINT]
assert_curve() {
	capture ramp "${@:2}"
	assert_prints "$out" linmotctl curve get "$drive" "$1"
}

# assert_value UPID RAM ROM
assert_value() {
	assert_says "^$2( |$)" linmotctl param get "$drive" "$1"
	assert_says "^$3( |$)" linmotctl param get "$drive" "$1" --rom
}

# replace OLD NEW...: in $text, the first of each.
replace() {
	while [ $# -gt 0 ]; do
		[[ $text = *"$1"* ]] || fail "there is no '$1' to replace"
		text=${text/"$1"/"$2"}
		shift 2
	done
}

# begin COMMAND...: in the background, where Ctrl-C works too. Sets $client; it prints to $OUTPUT.
begin() {
	env --default-signal=INT "$@" >$OUTPUT 2>&1 &
	client=$!
}

cancel() {
	kill -INT "$client" 2>/dev/null || true
}

# assert_client_fails REGEX
assert_client_fails() {
	! wait "$client" || fail "the command succeeded: $(<$OUTPUT)"
	assert_match "$(<$OUTPUT)" "$1"
}
