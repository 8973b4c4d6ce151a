#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Curves and restores beside what the bus allows.
#
# A drive serves one request at a time, and a request moves one word of 4 bytes. On POWERLINK a
# request and its reply each take the cycle's one asynchronous slot, which all drives share. So the
# limit is two cycles for each request that the content needs.
. "$(dirname "$0")/lib-timing.sh"
. "$LINMOT_TOP/tests/system/lib-services.sh"

readonly MOST_TIMES=1.2
# The start of a transfer and the info block, or the start and the 64 bytes.
readonly CURVE_HEAD=19 ENTRY_REQUESTS=17

# timed COMMAND...: sets elapsed_ns.
timed() {
	local start_us

	start_us=$(now_us)
	"$@"
	elapsed_ns=$((($(now_us) - start_us) * 1000))
}

start_moving() {
	drive=d1
	start_master
	linmotctl enable d1
	in_background move linmotctl move d1 200mm 1mm/s
	sim wait moving
}

# transfer_curve TITLE WRITE_NS READ_NS: the least times of one request.
transfer_curve() {
	local points requests

	points=$(sized 5000)
	requests=$((CURVE_HEAD + points))
	ramp "$points" >/run/rig/curve.csv
	sim mark

	timed linmotctl curve put d1 1 /run/rig/curve.csv
	ratio "$1: $points points written and read back" $elapsed_ns ns "the bus's limit" \
		$((requests * ($2 + $3))) $MOST_TIMES
	timed linmotctl curve get d1 1 /run/rig/read.csv
	ratio "$1: $points points read" $elapsed_ns ns "the bus's limit" $((requests * $3)) $MOST_TIMES

	assert_eq "$(sim show moving motion_starts violations)" 'true 0 0' 'the move meanwhile'
	goal "$1: cycles missed meanwhile, with the axis moving" "$(sim show missed_cycles)" '' 0
}

bench_curve_powerlink() {
	powerlink_nodes 1
	configure_bus powerlink plk0 d 1 200
	start_moving
	transfer_curve 'POWERLINK SDO at 200 us' 400000 400000
}

restore_all() {
	local pids=() i

	for ((i = 1; i <= 8; i++)); do
		linmotctl restore "d$i" /run/rig/backup.pvl &
		pids+=($!)
	done
	for i in "${pids[@]}"; do
		wait "$i"
	done
}

# restore_eight TITLE REQUEST_NS: new drives get one backup, which a ninth drive supplies.
restore_eight() {
	local points=$(($(sized 500) + 2)) entries=4 parameters needed wanted i

	drive=d9
	linmotctl param set d9 maximal_current 3A minimal_position -5mm trigger_mode 2 --rom
	put_curve 1 $points
	put_curve 2 $points -1
	for ((i = 1; i <= entries; i++)); do
		linmotctl table put d9 $i "$GO"
	done
	parameters=$(linmotctl backup d9 /run/rig/backup.pvl --json | json_field parameters)
	# Each parameter is compared and read back, and 3 are written. 100 requests look for curves and
	# 8 for entries. Each curve and entry is written and read back.
	needed=$((2 * parameters + 3 + 108 + 2 * 2 * (CURVE_HEAD + points) + 2 * entries * ENTRY_REQUESTS))

	wanted=$(memory_of rom_hash curves_hash entries_hash)

	drive=d1
	sim mark
	timed restore_all
	ratio "$1: eight drives restored at once" $elapsed_ns ns "the bus's limit" \
		$((8 * needed * $2)) $MOST_TIMES
	figure "$1: requests for each" "$(sim show service_requests)" '' 'the least' $needed
	goal "$1: cycles missed meanwhile" "$(sim show missed_cycles)" '' 0
	for ((i = 1; i <= 8; i++)); do
		drive=d$i
		assert_prints "$wanted" memory_of rom_hash saved_curves_hash saved_entries_hash
	done
}

bench_restore_powerlink() {
	powerlink_nodes 9
	powerlink_master 9 500
	restore_eight 'POWERLINK SDO at 500 us' 1000000
}

run_bench "$@"
