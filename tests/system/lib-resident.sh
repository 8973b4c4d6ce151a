# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Spares a test in user-mode Linux its processes, which are most of what it costs there.
#
# After go_resident, `linmotctl`, `linmot-sim ctl` and `sleep` start none: see resident/resident.c.
# They serve one caller at a time, and see neither its environment nor its signals. So a command for
# the background takes `env` or `command` before it. The assertions below fork no shell.

# ask_resident REQUESTS REPLIES WORD...
ask_resident() {
	local status

	printf '%s\0' "$BASHPID" $(($# - 2)) "${@:3}" >&"$1"
	read -r -u "$2" status || fail "the resident $3 has died"
	return "$status"
} 9>&1

# Call it in setup.
# shellcheck disable=SC2317 # The functions are called later.
go_resident() {
	local program fifo=/run/rig/fifo

	need_guest
	[ "$LINMOT_KERNEL" = uml ] || return 0
	mkfifo $fifo-{linmotctl,linmot-sim}-{in,out} $fifo-silent
	for program in linmotctl linmot-sim; do
		({ "resident-$program" "$fifo-$program"-{in,out} || echo "resident-$program: status $?"; } \
			</dev/null >>"$SIM_LOG" 2>&1 &)
	done
	exec {ctl_in}<>$fifo-linmotctl-in {ctl_out}<$fifo-linmotctl-out \
		{sim_in}<>$fifo-linmot-sim-in {sim_out}<$fifo-linmot-sim-out {silent}<>$fifo-silent

	linmotctl() {
		ask_resident "$ctl_in" "$ctl_out" linmotctl "$@" || return
	}
	linmot-sim() {
		if [ "$1" = ctl ]; then
			ask_resident "$sim_in" "$sim_out" linmot-sim "$@" || return
		else
			command linmot-sim "$@"
		fi
	}
	sleep() {
		read -r -u "$silent" -t "$1" || true
	}
}

# capture COMMAND...: its status, and in $out all that it printed, without the last newline.
capture() {
	local status=0 file=/run/rig/captured-$BASHPID

	"$@" >"$file" 2>&1 || status=$?
	IFS= read -rd '' out <"$file" || true
	out=${out%$'\n'}
	return $status
}

# assert_prints TEXT COMMAND...
assert_prints() {
	capture "${@:2}" || fail "${*:2}: $out"
	assert_eq "$out" "$1" "the output of '${*:2}'"
}

# assert_says REGEX COMMAND...
assert_says() {
	capture "${@:2}" || fail "${*:2}: $out"
	assert_match "$out" "$1"
}

# assert_refused REGEX COMMAND...
assert_refused() {
	! capture "${@:2}" || fail "succeeded, but should not: ${*:2}"
	assert_match "$out" "$1"
}
