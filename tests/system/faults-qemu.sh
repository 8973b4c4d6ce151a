#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The rows of faults/table.c that the user-mode kernel cannot show: it dumps no core, and code takes
# no time there.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-faults.sh"

LINMOT_FAULT_KERNEL=${LINMOT_FAULT_KERNEL:-6.12} fault_guest

tests_table() {
	local rig

	for rig in ${LINMOT_RIGS:-powerlink}; do
		run_faults "$rig" table owner-dumps-core/move large-file-parsed/move
	done
}

run_quick '' "$@"
