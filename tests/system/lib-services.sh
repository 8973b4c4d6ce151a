# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the tests and benchmarks of the acyclic services share.

readonly SAMPLES=$LINMOT_TOP/tests/samples STATE=/var/lib/linmot

# start_drive NAME BUS MODEL[,OPTION...] [KEY=VALUE...]: that drive alone, with its keys.
start_drive() {
	local name=$1 bus=$2 model=$3 link=link0 sim_link=link0 bus_keys=() keys=(node=1)

	stop_all
	rm -rf "${STATE:?}/$name"
	case $bus in
	canopen | devicenet)
		add_vcan $link
		bus_keys=(cycle=20ms bitrate=500k)
		;;
	*)
		add_veth $link
		sim_link=$link-sim
		bus_keys=(cycle=2ms)
		;;
	esac
	start_sim "$bus" $sim_link "$name:1:${model/,/,fast,}$([[ $model = *,* ]] || echo ,fast)"
	printf '%s\n' '[bus b]' "protocol=$bus" interface=$link "${bus_keys[@]}" \
		"[drive $name]" bus=b "${keys[@]}" "${@:4}" | configure
	start_daemon
	linmotctl wait "$name"
}

sim() {
	linmot-sim ctl "$drive" "$@"
}

# memory_of KEY: one of the simulator's hashes or counts of what the drive stores.
memory_of() {
	sim memory | json_field "$1"
}

assert_no_violation() {
	assert_eq "$(sim show violations last_violation)" '0 ' violations
}

power_cycle() {
	sim power-off
	wait_for 10 is_offline "$drive"
	sim power-on
	linmotctl wait "$drive"
}

# ramp POINTS [MM_PER_POINT]: a curve in the form that `curve get` prints.
ramp() {
	awk -v n="$1" -v step="${2:-0.5}" \
		'BEGIN { print "time_ms,position_mm"; for (i = 0; i < n; i++) print 2 * i "," i * step }'
}

# assert_curve ID POINTS [MM_PER_POINT]
assert_curve() {
	assert_eq "$(linmotctl curve get "$drive" "$1")" "$(ramp "${@:2}")" "curve $1"
}

# put_curve ID POINTS [MM_PER_POINT]
put_curve() {
	ramp "${@:2}" | linmotctl curve put "$drive" "$1" -
}

# raw_value UPID [OPTION]
raw_value() {
	local text

	text=$(linmotctl param get "$drive" "$@")
	echo "${text%% (*}"
}

# call INTERFACE METHOD [SIGNATURE ARGUMENT...]
call() {
	busctl --timeout=600 call -- io.linmotd1 "/io/linmotd1/drive/$drive" "io.linmotd1.$1" "${@:2}"
}

# begin_job INTERFACE METHOD...: prints the job's path.
begin_job() {
	local reply

	reply=$(call "$@")
	reply=${reply#o \"}
	echo "${reply%\"}"
}

# on_job PATH METHOD
on_job() {
	busctl --timeout=600 call io.linmotd1 "$1" io.linmotd1.Job "$2"
}

job() {
	on_job "$(begin_job "$@")" Wait
}
