#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The largest inputs for the drive y, while the daemon moves x under a short watchdog. This needs
# QEMU, whose clock counts instructions, so the outcome does not depend on the host.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

guest --kernel 6.12

readonly SIZE=$((4 * 1024 * 1024 - 4096))

# Each is valid to its last line, where it fails, so that little of it goes over the bus.
host_setup() {
	awk 'BEGIN { print "time_ms,position_mm"
		for (i = 0; i < 16000; i++) printf "%d,%250d\n", i, 1
		print "0,0" }' >"$SHARE/curve.csv"
	awk -v size=$SIZE 'BEGIN { print "@FileType,PVL\n@StartObject,Unknown"
		for (i = 0; i < size / 40; i++) printf "%039d\n", i }' >"$SHARE/cut.pvl"
}

setup() {
	two_drives 4ms
	set_key 'drive x' 'watchdog = 20ms'
	start_daemon
	wait_online
	make_ready x
}

# while_x_moves COMMAND...: x runs on through the command, and obeys a stop during a second run.
while_x_moves() {
	local move

	linmotctl move x 100mm 0.001m/s 2>/tmp/move &
	move=$!
	sim x wait moving
	"$@"
	assert_eq "$(sim x show moving)" true "'moving' after the load"
	"$@" &
	sleep 0.05
	linmotctl stop x
	wait $!
	assert_fails '' wait $move
	assert_eq "$(sim x show moving enabled | paste -sd ' ')" 'false true'
	assert_fails '' logged 'watchdog'
}

send_files() {
	assert_fails 'line 16002: .*does not rise' linmotctl curve put y 1 "$SHARE/curve.csv"
	assert_fails 'cut off' linmotctl diff y "$SHARE/cut.pvl"
}

test_the_largest_files_for_another_drive() {
	while_x_moves send_files
}

test_a_reload_that_reads_the_largest_reference() {
	set_key 'drive y' "reference = $SHARE/cut.pvl"
	while_x_moves assert_fails 'cut off' linmotctl reload
	sed -i '/^reference/d' "$CONFIG"
}

test_a_pipe_in_place_of_a_file() {
	mkfifo /tmp/pipe
	set_key 'drive y' 'reference = /tmp/pipe'
	while_x_moves assert_fails 'it is a pipe' linmotctl reload
	sed -i '/^reference/d' "$CONFIG"
}

run_quick 'the_largest*' "$@"
