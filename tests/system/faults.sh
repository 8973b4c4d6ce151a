#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The rows of faults/table.c on each bus. docs/stopping.md has the variables that choose them.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-faults.sh"

fault_guest

readonly usual='owner-killed/move owner-stopped/transfer daemon-killed/move link-down/move'

bus_of_commit() {
	local buses commit

	read -ra buses <<<"$BUSES"
	commit=$(git -C "$LINMOT_TOP" rev-parse HEAD 2>/dev/null) || commit=0
	echo "${buses[16#${commit::7} % ${#buses[@]}]}"
}

export LINMOT_ROTATION=${LINMOT_ROTATION:-$(bus_of_commit)}

# The rows that have no case in the TAP of FILE, and that faults-qemu.sh does not run either.
rows_missing_in() {
	fault-run list | grep -vxFf <(sed -nE 's|^(not )?ok - [^ ]+ ([^ ]+)/.*|\2|p' "$1"
		grep -oP '[a-z-]+(?=/(move|transfer))' "$LINMOT_TOP/tests/system/faults-qemu.sh")
}

# run_noted FILE RIG GLOB...: also appends the TAP to the file. The rig's daemons would keep a pipe open.
run_noted() {
	run_faults "$2" table "${@:3}" >"$1.part"
	tee -a "$1" <"$1.part"
}

# The chosen bus gets the whole table. The others get what has not applied so far, and the rows that
# differ from bus to bus, which are those that share a name.
tests_whole_table() {
	local rig rows variants tap=/run/rig/tap

	echo "# the whole table runs on $LINMOT_ROTATION"
	mapfile -t variants < <(fault-run list | sort | uniq -d)
	run_noted $tap "$LINMOT_ROTATION" '*'
	for rig in ${BUSES#*"$LINMOT_ROTATION"} ${BUSES%"$LINMOT_ROTATION"*}; do
		mapfile -t rows < <(rows_missing_in $tap)
		rows+=("${variants[@]}")
		run_noted $tap "$rig" "${rows[@]/%//*}"
	done
	run_case 'every row has run' assert_eq "$(rows_missing_in $tap)" '' 'what has not run'
}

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

run_quick 'table every_row_is_documented' "$@"
