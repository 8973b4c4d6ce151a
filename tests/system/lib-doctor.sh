# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Reads the report of linmotctl doctor.

# put FILE TEXT: with printf's escapes.
put() {
	mkdir -p "${1%/*}"
	printf %b "$2" >"$1"
}

# examine [WRAPPER...]
# shellcheck disable=SC2120 # The wrapper is optional.
examine() {
	report=$("$@" linmotctl doctor) || [ $? = 1 ]
	[ -n "$report" ] || fail 'doctor says nothing'
}

# assert_finding REGEX [REMEDY-REGEX]
assert_finding() {
	local line=$'[^\n]*'

	assert_match "$report" "${1//.\*/$line}${2:+$line$'\n' +-> $line$2}"
}

assert_no_finding() {
	! [[ $report =~ $1 ]] || fail "'$1' is in: $report"
}

# apply_remedy BUS CHECK: runs the command that the last report names, after which the check passes.
apply_remedy() {
	# shellcheck disable=SC2016 # The backquotes are the report's.
	assert_finding "warning  $1: $2: " 'run `([^`]*)`'
	eval "${BASH_REMATCH[1]}"
	examine
	assert_finding "ok       $1: $2: "
}
