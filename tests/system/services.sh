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
)

readonly GO='vai-go-to-pos target_pos=50mm vmax=1m/s acc=10m/s2 dec=10m/s2'

offers() {
	[[ " ${services[*]} " = *" $1 "* ]]
}

# lacks SERVICE ARGUMENT...: true if the drive has no such service, and linmotctl says so.
lacks() {
	! offers "$1" || return 1
	assert_fails 'not supported' linmotctl "${@:2}"
}

is_b1100() {
	[[ $dialect = *b1100 ]]
}

check_identity() {
	local identity listed

	start_drive "${setup[@]}"
	listed=$(busctl get-property io.linmotd1 "/io/linmotd1/drive/$drive" io.linmotd1.System Services)
	assert_eq "${listed//\"/}" "as ${#services[*]} ${services[*]}"
	identity=$(linmotctl identity "$drive")
	assert_match "$identity" "dialect: +$dialect"
	is_b1100 || assert_match "$identity" 'os +1 +3 +0.*mc +4612 +3 +0.*interface.*application'
}

check_parameters() {
	local upid=0x13A6

	! is_b1100 || upid=0xE19C
	linmotctl param set "$drive" $upid 3000
	assert_eq "$(raw_value maximal_current) $(raw_value $upid --rom)" '3000 8000'
	linmotctl param set "$drive" maximal_current 2.5A --rom
	assert_eq "$(raw_value $upid) $(raw_value $upid --rom)" '3000 2500'
	linmotctl param set "$drive" $upid 4000mA --both
	assert_eq "$(raw_value $upid) $(raw_value $upid --rom)" '4000 4000'

	sim mark
	linmotctl param set "$drive" $upid 4000 --both
	assert_eq "$(sim show rom_writes)" 0 'writes of an unchanged value'
	assert_fails 'no such UPID' linmotctl param get "$drive" 0x1234
	assert_fails 'limits' linmotctl param set "$drive" $upid 40A
	! is_b1100 || return 0

	linmotctl param set "$drive" minimal_position -12.5mm maximal_position 200mm --both
	assert_eq "$(call Parameters ReadMany aqs 2 0x146E 0x146F rom)" 'ax 2 -125000 2000000'
	linmotctl param set "$drive" user_comment 'X Axis Left' --both
	assert_eq "$(call Parameters ReadMany aqs 3 0x3F3 0x3F4 0x3F5 ram)" \
		"ax 3 $((0x78412058)) $((0x4C207369)) $((0x00746665))"
	assert_eq "$(linmotctl param get "$drive" user_comment --rom)" 'X Axis Left'
}

check_limits_and_lists() {
	local info

	lacks parameter-limits param get "$drive" maximal_current --maximum || {
		info=$(linmotctl param info "$drive" maximal_current)
		assert_match "$info" 'minimum: +0.maximum: +32000.default: +8000.usage: +0x010F'
	}
	lacks parameter-list param list "$drive" && return
	assert_match "$(linmotctl param list "$drive")" '0x1004 [^x]*0x000D.*0x1B62 +state_var'
	assert_eq "$(linmotctl param list "$drive" --modified | awk 'NR > 1 { printf "%s ", $1 }')" \
		'0x03F3 0x03F4 0x03F5 0x13A6 0x146E 0x146F '
}

check_curves() {
	lacks curves curve list "$drive" && return

	put_curve 1 20
	linmotctl curve put "$drive" 23 "$SAMPLES/vendor-curve.pvl"
	linmotctl curve put "$drive" 99 "$SAMPLES/cam.csv" --name 'Nocke groß'
	put_curve 1 20 -0.25
	put_curve 1 7
	job Curves Modify quai 1 5 2 -1 2 >/dev/null
	assert_match "$(linmotctl curve get "$drive" 1)" $'\n8,2\n10,-0.0001\n12,0.0002$'
	assert_match "$(linmotctl curve list "$drive")" \
		'1 .* time +12 +7.*23 +Example_Curve +time +200 +10.*99 +Nocke groß +cam +4096 +9'

	linmotctl curve delete "$drive" 1
	assert_fails 'no curve 1' linmotctl curve get "$drive" 1
	assert_eq "$(linmotctl curve get "$drive" 99)" "$(<"$SAMPLES/cam.csv")"
	linmotctl curve save "$drive"
	assert_eq "$(memory_of saved_curves) $(sim show mc_running)" '2 true'
	sim mark
	linmotctl curve save "$drive"
	linmotctl curve put "$drive" 23 "$SAMPLES/vendor-curve.pvl"
	assert_eq "$(sim show flash_writes)" 0 'saves of unchanged curves'
}

check_table() {
	lacks command-table table list "$drive" && return

	linmotctl table put "$drive" 1 "$GO" --name out --next 32
	linmotctl table put "$drive" 32 "$GO"
	linmotctl table put "$drive" 255 "$GO" --name 0123456789abcdef
	linmotctl table put "$drive" 32 "$GO" --name back
	assert_eq "$(call CommandTable GetPresent)" 'aq 3 1 32 255'
	assert_match "$(linmotctl table list "$drive")" \
		"1 +out +$GO +32.32 +back +$GO +0.255 +0123456789abcdef "

	linmotctl table delete "$drive" 255
	assert_fails 'no entry 255' linmotctl table get "$drive" 255
	linmotctl table save "$drive"
	assert_eq "$(memory_of saved_entries) $(sim show mc_running)" '2 true'
}

check_error_log() {
	lacks error-log log "$drive" && return

	sim error 0x64
	assert_match "$(linmotctl log "$drive")" \
		'[0-9]+:[0-9]{2}:[0-9]{2}\.[0-9]{3} +0x64 +(mc|unknown) +Cfg Err: No Motor Defined'
}

check_system() {
	local boots

	lacks stop-software software stop "$drive" || {
		linmotctl software stop "$drive"
		assert_eq "$(sim show mc_running)" false
	}
	lacks start-software software start "$drive" || {
		linmotctl software start "$drive"
		assert_eq "$(sim show mc_running)" true
	}
	lacks objects object get "$drive" 1018 1 ||
		assert_match "$(linmotctl object get "$drive" 1018 1)" 'value: +342'
	lacks reset reset "$drive" && return

	boots=$(sim show boots)
	linmotctl reset "$drive"
	is_online "$drive"
	assert_eq "$(sim show boots mc_running)" "$((boots + 1)) true"
}

check_backup_and_restore() {
	local file=/tmp/$drive.pvl before report

	report=$(linmotctl backup "$drive" "$file" 2>&1)
	offers parameter-list || assert_match "$report" 'cannot list its UPIDs'
	before=$(sim memory)

	lacks defaults defaults "$drive" || linmotctl defaults "$drive"
	offers defaults || linmotctl param set "$drive" maximal_current 1A --rom
	if offers curves; then
		linmotctl curve delete "$drive" --all
		linmotctl table delete "$drive" --all
		put_curve 5 3
		linmotctl curve save "$drive"
		linmotctl table save "$drive"
	fi
	assert_fails 'maximal_current: [0-9]+ in the drive, 4000 in the file' linmotctl diff "$drive" "$file"

	linmotctl restore "$drive" "$file"
	power_cycle
	linmotctl diff "$drive" "$file"
	assert_eq "$(sim memory)" "$before" "the drive's memory"

	sim mark
	linmotctl restore "$drive" "$file"
	assert_eq "$(sim show rom_writes flash_writes)" '0 0' 'writes of a needless restore'
}

checked() {
	"check_$1"
	assert_no_violation
}

tests_dialects() {
	local row setup drive dialect services check

	for row in "${rows[@]}"; do
		row=${row//$'\n'/}
		read -ra setup <<<"${row%%|*}"
		read -ra services <<<"${row##*|}"
		IFS='| ' read -r dialect _ <<<"${row#*|}"
		drive=${setup[0]}
		# shellcheck disable=SC2053 # It is a pattern.
		[[ $drive = ${LINMOT_ROWS:-*} ]] || continue
		for check in identity parameters limits_and_lists curves table error_log system \
			backup_and_restore; do
			run_case "$drive ($dialect): ${check//_/ }" checked $check
		done
	done
}

run_tests "$@"
