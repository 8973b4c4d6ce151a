# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The harness of a system test; docs/testing.md shows how to write one.
#
# A test file sources this, defines its cases and ends with `run_tests "$@"`. Run on the host, it
# boots one guest for its test_* cases, then runs its host_test_* cases, and prints TAP.

set -u
LINMOT_TOP=${LINMOT_TOP:-$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")}
# shellcheck source=../vm/services.sh
. "$LINMOT_TOP/tests/vm/services.sh"

readonly skipped=77
guest_options=() further_cases=()
[ -z "${LINMOT_LONG-}" ] || guest_options=(--timeout 1800)
[ -z "${LINMOT_SANITIZE-}" ] || guest_options=(--kernel 6.12 --sanitize --timeout 3600)

# guest OPTION...: options for tests/vm/run.
guest() {
	guest_options+=("$@")
	# The stock kernels have no KASAN.
	[[ $* != *'--kernel 6'* ]] || guest_options+=(--append slub_debug=FZP)
}

skip() {
	echo "$*"
	exit $skipped
}

# note TEXT: a figure that is shown even when the case passes.
note() {
	echo "# $*" >&3
}

# assert_eq ACTUAL EXPECTED [WHAT]
assert_eq() {
	[ "$1" = "$2" ] || fail "${3:-value} is '$1', expected '$2'"
}

# assert_match TEXT REGEX
assert_match() {
	[[ $1 =~ $2 ]] || fail "no match for '$2' in: $1"
}

# assert_between NUMBER LEAST MOST [WHAT]
assert_between() {
	[[ $1 =~ ^-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?$ ]] || fail "${4:-value} is '$1', not a number"
	awk "BEGIN { exit !($1 >= $2 && $1 <= $3) }" || fail "${4:-value} is $1, expected $2 to $3"
}

# assert_near NUMBER EXPECTED TOLERANCE [WHAT]
assert_near() {
	assert_between "$1" "$2 - $3" "$2 + $3" "${4-}"
}

# assert_fails REGEX COMMAND...: the command exits non-zero, and says why.
assert_fails() {
	local output

	if output=$("${@:2}" 2>&1); then
		fail "succeeded, but should not: ${*:2}"
	fi
	assert_match "$output" "$1"
}

# json_field KEY: the first plain value of that name in the JSON on standard input. jq does the
# same in ten times the time.
json_field() {
	local json

	read -rd '' json || true
	[[ $json =~ \"$1\":\ *(\"([^\"]*)\"|([^],}[:space:]]+)) ]] || fail "no '$1' in: $json"
	echo "${BASH_REMATCH[2]}${BASH_REMATCH[3]}"
}

# Files with one drive define their own, which names it.
sim() {
	linmot-sim ctl "$@"
}

# logged REGEX: a line of the daemon's log matches.
logged() {
	local line

	while read -r line; do
		[[ ! $line =~ $1 ]] || return 0
	done <"$DAEMON_LOG"
	return 1
}

# counter BUS|DRIVE NAME
counter() {
	[[ $(linmotctl stats "$1") =~ \ $2:\ +([0-9]+) ]] || fail "$1 has no counter $2"
	echo "${BASH_REMATCH[1]}"
}

# step_is DRIVE REGEX
step_is() {
	[[ $(status_of "$1" step) =~ $2 ]]
}

# status_of DRIVE KEY: the master's view. `linmot-sim ctl DRIVE show KEY` is the drive's.
status_of() {
	linmotctl status "$1" --json | json_field "$2"
}

# is_named FUNCTION PREFIX GLOB...
is_named() {
	local glob

	for glob in "${@:3}"; do
		# shellcheck disable=SC2053 # It is a pattern.
		[[ ${1#"$2"} != $glob && $1 != $glob ]] || return 0
	done
	return 1
}

# cases_of PREFIX [GLOB...]: the functions that match, in the order of their definition.
cases_of() {
	local prefix=$1 name

	shift
	shopt -s extdebug
	for name in $(compgen -A function "$prefix"); do
		! is_named "$name" "$prefix" "${@:-*}" || declare -F "$name"
	done | sort -snk 2 | cut -d ' ' -f 1
}

# strictly COMMAND...: ends the shell, and names the line, at the first command that fails.
strictly() {
	set -eE -o pipefail
	shopt -s inherit_errexit
	trap 'echo "FAIL: ${BASH_SOURCE[0]##*/}:$LINENO: status $?: $BASH_COMMAND" >&2' ERR
	"$@"
}

show_failure() {
	local log

	tail -n 60 "$1"
	[ -n "${LINMOT_GUEST-}" ] || return 0
	for log in $DAEMON_LOG $SIM_LOG; do
		[ ! -s "$log" ] || tail -v -n 15 "$log"
	done
	echo '==> kernel <=='
	dmesg | tail -n 10
}

# run_case NAME COMMAND...: one line of TAP. For a table of cases, call it from a tests_* function.
run_case() {
	local name=$1 log=$case_logs/$((++case_count)) status

	shift
	# Not in a condition, where bash would ignore set -e.
	(
		strictly call_if_defined before_each
		"$@"
	) 3>&1 >"$log" 2>&1
	status=$?
	(strictly call_if_defined after_each) >>"$log" 2>&1
	# shellcheck disable=SC2181 # Likewise.
	[ $? -eq 0 ] || status=1
	case $status in
	0) echo "ok - $name" ;;
	"$skipped") echo "ok - $name # SKIP $(tail -n 1 "$log")" ;;
	*) echo "not ok - $name"; show_failure "$log" | sed 's/^/#   /' ;;
	esac
	[ -z "${LINMOT_VERBOSE-}" ] || sed 's/^/#   /' "$log"
}

# The hooks prepare the guest, so they do not run on the host.
call_if_defined() {
	[ -z "${LINMOT_GUEST-}" ] || ! declare -F "$1" >/dev/null || "$1"
}

run_cases() {
	local name case_count=0

	for name; do
		case $name in
		tests_*) "$name" ;;
		*) run_case "${name#*test_}" "$name" ;;
		esac
	done
}

run_in_guest() {
	local case_logs=/run/rig

	exec 3>&1 >/run/rig/setup 2>&1
	trap '{ echo "not ok - setup"; show_failure /run/rig/setup | sed "s/^/#   /"; } >&3' EXIT
	strictly call_if_defined setup
	set +eE
	trap - ERR EXIT
	exec >&3
	run_cases "$@"
}

run_on_host() {
	local case_logs=$SHARE build=${LINMOT_BUILD:-$LINMOT_TOP/build}

	if declare -F host_setup >/dev/null; then
		(strictly host_setup) >"$case_logs/setup" 2>&1
		# shellcheck disable=SC2181 # In a condition, bash would ignore set -e.
		if [ $? -ne 0 ]; then
			echo "not ok - host_setup"
			show_failure "$case_logs/setup" | sed 's/^/#   /'
			return
		fi
	fi
	if [ ${#guest_cases[@]} -gt 0 ]; then
		LINMOT_SHARE=$SHARE "$LINMOT_TOP/tests/vm/run" --share "$SHARE" --timeout 600 \
			"${guest_options[@]}" -- bash "$0" "${guest_cases[@]}" ||
			echo "not ok - guest"
	elif [ -z "${LINMOT_NO_BUILD-}" ]; then
		make -s -C "$LINMOT_TOP" -j"$(nproc)" all tools || echo "not ok - build"
	fi
	PATH=$build/bin:$PATH run_cases "${host_cases[@]}"
}

# run_tests [GLOB...]
run_tests() {
	local guest_cases host_cases glob

	if [ -n "${LINMOT_GUEST-}" ]; then
		SHARE=$LINMOT_SHARE
		run_in_guest "$@"
		exit 0
	fi
	for glob; do
		[ -n "$(cases_of test_ "$glob"; cases_of tests_ "$glob"; cases_of host_test_ "$glob")" ] ||
			fail "no case matches '$glob'"
	done
	mapfile -t guest_cases < <(cases_of test_ "$@"; cases_of tests_ "$@")
	mapfile -t host_cases < <(cases_of host_test_ "$@")
	SHARE=$(mktemp -d -t linmot-test.XXXXXX)
	if [ -n "${LINMOT_KEEP-}" ]; then
		echo "# keeping $SHARE"
	else
		trap 'rm -rf "$SHARE"' EXIT
	fi
	{ run_on_host; left_out "${further_cases[@]}"; } | "$LINMOT_TOP/tests/count"
}

# left_out NAME...: one skip for what only the long run has.
left_out() {
	[ $# -eq 0 ] || echo "ok - $# left out # SKIP LINMOT_LONG=1 runs $*"
}

# run_quick 'GLOB...' [GLOB...]: as run_tests. Unless cases are named or LINMOT_LONG is set, only those
# of the first argument run, and the rest count as one skip.
run_quick() {
	local quick prefix name

	if [ $# -gt 1 ] || [ -n "${LINMOT_LONG-}" ]; then
		run_tests "${@:2}"
		return
	fi
	read -ra quick <<<"$1"
	for prefix in test_ tests_ host_test_; do
		for name in $(cases_of $prefix); do
			is_named "$name" "$prefix" "${quick[@]}" || further_cases+=("${name#"$prefix"}")
		done
	done
	if [ ${#quick[@]} -gt 0 ]; then
		run_tests "${quick[@]}"
	else
		left_out "${further_cases[@]}" | "$LINMOT_TOP/tests/count"
	fi
}
