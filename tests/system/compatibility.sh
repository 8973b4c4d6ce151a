#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What the first release built and wrote, with today's parts: its programs keep working, its module,
# library and daemon each meet newer ones, and its files keep opening.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-services.sh"
. "$(dirname "$0")/lib-buses.sh"

readonly RELEASE=591835c DRIVES=(x d co dn pn)
readonly NEW=${LINMOT_BUILD:-$LINMOT_TOP/build}

host_setup() {
	local kernel=${LINMOT_SANITIZE:+6.12} folder

	git -C "$LINMOT_TOP" cat-file -e "$RELEASE^{commit}" || return 0
	folder=$("$LINMOT_TOP/tests/vm/release" $RELEASE "${kernel:-uml}")
	ln -s "$folder" "$SHARE/release"
}

setup() {
	OLD=$SHARE/release
	go_resident
	start_buses
	cp "$CONFIG" /tmp/buses.conf
}

before_each() {
	[ -e "$OLD" ] || skip "this tree lacks the history up to $RELEASE"
	cp /tmp/buses.conf "$CONFIG"
	cd /tmp
}

old_linmotctl() {
	"$OLD/build/bin/linmotctl" "$@"
}

new_linmotctl() {
	linmotctl "$@"
}

# change_daemon old|new [SIGNAL]
change_daemon() {
	local path=$PATH

	[ "$1" = new ] || path=$OLD/build/bin:$PATH
	stop_daemon "${2-}"
	: >"$DAEMON_LOG"
	PATH=$path start_daemon
	[ "/proc/$(</run/rig/daemon.pid)/exe" -ef "$(PATH=$path type -P linmotd)" ]
}

# start_with old|new old|new [DRIVE...]: that module and that daemon, on drives fresh from a boot.
start_with() {
	local module=$LINMOT_MODULE drive

	[ "$1" = new ] || module=$OLD/build/module/$LINMOT_KERNEL/linmot.ko
	stop_daemon
	[ ! -d /sys/module/linmot ] || rmmod linmot
	for drive in "${DRIVES[@]}" stray; do
		sim power-cycle
		sim mark
	done
	LINMOT_MODULE=$module load_module
	change_daemon "$2"
	wait_online
}

# Only POWERLINK, with a cycle that streams can have, and with the drive stray as y.
use_two_axes() {
	printf '%s\n' '[bus powerlink]' protocol=powerlink interface=plk0 "cycle=${1:-2ms}" \
		'[drive x]' bus=powerlink node=1 '[drive y]' bus=powerlink node=3 >"$CONFIG"
}

# assert_at DRIVE MM
assert_at() {
	assert_prints "$(printf %.4f "$2") 0 " linmot-sim ctl "$1" show position_mm violations \
		last_violation
}

# programs_move FOLDER: its examples, on every bus and profile.
programs_move() {
	local drive

	assert_says 'x +moved +at +50.000 mm' "$1/realtime-loop" "${DRIVES[@]}"
	for drive in "${DRIVES[@]}"; do
		assert_at "$drive" 0
		assert_prints 'at 50.000 mm' "$1/first-move" "$drive"
		assert_at "$drive" 50
	done
	"$1/dbus-move" x 12.5
	assert_at x 12.5
}

# programs_stream FOLDER: axis-check holds the library to its contracts.
programs_stream() {
	"$1/circle" x y
	assert_at x 70
	assert_at stray 50
	assert_between "$(linmot-sim ctl stray show stream_points)" 1000 1100 "the points of y"
	assert_prints 'at 50.000 mm' "$1/first-move" x
	for drive in x y; do
		linmotctl enable "$drive"
		linmotctl home "$drive"
		linmotctl disable "$drive"
	done
	"$1/axis-check" in-step 10 x y
	"$1/axis-check" contracts x y
}

# commands_move CTL
commands_move() {
	local drive

	for drive in "${DRIVES[@]}"; do
		"$1" enable "$drive"
		"$1" home "$drive"
		"$1" move "$drive" 7mm
		assert_at "$drive" 7
		assert_says '"position_mm": 7,' "$1" status "$drive" --json
	done
	"$1" together x=9mm d=11mm
	assert_at x 9
	assert_at d 11
	"$1" stop x
	assert_says 'time_s,x.cycle,x.gap,x.position_mm.0,[0-9]+,,9$' \
		"$1" record x --cycles 1 --columns position_mm
	for drive in "${DRIVES[@]}"; do
		"$1" disable "$drive"
		assert_prints false sim show enabled
	done
}

# commands_serve CTL: each of these takes a result of the daemon apart.
commands_serve() {
	local drive

	for drive in x co dn pn; do
		"$1" param set "$drive" maximal_current 3A
		assert_says '"ram": *3000' sim param 0x13A6
		assert_says '^3000 ' "$1" param get "$drive" maximal_current
	done
	drive=x
	assert_says 'powerlink +powerlink +plk0.*pn +profinet .* yes' "$1" list
	assert_says 'cycles: +[1-9].*start_delay' "$1" stats powerlink
	assert_says 'node = 3' "$1" scan powerlink
	assert_says '0x13A6 +maximal_current' "$1" param list x
	"$1" curve put x 5 "$SAMPLES/curve.csv" --name wave
	assert_says '5 +wave +time +1503 +7' "$1" curve list x
	assert_prints "$(<"$SAMPLES/curve.csv")" "$1" curve get x 5
	"$1" table put x 9 "$GO" --name out
	assert_says "9 +out +$GO" "$1" table list x
	"$1" backup x served.pvl
	"$1" curve delete x 5
	assert_refused 'curve 5: only in the file' "$1" diff x served.pvl
	assert_refused 'no curve 5' "$1" curve get x 5
	sim error 0x0b
	sleep 0.5
	assert_says 'error 0Bh' "$1" fault x --output fault.csv
	assert_says 0x0B "$1" log x
}

test_its_static_programs_work_on_todays_module_and_daemon() {
	start_with new new
	programs_move "$OLD/static"
	use_two_axes
	start_with new new
	programs_stream "$OLD/static"
}

test_its_dynamic_programs_work_with_todays_library() {
	export LD_LIBRARY_PATH=$NEW/lib
	assert_says "liblinmot.so.1 => $NEW/lib/" ldd "$OLD/dynamic/first-move"
	start_with new new
	programs_move "$OLD/dynamic"
	use_two_axes
	start_with new new
	programs_stream "$OLD/dynamic"
}

test_its_linmotctl_works_with_todays_daemon() {
	start_with new new
	commands_move old_linmotctl
	commands_serve old_linmotctl
}

test_todays_library_and_daemon_work_on_its_module() {
	start_with old new
	programs_move "$NEW/bin"
	commands_move new_linmotctl
	commands_serve new_linmotctl
	use_two_axes
	start_with old new
	programs_stream "$NEW/bin"
}

test_its_daemon_works_on_todays_module_and_serves_todays_programs() {
	start_with new old
	programs_move "$NEW/bin"
	commands_move new_linmotctl
	commands_serve new_linmotctl
}

# An upgrade restarts the daemon, and leaves the module loaded.
test_todays_daemon_adopts_the_drives_of_its_daemon() {
	local drive

	start_with old old
	for drive in "${DRIVES[@]}"; do
		sim mark
	done
	begin "$OLD/static/realtime-loop" "${DRIVES[@]}"
	linmot-sim ctl x wait enabled
	change_daemon new
	wait "$client" || fail "$(<$OUTPUT)"
	wait_online
	for drive in "${DRIVES[@]}"; do
		logged "^$drive: online, .*adopted"
		assert_prints '0 0 1' sim show bus_losses boots enables
	done
	commands_move new_linmotctl
}

test_its_configurations_are_taken() {
	linmotd --check "$OLD/daemon/linmotd.conf"
	linmotd --check "$OLD/tests/samples/linmotd-1.conf"
	sed -E 's/^;([^ ])/\1/' "$OLD/daemon/linmotd.conf" | sed '/^\[bus profinet/,$d' >examples.conf
	linmotd --check examples.conf

	start_with old old
	old_linmotctl scan powerlink >>"$CONFIG"
	change_daemon new
	wait_online powerlink-3
	assert_says 'model: +E1250' linmotctl status powerlink-3
}

# With the old parts, x gets two curves, two entries and two parameters, all saved.
fill_drive() {
	drive=x
	stop_daemon
	rm -rf $STATE/x
	sim swap C1250 fast flash=300ms
	use_two_axes 10ms
	start_with old old
	old_linmotctl param set x maximal_current 3A --both
	old_linmotctl param set x user_comment 'X Achse groß' --both
	old_linmotctl curve put x 1 "$SAMPLES/cam.csv" --name cam
	ramp 30 2 >ramp.csv
	old_linmotctl curve put x 2 ramp.csv
	old_linmotctl table put x 1 "$GO" --name out --next 255
	old_linmotctl table put x 255 "$GO"
	old_linmotctl curve save x
	old_linmotctl table save x
	original=$(sim memory)
}

is_original() {
	capture sim memory
	[ "$out" = "$original" ]
}

wipe_drive() {
	linmotctl defaults x
	linmotctl curve delete x --all
	linmotctl table delete x --all
	linmotctl curve save x
	linmotctl table save x
	assert_prints '0 0' memory_of saved_curves saved_entries
}

test_its_backups_and_exports_are_restored() {
	fill_drive
	old_linmotctl backup x backup.pvl
	old_linmotctl curve get x 1 cam.pvl --pvl
	old_linmotctl curve get x 2 two.csv
	old_linmotctl table get x table.pvl

	start_with new new
	wipe_drive
	linmotctl restore x backup.pvl
	assert_prints "$original" sim memory

	wipe_drive
	linmotctl param set x maximal_current 3A --both
	linmotctl param set x user_comment 'X Achse groß' --both
	linmotctl curve put x 1 cam.pvl
	linmotctl curve put x 2 two.csv
	linmotctl table put x table.pvl
	linmotctl curve save x
	linmotctl table save x
	assert_prints "$original" sim memory
}

test_the_copies_that_its_daemon_kept_are_restored() {
	fill_drive
	cp $STATE/x/saved-{curves,table}.pvl .
	old_linmotctl restore x "$SAMPLES/backup-1.pvl"
	old_linmotctl restore x $STATE/x/before-restore-000001.pvl
	old_linmotctl defaults x mc

	start_with new new
	assert_says 'holds the same' linmotctl curve save x
	linmotctl restore x $STATE/x/before-defaults-000001.pvl
	assert_prints "$original" sim memory

	wipe_drive
	assert_says 'before-restore-000004' linmotctl restore x $STATE/x/before-restore-000001.pvl
	assert_prints "$original" sim memory

	linmotctl curve delete x --all
	linmotctl table delete x --all
	linmotctl restore x saved-curves.pvl
	linmotctl restore x saved-table.pvl
	assert_prints "$original" sim memory
}

# kill_daemon_at CURVES: once the client's work has left the drive with so many.
kill_daemon_at() {
	until capture memory_of curves && [ "$out" = "$1" ]; do
		kill -0 "$client"
		sleep 0.05
	done
	stop_daemon KILL
	assert_client_fails linmotctl:
}

# This bus deletes all curves to replace one, so only the journal has the others.
test_work_that_its_daemon_left_unfinished_is_finished() {
	fill_drive
	begin "$OLD/build/bin/linmotctl" curve put x 1 "$SAMPLES/curve.csv"
	kill_daemon_at 0
	[ -s $STATE/x/curve-journal ]
	change_daemon new
	wait_for 60 is_original

	change_daemon old
	wait_online
	begin "$OLD/build/bin/linmotctl" restore x "$SAMPLES/backup-1.pvl"
	kill_daemon_at 0
	[ -s $STATE/x/restoring ]
	change_daemon new
	wait_online
	assert_says 'kept in [^ ]*before-restore-000001' linmotctl restore x "$SAMPLES/backup-1.pvl"
	linmotctl restore x $STATE/x/before-restore-000001.pvl
	assert_prints "$original" sim memory

	change_daemon old
	wait_online
	old_linmotctl table delete x 255
	begin "$OLD/build/bin/linmotctl" table save x
	sim wait flash_busy
	stop_daemon KILL
	[ -e $STATE/x/software-stopped ]
	change_daemon new
	sim wait mc_running --timeout=60s
	assert_prints 1 memory_of saved_entries
	assert_no_violation
}

# Only `play` reads a recording, once the column has lost its drive's name.
test_its_recording_has_todays_columns_and_is_played() {
	local header

	drive=x
	use_two_axes
	start_with old old
	old_linmotctl enable x
	old_linmotctl home x
	begin "$OLD/build/bin/linmotctl" record x --trigger motion --before 20ms --duration 400ms \
		--output old.csv
	sleep 0.2
	old_linmotctl move x 10mm 50mm/s
	wait "$client"

	start_with new new
	read -r header <old.csv
	assert_says "^$header" linmotctl record x --cycles 1
	sed '1s/x\.position/position/' old.csv >trajectory.csv
	linmotctl enable x
	linmotctl home x
	sim mark
	linmotctl play x trajectory.csv --mode p
	assert_at x 10
	assert_near "$(sim show stream_points)" "$(wc -l <old.csv)" 10 set-points
}

run_quick '' "$@"
