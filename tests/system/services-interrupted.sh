#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A restore that is cut short at a random moment and run again leaves the drive equal to the file.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-services.sh"

# LINMOT_ROUNDS interruptions are spread over the restore, for the rows that LINMOT_ROWS matches.
[ -z "${LINMOT_LONG-}" ] || : "${LINMOT_ROUNDS:=10}" "${LINMOT_ROWS:=*}"
readonly ROUNDS=${LINMOT_ROUNDS:-3} SEED=${LINMOT_SEED:-1} ROWS=${LINMOT_ROWS:-plk1}
readonly rows=(
	'plk1 powerlink C1250,flash=400ms'
	'co1 canopen E1100,flash=100ms'
	'dn1 devicenet E1100,flash=100ms'
	'plk2 powerlink E1250,flash=400ms services=config-module'
)
readonly strikes=(cancel restart_daemon power_cycle restart_daemon pull_cable)

# Two backups that differ in every part, and share curve 24.
setup() {
	local text shared

	go_resident
	text=$(<"$SAMPLES/backup-1.pvl")
	shared=${text#*@StartObject,Curve}
	shared=@StartObject,Curve${shared%%@EndObject*}$'@EndObject\n'
	shared=${shared/@CurveID,23/@CurveID,24}
	replace @EndBackup "${shared/00170000h/00180000h}@EndBackup"
	echo "$text" >/tmp/0.pvl
	replace 13A6,00000BB8 13A6,7D0 146E,FFFE17B8 146E,0 000075CAh 0h @Name,out @Name,in \
		@EntryID,2 @EntryID,3
	echo "$text" >/tmp/1.pvl
}

now_ms() {
	ms=$((${EPOCHREALTIME/[.,]/} / 1000))
}

read_last_kept() {
	local kept=("$STATE/$drive"/before-restore-*.pvl)

	IFS= read -rd '' out <"${kept[-1]}" || true
}

interrupted_restores() {
	local memory=() overwritten=() round ms start_ms full_ms strike wanted pause cut_short=0

	# What restores leave and keep when nothing disturbs them.
	start_drive "$@"
	for wanted in 0 1 0; do
		now_ms
		start_ms=$ms
		linmotctl restore "$drive" /tmp/$wanted.pvl
		now_ms
		full_ms=$((ms - start_ms))
		capture sim memory
		memory[wanted]=$out
		read_last_kept
		overwritten[wanted]=$out
	done
	[ "${memory[0]}" != "${memory[1]}" ]

	RANDOM=$((SEED + row_number))
	for ((round = 0; round < ROUNDS; round++)); do
		wanted=$(((round + 1) % 2))
		ms=$((full_ms * (round * 1000 + RANDOM % 1000) / (ROUNDS * 1000)))
		strike=${strikes[(round + row_number + SEED) % ${#strikes[@]}]}
		echo "seed $SEED, round $round: $strike after $ms of $full_ms ms"

		begin linmotctl restore "$drive" /tmp/$wanted.pvl
		printf -v pause %d.%03d $((ms / 1000)) $((ms % 1000))
		sleep "$pause"
		"$strike"
		wait "$client" || cut_short=$((cut_short + 1))

		linmotctl restore "$drive" /tmp/$wanted.pvl
		assert_prints "${memory[wanted]}" sim memory
		assert_prints 'true 0 ' sim show mc_running violations last_violation
		read_last_kept
		assert_eq "$out" "${overwritten[wanted]}" 'the kept file'
	done
	power_cycle
	linmotctl diff "$drive" /tmp/$wanted.pvl
	((2 * cut_short >= ROUNDS)) || fail "only $cut_short restores were cut short"
}

tests_interrupted() {
	local row_number setup

	for row_number in "${!rows[@]}"; do
		read -ra setup <<<"${rows[row_number]}"
		# shellcheck disable=SC2053 # It is a pattern.
		[[ ${setup[0]} != $ROWS ]] ||
			run_case "${setup[0]}: $ROUNDS restores cut short" interrupted_restores "${setup[@]}"
	done
}

run_tests "$@"
