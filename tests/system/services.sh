#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Every service on every dialect: it works, or fails as "not supported" where the table says so.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-services.sh"

readonly ALL='parameters parameter-limits parameter-list curves command-table error-log defaults
	reset stop-software start-software'
readonly DEVICENET='parameters curves command-table defaults reset stop-software'

# Name, bus, model and keys; the dialect; its services. LINMOT_ROWS=<glob> picks rows by name.
readonly rows=(
	"plk1 powerlink C1250 | powerlink | $ALL objects"
	"plk2 powerlink E1250 services=config-module | config-module | $ALL objects"
	"co1 canopen E1100 | canopen-e1100 | $ALL objects"
	"co16 canopen E1100 curve_transfer=16-bit | canopen-e1100 | $ALL objects"
	"co2 canopen B1100 | canopen-b1100 | parameters objects"
	"co3 canopen SG5 | canopen-sg5 | $ALL objects"
	"co7 canopen C1100 generation=SG7 | canopen-sg7 | $ALL objects"
	"dn1 devicenet E1100 | devicenet-e1100 | $DEVICENET"
	"dn2 devicenet B1100 generation=B1100 | devicenet-b1100 | parameters reset stop-software"
	"pn1 profinet E1250 | config-module | $ALL"
)

setup() {
	go_resident
}

offers() {
	[[ " ${services[*]} " = *" $1 "* ]]
}

# lacks SERVICE ARGUMENT...: true if the drive has no such service, and linmotctl says so.
lacks() {
	! offers "$1" || return 1
	assert_refused '^linmotctl: not supported: ' linmotctl "${@:2}"
}

is_b1100() {
	[[ $dialect = *b1100 ]]
}

check_identity() {
	local list="${services[*]}"

	assert_says "dialect: +$dialect.services: +${list// /, }.trees" linmotctl identity "$drive"
	is_b1100 || assert_match "$out" 'os +1 +3 +0.*mc +4612 +3 +0.*interface.*application'
}

check_parameters() {
	local upid=0x13A6

	! is_b1100 || upid=0xE19C
	linmotctl param set "$drive" $upid 3000
	assert_value maximal_current 3000 8000
	linmotctl param set "$drive" maximal_current 2.5A --rom
	assert_value $upid 3000 2500
	linmotctl param set "$drive" $upid 4000mA --both
	assert_value $upid 4000 4000

	sim mark
	linmotctl param set "$drive" $upid 4000 --both
	assert_prints 0 sim show rom_writes
	assert_refused 'no such UPID' linmotctl param get "$drive" 0x1234
	assert_refused 'limits' linmotctl param set "$drive" $upid 40A
	! is_b1100 || return 0

	linmotctl param set "$drive" minimal_position -12.5mm maximal_position 200mm --both
	assert_says '-125000 +-12.5 +mm.* 2000000 +200 +mm' linmotctl param get "$drive" 146E 146F --rom
	linmotctl param set "$drive" user_comment 'X Axis Left' --both
	assert_says "$((0x78412058)).*$((0x4C207369)).*$((0x00746665))" \
		linmotctl param get "$drive" 3F3 3F4 3F5
	assert_prints 'X Axis Left' linmotctl param get "$drive" user_comment --rom
}

check_limits_and_lists() {
	local rest=$'[^\n]*' modified='' upid

	lacks parameter-limits param get "$drive" maximal_current --maximum ||
		assert_says 'minimum: +0.maximum: +32000.default: +8000.usage: +0x010F' \
			linmotctl param info "$drive" maximal_current
	lacks parameter-list param list "$drive" && return
	assert_says '0x1004 [^x]*0x000D.*0x1B62 +state_var' linmotctl param list "$drive"
	for upid in 03F3 03F4 03F5 13A6 146E 146F; do
		modified+=$'\n'0x$upid$rest
	done
	assert_says "^UPID$rest$modified$" linmotctl param list "$drive" --modified
}

check_curves() {
	lacks curves curve list "$drive" && return

	put_curve 1 7
	linmotctl curve put "$drive" 99 "$SAMPLES/cam.csv" --name 'Nocke groß'
	put_curve 1 7 -3
	assert_curve 1 7 -3
	linmotctl curve put "$drive" 23 "$SAMPLES/vendor-curve.pvl"
	linmotctl curve delete "$drive" 1
	assert_refused 'no curve 1' linmotctl curve get "$drive" 1
	assert_says 'UNIT.23 +Example_Curve +time +200 +10.*99 +Nocke groß +cam +4096 +9' \
		linmotctl curve list "$drive"
	assert_prints "$(<"$SAMPLES/cam.csv")" linmotctl curve get "$drive" 99

	linmotctl curve save "$drive"
	assert_prints 2 memory_of saved_curves
	assert_prints true sim show mc_running
}

check_table() {
	lacks command-table table list "$drive" && return

	linmotctl table put "$drive" 1 "$GO" --name out --next 255
	linmotctl table put "$drive" 32 "$GO"
	linmotctl table put "$drive" 255 "$GO" --name 0123456789abcdef
	linmotctl table delete "$drive" 32
	assert_refused 'no entry 32' linmotctl table get "$drive" 0x20
	assert_says "1 +out +$GO +255.255 +0123456789abcdef +$GO +0$" linmotctl table list "$drive"

	linmotctl table save "$drive"
	assert_prints 2 memory_of saved_entries
	assert_prints true sim show mc_running
}

check_error_log() {
	lacks error-log log "$drive" && return

	sim error 0x64
	assert_says '920:[0-9]{2}:[0-9]{2}\.[0-9]{3} +0x64 +(mc|unknown) +Cfg Err: No Motor Defined' \
		linmotctl log "$drive"
}

check_system() {
	lacks stop-software software stop "$drive" || {
		linmotctl software stop "$drive"
		assert_prints false sim show mc_running
	}
	lacks start-software software start "$drive" || {
		linmotctl software start "$drive"
		assert_prints true sim show mc_running
	}
	lacks objects object get "$drive" 1018 1 ||
		assert_says 'value: +342' linmotctl object get "$drive" 1018 1
	lacks reset reset "$drive" && return

	sim mark
	linmotctl reset "$drive"
	assert_prints '1 true true' sim show boots mc_running operational
}

wipe() {
	lacks defaults defaults "$drive" || linmotctl defaults "$drive"
	offers defaults || linmotctl param set "$drive" maximal_current 8A --rom
	assert_says '^8000 ' linmotctl param get "$drive" maximal_current --rom
	offers curves || return 0
	linmotctl curve delete "$drive" --all
	linmotctl table delete "$drive" --all
	assert_prints '0 0' memory_of curves entries
}

# A restore is made of the services above, so the other drives have it only with LINMOT_LONG=1.
check_backup_and_restore() {
	local file=/tmp/$drive.pvl before

	if [[ $drive != @(plk1|co1|pn1|co2|dn2) && -z ${LINMOT_LONG-} ]]; then
		wipe
		return
	fi
	assert_says parameters: linmotctl backup "$drive" "$file"
	offers parameter-list || assert_match "$out" 'cannot list its UPIDs'
	capture sim memory
	before=$out

	wipe
	! offers command-table || linmotctl table save "$drive"

	assert_says 'maximal_current: 8000 in the drive, 4000 in the file' \
		linmotctl restore "$drive" "$file"
	power_cycle
	linmotctl diff "$drive" "$file"
	assert_prints "$before" sim memory
}

check_dialect() {
	local check checks=(identity parameters limits_and_lists curves table error_log system
		backup_and_restore)

	start_drive "$@"
	# These differ from another row in nothing else.
	[[ $drive != @(plk2|co16|co7) || ${LINMOT_LONG-} ]] || checks=(identity curves)
	for check in "${checks[@]}"; do
		echo "$check"
		"check_$check"
		assert_no_violation
	done
}

tests_dialects() {
	local row setup dialect services

	for row in "${rows[@]}"; do
		row=${row//$'\n'/}
		read -ra setup <<<"${row%%|*}"
		read -ra services <<<"${row##*|}"
		IFS='| ' read -r dialect _ <<<"${row#*|}"
		# shellcheck disable=SC2053 # It is a pattern.
		[[ ${setup[0]} != ${LINMOT_ROWS:-*} ]] ||
			run_case "every service on ${setup[0]} ($dialect)" check_dialect "${setup[@]}"
	done
}

run_tests "$@"
