#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Samples and commits stay whole between two processors. LINMOT_TEARS is how many are checked.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

guest --kernel 6.12 --cpus 2
count=${LINMOT_TEARS:-1000000}

host_setup() {
	[ -n "${LINMOT_NO_BUILD-}" ] || make -s -C "$LINMOT_TOP" tear-module
}

# torn KIND COUNT UNPROTECTED
torn() {
	insmod "${LINMOT_MODULE%/*/*}/tear/linmot_tear.ko" unprotected="$3"
	tear-count "$1" "$2"
	rmmod linmot_tear
}

stay_whole() {
	assert_eq "$(torn "$1" "$count" 0)" 0 "torn $1"
	note "0 of $count $1 torn"
}

# A race is a matter of luck, so this has several goes.
tear_without_protection() {
	local tears goes

	for ((goes = 1; goes <= 30; goes++)); do
		tears=$(torn "$1" 500000 1)
		[ "$tears" = 0 ] || break
	done
	assert_between "$tears" 1 500000 "torn $1"
	note "without the protection, $tears of $((goes * 500000)) $1 torn"
}

tests_kinds() {
	local kind

	for kind in samples commits; do
		run_case "$kind stay whole" stay_whole $kind
		run_case "$kind tear without the protection" tear_without_protection $kind
	done
}

run_tests "$@"
