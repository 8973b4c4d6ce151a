#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The rows of faults/table.c on each bus. docs/stopping.md has the variables that choose them.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-faults.sh"

fault_guest

readonly usual='owner-killed/move owner-stopped/transfer daemon-killed/move link-down/move'

tests_table() {
	local rig globs rigs=$BUSES

	# The short run leaves node guarding to faults-random.sh.
	[ -n "${LINMOT_FAULTS-}" ] || rigs=${rigs/canopen/canopen-heartbeat}
	read -rd '' -a globs <<<"${LINMOT_FAULTS:-$usual}"
	for rig in ${LINMOT_RIGS:-$rigs}; do
		run_faults "$rig" table "${globs[@]}"
	done
}

host_test_every_row_is_documented() {
	diff <(fault-run list | sort -u) \
		<(sed -nE '/^## The fault table/,/^## Reports/s/^\| \x60([a-z-]+)\x60 \|.*/\1/p' \
			"$LINMOT_TOP/docs/stopping.md" | sort -u)
}

run_tests "$@"
