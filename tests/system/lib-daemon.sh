# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the tests of the daemon's own parts share.
# shellcheck source=lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# shellcheck disable=SC2034 # The tests use them.
readonly ROOT=/io/linmotd1

# two_drives CYCLE: x and y on the POWERLINK bus main, configured and simulated.
two_drives() {
	add_veth plk0
	start_sim powerlink plk0-sim --priority=78 x:1:C1250,fast y:2:C1250,fast "${@:2}"
	configure <<-END
		[bus main]
		protocol = powerlink
		interface = plk0
		cycle = $1

		[drive x]
		bus = main
		node = 1

		[drive y]
		bus = main
		node = 2
	END
}

# set_key SECTION LINE: adds a line to a section of the configuration.
set_key() {
	sed -i "/^\[$1\]/a $2" "$CONFIG"
}

make_ready() {
	linmotctl ack "$1"
	linmotctl enable "$1"
	linmotctl home "$1"
}

# assert_one_line STATUS REGEX COMMAND...: it fails so, with one line on stderr and no other.
assert_one_line() {
	local status=0 out=${TMPDIR:-/tmp}/one-line.$$ line

	line=$("${@:3}" 2>&1 >"$out") || status=$?
	[ ! -s "$out" ] || fail "printed on stdout: $(<"$out")"
	rm "$out"
	assert_match "$line" "$2"
	assert_eq "$status" "$1" "the status of '${*:3}'"
	[[ $line != *$'\n'* ]] || fail "more than one line: $line"
}
