#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Random rows of faults/table.c, one after another on one running system, each at a random moment.
#
# Without LINMOT_RANDOM_FAULTS, their number on each bus, it is a short run on one.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-faults.sh"

fault_guest
# With any of its checks on, the allocator keeps no objects aside and so counts exactly.
guest --append 'slub_debug=F,kmalloc-*'

tests_random() {
	local rig rigs=canopen seed=${LINMOT_SEED:-1}

	[ -z "${LINMOT_RANDOM_FAULTS-}" ] || rigs=$BUSES
	for rig in ${LINMOT_RIGS:-$rigs}; do
		run_faults "$rig" random "${LINMOT_RANDOM_FAULTS:-20}" $((seed++))
	done
}

run_tests "$@"
