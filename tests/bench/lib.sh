# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The harness of a benchmark. A file sources this, defines bench_* cases and ends with
# `run_bench "$@"`. Its cases share one boot; each starts with no link, simulator or daemon, and has
# the helpers of tests/system/lib.sh. Time values are passed in ns, with the unit "ns".

# shellcheck source=../system/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../system/lib.sh"

# The simulator stands for hardware, so nothing but the bus threads (80) may delay it.
readonly SIM_PRIORITY=78

# sized N: N at the scale of this run, and at least 1.
sized() {
	echo $((($1 * LINMOT_BENCH_SCALE + 99) / 100))
}

# record WHAT VALUE UNIT REFERENCE REFERENCE_VALUE LIMIT
record() {
	local IFS=$'\t' number

	for number in "$2" "${5-}" "${6-}"; do
		[[ $number =~ ^(-?[0-9]+(\.[0-9]+)?)?$ ]] || fail "'$number' of '$1' is not a number"
	done
	local row=("$bench_case" "$bench_machine" "$LINMOT_BENCH_SCALE" "$1" "$2" "$3" "${4-}"
		"${5-}" "${6-}")
	echo "${row[*]}" >>"$bench_rows"
}

# figure WHAT VALUE UNIT [REFERENCE REFERENCE_VALUE]: a result with no goal.
figure() {
	record "$1" "${2:?}" "$3" "${4-}" "${5-}"
}

# goal WHAT VALUE UNIT MOST
goal() {
	record "$1" "${2:?}" "$3" '' '' "${4:?}"
}

# ratio WHAT VALUE UNIT REFERENCE REFERENCE_VALUE MOST_TIMES
ratio() {
	record "$1" "${2:?}" "$3" "$4" "${5:?}" "${6:?}"
}

# unmeasured WHAT: says so in the report.
unmeasured() {
	record "$1" '' ''
}

# collect ARRAY COMMAND...: the command's KEY=VALUE lines, into an associative array.
collect() {
	local -n collected=$1
	local output key value

	output=$("${@:2}")
	while IFS='=' read -r key value; do
		# shellcheck disable=SC2034 # The caller reads it.
		collected["$key"]=$value
	done <<<"$output"
}

# plot NAME TITLE X_LABEL: draws the histograms whose files `histogram NAME SERIES` named.
plot() {
	printf '%s\n' "$2" "$3" >"$SHARE/data/$1.title"
}

histogram() {
	echo "$SHARE/data/$1@$2.hist"
}

# start_rt_sim: as start_sim, at a real-time priority.
start_rt_sim() {
	start_sim "$1" "$2" --priority=$SIM_PRIORITY "${@:3}"
}

# start_floor PARAMETER...: see floor/floor.c.
start_floor() {
	load_module
	insmod "${LINMOT_MODULE%/*}/floor/linmot_floor.ko" "$@"
}

stop_floor() {
	[ ! -d /sys/module/linmot_floor ] || rmmod linmot_floor
}

# in_background NAME COMMAND...: until `stop_service NAME KILL` or the end of the case.
in_background() {
	(
		setsid "${@:2}" </dev/null >"/run/rig/$1.log" 2>&1 &
		echo $! >"/run/rig/$1.pid"
	)
}

# cyclictest_figures CYCLE_NS COUNT [HISTOGRAM]: the wake-up delay of a real-time program.
cyclictest_figures() {
	cyclictest -m -q -N -p 80 -i $(($1 / 1000)) -l "$2" -h 200000 2>/dev/null |
		awk -v count="$2" -v file="${3:-/dev/null}" '
		/^# Max Latencies/ { max = $4 + 0 }
		/^[0-9]/ && $2 > 0 {
			print $1 + 0, $2 + 0 >file
			if (seen < count * 0.5) p50 = $1 + 0
			if (seen < count * 0.999) p999 = $1 + 0
			seen += $2
		}
		END { printf "p50_ns=%d\np999_ns=%d\nmax_ns=%d\n", p50, seen < count * 0.999 ? max : p999, max }'
}

reset_machine() {
	local pid

	for pid in /run/rig/*.pid; do
		pid=$(basename "$pid" .pid)
		[[ $pid = dbus || $pid = daemon ]] || stop_service "$pid" KILL
	done
	stop_floor
	stop_all
}

run_benchmarks() {
	local name bench_case bench_machine bench_rows=/run/rig/rows status=0

	bench_machine="Linux $(uname -r), virtual clock"
	[ -z "$LINMOT_BENCH_HOST" ] || bench_machine="Linux $(uname -r) on the host"
	# In a guest, a look at the host's files takes no instructions but seconds of the clock.
	[ -n "$LINMOT_BENCH_HOST" ] || mount --mkdir -t tmpfs state /var/lib/linmot
	for name; do
		bench_case=$(basename "$0" .sh):$name
		echo "$bench_case"
		rm -f "$SHARE/data/$bench_case.tsv" $bench_rows
		(strictly "bench_$name") >/run/rig/case 2>&1
		# shellcheck disable=SC2181 # In a condition, bash would ignore set -e.
		if [ $? -ne 0 ] || ! cp $bench_rows "$SHARE/data/$bench_case.tsv"; then
			show_failure /run/rig/case >&2
			status=1
		elif [ -n "${LINMOT_VERBOSE-}" ]; then
			cat /run/rig/case
		fi
		(reset_machine) || status=1
	done
	return $status
}

# The host's links, services and files stay as they are: all of this ends with the namespaces.
enter_namespaces() {
	set -e
	mount -t sysfs sysfs /sys
	mount -t tmpfs run /run
	mount -t tmpfs shm /dev/shm
	mkdir -p /run/rig /run/etc/{upper,work}
	mount -t overlay -o lowerdir=/etc,upperdir=/run/etc/upper,workdir=/run/etc/work etc /etc
	ip link set lo up
	LINMOT_GUEST=1 LINMOT_KERNEL=host LINMOT_MODULE=$LINMOT_BUILD/module/host/linmot.ko \
		PATH=$LINMOT_BUILD/bin:$PATH bash "$@"
}

# run_bench CASE...
run_bench() {
	SHARE=${LINMOT_SHARE:?use tests/bench/run}
	if [ -n "${LINMOT_BENCH_INSIDE-}" ]; then
		run_benchmarks "$@"
	elif [ -n "$LINMOT_BENCH_HOST" ]; then
		LINMOT_BENCH_INSIDE=1 LINMOT_TOP=$LINMOT_TOP unshare --net --mount --pid --fork \
			--mount-proc bash -c "$(declare -f enter_namespaces); enter_namespaces \"\$@\"" - "$0" "$@"
	else
		LINMOT_BENCH_INSIDE=1 "$LINMOT_TOP/tests/vm/run" --kernel 6.12 --no-build --timeout 7200 \
			--share "$SHARE" "${guest_options[@]}" -- bash "$0" "$@"
	fi
}
