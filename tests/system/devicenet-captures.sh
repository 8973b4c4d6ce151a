#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The master against two real slaves' logs in $LINMOT_CAPTURES/devicenet.
. "$(dirname "$0")/lib.sh"

# replay LOG: every request of the log comes out byte for byte, and succeeds.
replay() {
	[ -n "${LINMOT_CAPTURES-}" ] || skip "LINMOT_CAPTURES names no folder of captures"
	[ -n "${LINMOT_NO_BUILD-}" ] || make -s -C "$LINMOT_TOP" fuzz-programs TEST=kernel_devicenet
	output=$("${LINMOT_BUILD:-$LINMOT_TOP/build}/fuzz/replay/devicenet" \
		<"$LINMOT_CAPTURES/devicenet/$1")
	echo "$output"
	! grep -vx 'service .*: error 0 reply [0-9A-F]*' <<<"$output" || fail "a request went wrong"
}

# assert_read CLASS INSTANCE ATTRIBUTE BYTES
assert_read() {
	grep -qx "service 0E class $1 instance $2 data $3: error 0 reply $4" <<<"$output" ||
		fail "attribute $3 of class $1 was not read as $4"
}

host_test_group_2_only_slave() {
	replay omron-grt1-group2only.log
	assert_eq "$(wc -l <<<"$output")" 11 requests
	assert_read 1 1 03 6C05
	assert_read 1 1 07 "08$(printf GRT1-DRT | od -An -tx1 | tr -d ' ' | tr a-f A-F)"
	assert_read 5 1 09 C409
	assert_read 5 1 09 8200
}

host_test_ucmm_slave() {
	replay iai-ucmm-16-16.log
	assert_eq "$(wc -l <<<"$output")" 8 requests
	assert_read 1 1 01 BB02
	assert_read 1 1 03 6A00
	assert_read 5 2 07 2000
	assert_read 5 2 08 2000
	assert_match "$output" 'service 10 class 5 instance 2 data 094B00: error 0 reply 4C00'
}

run_tests "$@"
