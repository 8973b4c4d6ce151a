#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What the services promise to keep, judged at the drive's end.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-services.sh"

readonly BACKUP=/tmp/backup.pvl EDITED=/tmp/edited.pvl

setup() {
	go_resident
	start_drive plk1 powerlink C1250,flash=300ms
	linmotctl param set plk1 maximal_current 3A --both
	put_curve 1 4
	put_curve 2 30 2
	linmotctl table put plk1 1 "$GO"
	linmotctl curve save plk1
	linmotctl table save plk1
	linmotctl backup plk1 $BACKUP
	backup=$(<$BACKUP)
	original=$(sim memory)
}

is_original() {
	capture sim memory
	[ "$out" = "$original" ]
}

before_each() {
	[ -S /run/linmot-sim/plk1 ] || return 0
	sim heal
	is_original || linmotctl restore plk1 $BACKUP
	sim mark
}

# edit OLD NEW...: the backup with these changes.
edit() {
	local text=$backup

	replace "$@"
	echo "$text" >$EDITED
}

# only PARAMETER|CURVE|TABLEENTRY OLD NEW...: its first object of that type, which is quick to restore.
only() {
	local text=${backup#*@StartObject,"$1"}

	text=$'@FileType,PVL\n@StartObject,'$1${text%%@EndObject*}@EndObject
	replace "${@:2}"
	echo "$text" >$EDITED
}

# parameter UPID VALUE: a file with no more than that.
parameter() {
	printf '%s\n' @FileType,PVL @StartObject,Parameter @StartData "$1,$2" @EndData @EndObject >$EDITED
}

assert_untouched() {
	assert_prints '0 0' sim show rom_writes flash_writes
	assert_prints "$original" sim memory
}

# assert_status STATUS COMMAND...
assert_status() {
	local status=0

	capture "${@:2}" || status=$?
	assert_eq $status "$1" "the status of '${*:2}', which said '$out',"
}

test_diff_has_three_exit_statuses() {
	edit 13A6,00000BB8 13A6,BB9 @EntryID,1 @EntryID,2 00002710h 0h
	assert_status 1 linmotctl diff plk1 $EDITED
	assert_eq "$out" 'UPID 13A6h maximal_current: 3000 in the drive, 3001 in the file
curve 1: differs
table entry 1: only in the drive
table entry 2: only in the file'
	assert_status 2 linmotctl diff plk1 /tmp/none.pvl
	parameter 13A6 BB8
	assert_status 0 linmotctl diff plk1 $EDITED
	parameter 170C 2
	assert_says '1 to restore; nothing was written.*after a reset' \
		linmotctl restore plk1 $EDITED --dry-run
	assert_untouched
}

test_a_failed_backup_leaves_the_old_file() {
	mount -m -t tmpfs -o size=4k small /tmp/small
	echo old >/tmp/small/x.pvl
	assert_refused 'No space left' linmotctl backup plk1 /tmp/small/x.pvl
	assert_eq "$(ls -A /tmp/small) $(</tmp/small/x.pvl)" 'x.pvl old'
}

# unsuitable OLD NEW CAUSE: the file also changes a parameter that comes before its fault.
unsuitable() {
	edit 03F3,00000000 03F3,41 "$1" "$2"
	assert_refused "edited.pvl: .*$3" linmotctl restore plk1 $EDITED
}

test_a_restore_checks_the_whole_file_first() {
	unsuitable @EndBackup '' 'line [0-9]+: the file is cut off'
	unsuitable @Command,vai-go-to-pos @Command,fly 'line [0-9]+: .*fly'
	unsuitable @TreeID,4612 @TreeID,4613 'tree 4613 of the mc layer'
	unsuitable @MainVersion,3 @MainVersion,2 'version 2.0 of the os layer, but the drive has 3.0'
	unsuitable @SubVersion,2 @SubVersion,3 'version 3.3 of the interface layer'
	unsuitable 170C, 170D, 'line [0-9]+: .*170Dh: the drive has no such UPID'
	unsuitable 170C,00000001 170C,5 '5 is outside the limits of UPID 170Ch'
	assert_untouched
}

test_a_restore_keeps_what_it_overwrites_and_says_when_to_reset() {
	parameter 13A6 7D0
	assert_says 'kept in ([^ ]*)$' linmotctl restore plk1 $EDITED
	local kept=${BASH_REMATCH[1]}
	assert_value maximal_current 2000 2000
	assert_prints '1 0' sim show rom_writes flash_writes
	linmotctl restore plk1 "$kept"

	parameter 170C 2
	assert_says 'kept in ([^ ]*).a reset is needed' linmotctl restore plk1 $EDITED
	linmotctl restore plk1 "${BASH_REMATCH[1]}"

	edit 00002710h 0h @EntryID,1 @EntryID,2
	assert_says 'kept in ([^ ]*)$' linmotctl restore plk1 $EDITED
	linmotctl restore plk1 "${BASH_REMATCH[1]}"
	is_original
}

# misread CAUSE: the drive confirms the first value of the file, but stores another.
misread() {
	sim fault wrong-value count=1
	assert_refused "$1.*unfinished" linmotctl restore plk1 $EDITED
	assert_prints "$original" sim memory
}

test_a_restore_reads_everything_back() {
	parameter 13A6 7D0
	misread 'UPID 13A6h reads back as 000007D1h'
	only TableEntry 50mm 51mm
	misread 'entry 1 does not read back'
	only Curve 00002710h 0h
	misread 'curve 2 does not read back'
}

test_a_restore_warns_of_the_interface_layer() {
	parameter 2008 0
	assert_says 'another bus address' linmotctl restore plk1 $EDITED --dry-run
	assert_says 'matches the file' linmotctl restore plk1 $EDITED --keep-interface
	assert_refused 'bus address.*\[y/N\].*nothing was changed' \
		script -qec "linmotctl restore plk1 $EDITED" /dev/null <<<n
	assert_untouched
	assert_says 'bus address.*1 restored' linmotctl restore plk1 $EDITED </dev/null
	assert_value 2008 1 0
	linmotctl param set plk1 2008 1 --rom
}

test_defaults_take_one_layer_and_keep_the_old_values() {
	local kept=$STATE/plk1/before-defaults-000001.pvl

	sim param 0x3F3 0x41
	assert_says "kept in $kept" linmotctl defaults plk1 mc
	assert_value maximal_current 3000 8000
	assert_value user_comment A A
	linmotctl restore plk1 "$kept"
	linmotctl defaults plk1 os
	assert_value user_comment A ''
	sim param 0x3F3 0
	is_original
}

test_parameters_are_written_all_or_none() {
	assert_refused 'not live' linmotctl param set plk1 maximal_current 1A trigger_mode 2 --both
	assert_value maximal_current 3000 3000
}

has_one_curve() {
	capture memory_of curves
	[ "$out" = 1 ]
}

cancel_and_tell() {
	cancel
	assert_client_fails cancelled
	is_original
}

# This bus deletes all curves to replace one, so for a while only the daemon has curve 2.
test_replacing_a_curve_never_loses_another() {
	local strike

	for strike in cancel_and_tell restart_daemon pull_cable; do
		begin linmotctl curve put plk1 1 "$SAMPLES/curve.csv"
		until has_one_curve; do
			kill -0 "$client"
			sleep 0.1
		done
		$strike
		assert_client_fails linmotctl:
		wait_for 30 is_original
		assert_no_violation
	done
}

test_nothing_is_written_to_flash_twice() {
	put_curve 3 4
	linmotctl curve save plk1
	assert_prints 1 sim show flash_writes
	restart_daemon
	put_curve 3 4
	assert_says 'holds the same' linmotctl curve save plk1
	assert_prints 1 sim show flash_writes

	linmotctl restore plk1 $BACKUP
	sim mark
	linmotctl restore plk1 $BACKUP
	linmotctl table put plk1 1 "$GO"
	linmotctl table save plk1
	linmotctl curve save plk1
	assert_untouched
}

test_an_enabled_drive_refuses_what_would_stop_it() {
	local words

	linmotctl enable plk1
	for words in 'curve save plk1' 'table save plk1' 'defaults plk1' 'reset plk1' \
		'software stop plk1' "restore plk1 $BACKUP"; do
		# shellcheck disable=SC2086 # They are words.
		assert_refused 'refused while the drive is enabled; disable it first' linmotctl $words
	done
	assert_untouched

	linmotctl home plk1
	begin linmotctl move plk1 30mm 50mm/s
	sim wait moving
	assert_refused 'wait until it stands' linmotctl curve delete plk1 1
	wait "$client"
	linmotctl disable plk1

	linmotctl table put plk1 2 "$GO"
	begin linmotctl table save plk1
	sim wait flash_busy
	assert_refused 'linmotctl: ' linmotctl enable plk1
	wait "$client"
	assert_prints 1 sim show enables
	linmotctl enable plk1
	linmotctl disable plk1
	assert_no_violation
}

kill_client() {
	kill -KILL "$client"
}

garble_replies() {
	sim fault wrong-answer
	sleep 1
	sim heal
}

test_the_mc_software_is_started_on_every_path() {
	local strike

	for strike in cancel kill_client restart_daemon garble_replies pull_cable; do
		echo $strike
		linmotctl table put plk1 1 "$GO" --name $strike
		begin linmotctl table save plk1
		sim wait flash_busy
		$strike
		wait "$client" || true
		sim wait mc_running --timeout=60s
		linmotctl wait plk1 --timeout 30s
		capture memory_of entries_hash
		assert_prints "$out" memory_of saved_entries_hash
		assert_no_violation
	done
}

test_a_save_without_power_names_a_copy() {
	linmotctl table put plk1 2 "$GO"
	only TableEntry
	assert_says 'changed since its last save' linmotctl diff plk1 $EDITED
	begin linmotctl table save plk1
	sim wait flash_busy
	power_cycle
	assert_client_fails "flash may be empty: restore $STATE/plk1/saved-table.pvl"
	assert_prints 0 memory_of entries
	linmotctl restore plk1 "$STATE/plk1/saved-table.pvl"
	assert_prints '2 2' memory_of saved_entries saved_curves
}

# replace_drive ON_MISMATCH: the reference file is that of a drive that needs a reset to match it.
replace_drive() {
	local text

	only TableEntry
	printf '%s\n' @StartObject,Parameter @StartData 170C,3 @EndData @EndObject >>$EDITED
	text=$(<"$CONFIG")
	printf '%s\n' "${text%%reference=*}" reference=$EDITED "on_mismatch=$1" >"$CONFIG"
	linmotctl reload
	sim swap C1250 fast
	wait_for 10 has_left
}

test_a_replaced_drive_is_compared_before_it_goes_online() {
	replace_drive refuse
	assert_refused '2 differences, the first being UPID 170Ch' linmotctl wait plk1 --timeout 3s
	assert_refused 'linmotctl: ' linmotctl enable plk1
	assert_prints '0 0' sim show rom_writes enables
	linmotctl restore plk1 $EDITED
	linmotctl wait plk1 --timeout 1s

	replace_drive warn
	linmotctl wait plk1 --timeout 30s
	assert_match "$(<"$DAEMON_LOG")" 'plk1: /tmp/edited.pvl: 2 differences'
	assert_prints 0 memory_of entries

	replace_drive restore
	linmotctl wait plk1 --timeout 30s
	assert_value trigger_mode 3 3
	assert_prints 1 memory_of saved_entries
	assert_no_violation
}

test_a_backup_says_what_it_could_not_cover() {
	start_drive dn1 devicenet E1100
	parameter 14BE 0
	assert_says 'cannot list its UPIDs.*from the given file' \
		linmotctl backup dn1 /tmp/dn1.pvl --like $EDITED
	assert_match "$(</tmp/dn1.pvl)" '@Complete,Curves,CommandTable.@NotCovered,.*14BE,0007A120'
}

# A save on DeviceNet ends with a reset, which loads the curves from the flash too.
test_a_save_that_resets_keeps_the_other_part() {
	drive=dn1
	put_curve 1 5
	linmotctl table put dn1 1 "$GO"
	assert_says 'needs a reset after a save' linmotctl table save dn1
	assert_prints '1 0' memory_of saved_entries saved_curves
	assert_curve 1 5
}

run_tests "$@"
