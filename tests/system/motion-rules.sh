#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A stop always stops, each motion has one holder, and success is what the drive confirms.
# shellcheck source=lib-motion.sh
. "$(dirname "$0")/lib-motion.sh"

readonly QUICKLY=(vmax=0.5m/s acc=10m/s2 dec=10m/s2)

setup() {
	start_axes 10ms
	printf 'time_ms,position_mm\n0,0\n200,10\n400,20\n' >/tmp/curve.csv
	printf 'time_ms,position_mm\n0,0\n100,1\n' >/tmp/short.csv
	linmotctl curve put x 1 /tmp/curve.csv
	write_trajectory /tmp/path.csv 10 400
	cp "$CONFIG" /tmp/plain.conf
}

after_each() {
	local drive

	for drive in x y d; do
		sim $drive heal
	done
	release
}

# assert_stays DRIVE: it stands, also after an edge at its trigger input.
assert_stays() {
	sim "$1" mark
	sim "$1" trigger 1
	sleep 0.1
	sim "$1" trigger 0
	assert_prints $'false false 0.0000 0' sim "$1" show moving armed travel_mm error_code
}

# disarms COMMAND...
disarms() {
	make_ready x
	assert_says 'armed; the axis may move until' \
		linmotctl command x vai-go-to-pos-on-rise target_pos=30mm "${QUICKLY[@]}"
	linmotctl ack x
	linmotctl enable x
	assert_sim x armed true
	"$@"
	linmotctl enable x
	assert_stays x
}

lose_the_daemon() {
	stop_daemon KILL
	start_daemon
	wait_online x y d
}

tests_disarming() {
	local verb

	for verb in stop abort disable freeze home; do
		run_case "disarms $verb" disarms linmotctl $verb x
	done
	run_case 'disarms move' disarms linmotctl move x 1mm
	run_case 'disarms together' disarms linmotctl together x=1mm
	run_case "disarms the kernel's stop" disarms lose_the_daemon
}

test_a_command_that_waits_for_the_move_does_not_follow_its_stop() {
	make_ready x
	assert_says started linmotctl command x --detach vai-go-to-pos target_pos=200mm vmax=20mm/s \
		acc=1m/s2 dec=1m/s2
	linmotctl command x --detach vai-go-to-pos-after-actual-command target_pos=-40mm "${QUICKLY[@]}"
	assert_sim x moving true
	linmotctl stop x
	assert_between "$(sim x show position_mm)" 0 10
	assert_stays x
}

test_no_resume_goes_to_an_old_target() {
	make_ready x
	linmotctl move x 0mm
	in_background linmotctl command x time-curve-with-default-parameters curve_id=1
	sim x wait 'position_mm>1'
	linmotctl freeze x
	assert_job_fails 'cannot pause.*the axis is at'
	assert_refused 'was stopped' linmotctl resume x
	assert_stays x

	linmotctl move x 0mm
	linmotctl command x time-curve-with-default-parameters curve_id=1
	linmotctl freeze x
	assert_refused 'frozen' linmotctl move x 0mm
	linmotctl resume x
	assert_stays x
	assert_at x 20
	linmotctl move x 1mm --relative
	assert_at x 21
}

relative_after_a_stop() {
	local before

	make_ready "$1"
	start_move "$1"
	linmotctl stop "$1"
	assert_job_fails 'took the axis over at'
	before=$(sim "$1" show position_mm)
	linmotctl move "$1" 1mm --relative
	assert_near "$(sim "$1" show position_mm)" "$(awk "BEGIN { print $before + 1 }")" 0.001
}

# jammed DRIVE ARGUMENT...: the motion fails, and does not happen once the slider is free.
jammed() {
	make_ready x y d
	sim "$1" fault blocked
	assert_refused 'did not reach its target.*the axis is at 0mm' linmotctl "${@:2}"
	sim "$1" heal
	assert_stays "$1"
	assert_at "$1" 0
}

asides_leave_the_holder() {
	make_ready "$1"
	in_background linmotctl move "$1" 20mm 20mm/s
	sim "$1" wait 'position_mm>1'
	linmotctl ack "$1"
	assert_refused 'beyond' linmotctl move "$1" 300mm
	assert_refused 'y: .*enable it first' linmotctl together "$1"=0mm y=0mm
	if [ "$1" = x ]; then
		linmotctl channel x 0 8000
		linmotctl command x set-cmd-table-var-1-to set_value=1
		assert_refused 'come to rest' \
			linmotctl command x sin-va-go-to-pos target_pos=0mm vmax=1m/s acc=1m/s2
	fi
	assert_sim "$1" moving true
	wait "$job"
	assert_at "$1" 20
}

# suspended DRIVE METHOD SIGNATURE ARGUMENT...: a client that holds no lease.
suspended() {
	make_ready "$1"
	in_background busctl call io.linmotd1 "/io/linmotd1/drive/$1" io.linmotd1.Motion "${@:2}"
	sim "$1" wait 'position_mm>1'
	kill -STOP "$job"
	sim "$1" wait moving=false --timeout=300ms || { kill -CONT "$job"; false; }
	kill -CONT "$job"
	assert_job_fails 'was suspended'
	assert_sim "$1" enabled true
}

tests_both_profiles() {
	local drive

	for drive in x d; do
		run_case "relative_after_a_stop $drive" relative_after_a_stop $drive
		run_case "asides_leave_the_holder $drive" asides_leave_the_holder $drive
		run_case "jammed move $drive" jammed $drive move $drive 1mm
	done
	run_case 'suspended jog' suspended x Jog id 1 0
	run_case 'suspended run' suspended d Run ddd 0.02 0 0
}

tests_jams() {
	printf 'time_ms,position_mm,velocity_m_s,acceleration_m_s2\n0,0,0,0\n100,1,0,0\n' >/tmp/jam.csv
	run_case 'jammed play x' jammed x play x /tmp/jam.csv
	run_case 'jammed play d' jammed d play d /tmp/short.csv
	run_case 'jammed together' jammed y together x=1mm y=1mm
	run_case 'jammed curve' jammed x command x time-curve-to-pos-with-default-speed curve_id=1 \
		target_pos=1mm
}

test_a_lease_that_runs_out_stops_the_axis() {
	make_ready x
	assert_says 'lease ran out' lease-check x
	assert_stands x
}

test_an_unhomed_ds402_axis_stops_without_an_error() {
	uses d
	sim d set homed=off
	linmotctl enable d
	linmotctl stop d
	assert_sim d error_code 0
}

with_keys() {
	sed -E "s|^node = [13]$|&\n$1|" /tmp/plain.conf >"$CONFIG"
	linmotctl reload
}

test_speeds_are_limited() {
	make_ready x y d
	with_keys 'max_speed = 50mm/s\nmax_acceleration = 2m/s2'
	sleep 0.1
	assert_refused 'speed 0.06m/s is above .* 0.05m/s' linmotctl move x 5mm 60mm/s
	assert_refused max_speed linmotctl move d 5mm 60mm/s
	assert_refused max_speed linmotctl together y=5mm d=5mm --speed 60mm/s
	assert_refused max_speed linmotctl run d -- -60mm/s 1s
	assert_refused max_speed linmotctl play x /tmp/path.csv
	assert_refused max_speed linmotctl play d /tmp/path.csv
	assert_refused max_speed linmotctl command x predef-vai-go-to-pos target_pos=5mm
	assert_refused max_acceleration linmotctl move x 5mm --deceleration 3m/s2
	assert_refused max_acceleration \
		linmotctl command x vai-16-go-to-pos target_pos=5mm vmax=50mm/s acc=3m/s2 dec=1m/s2
	go 1 5mm
	assert_refused 'entry 1: .*max_speed' linmotctl command x start-command-table-command entry=1
	assert_prints '0 0.0000' sim x show commands travel_mm
	assert_sim y travel_mm 0.0000
	assert_sim d travel_mm 0.0000

	in_background linmotctl move x 10mm
	sim x wait velocity_mm_s=50
	wait "$job"
	with_keys ''
}

test_a_limit_that_a_command_writes_counts() {
	make_ready x
	linmotctl command x write-live-parameter upid=0x146F value=100000
	assert_refused 'to 10mm' linmotctl move x 11mm
	assert_refused 'after .* ms: the target' linmotctl play x /tmp/path.csv
	linmotctl param set x 0x146F 2500000
	linmotctl move x 11mm 1m/s
}

test_a_drive_that_starts_by_itself_is_held() {
	make_ready x
	sim x param 0x1450 9
	linmotctl abort x
	assert_refused 'began to move by itself' linmotctl enable x
	assert_stands x

	linmotctl param set x 0x146F 2500000
	sleep 0.1
	assert_refused 'run mode would move' linmotctl enable x
	with_keys 'self_start = yes'
	sleep 0.1
	linmotctl enable x
	sim x wait moving=true
	linmotctl stop x
	assert_stands x
	sim x param 0x1450 1
	linmotctl param set x 0x146F 2500000
	with_keys ''
}

# go ENTRY POSITION [OPTION...]
go() {
	linmotctl table put x "$1" vai-go-to-pos target_pos="$2" "${QUICKLY[@]}" "${@:3}"
}

run_table() {
	in_background linmotctl command x start-command-table-command entry=1
}

test_a_table_that_ends_where_it_waits() {
	linmotctl table put x 1 wait-until-rising-trigger-event --next 2
	go 2 10mm --next 3
	linmotctl table put x 3 wait-until-motion-finished --next 4
	go 4 0mm
	make_ready x
	run_table
	sim x wait table_entry=1
	sleep 0.5
	assert_refused 'table is running' linmotctl move x 1mm
	kill -0 "$job"
	sim x trigger 1
	wait "$job"
	assert_prints '20.0000 0' sim x show travel_mm table_entry
	sim x trigger 0
}

test_a_table_that_counts_its_laps() {
	linmotctl table put x 1 set-cmd-table-var-1-to set_value=0 --next 2
	go 2 5mm --next 3
	linmotctl table put x 3 wait-time time=200ms --next 4
	go 4 0mm --next 5
	linmotctl table put x 5 wait-time time=200ms --next 6
	linmotctl table put x 6 add-to-cmd-table-var-1 add_value=1 --next 7
	linmotctl table put x 7 if-cmd-table-var-1-less-than condition_value=3 goto_true=2 goto_false=9
	make_ready x
	assert_refused 'no entry 9' linmotctl command x start-command-table-command entry=1
	assert_sim x commands 0
	linmotctl table put x 9 no-operation
	linmotctl command x start-command-table-command entry=1
	assert_sim x travel_mm 30.0000
}

# stops_a_table OPTION...: the table's second move never comes, or is cut short and held.
stops_a_table() {
	go 1 1mm --next 2
	linmotctl table put x 2 wait-time time=500ms --next 3
	linmotctl table put x 3 vai-go-to-pos target_pos=100mm vmax=20mm/s acc=1m/s2 dec=1m/s2
	make_ready x
	sim x set "$@"
	run_table
	sim x wait table_entry=2
	linmotctl stop x
	assert_job_fails 'took the axis over'
	sleep 0.8
	assert_stands x
	assert_between "$(sim x show position_mm)" 0 2
	sim x set table-outlasts-stop=off table-outlasts-command=off
}

tests_tables_that_outlast() {
	run_case 'stops_a_table that outlasts an abort' stops_a_table table-outlasts-stop
	run_case 'stops_a_table that outlasts a command' stops_a_table table-outlasts-command
	run_case 'stops_a_table that outlasts both' stops_a_table table-outlasts-{stop,command}
}

test_a_save_runs_no_old_command_again() {
	make_ready x
	linmotctl move x 1mm
	release
	linmotctl curve save x
	sleep 0.1
	assert_sim x errors 0
}

test_the_librarys_rules() {
	go 1 1mm
	make_ready x y
	release
	uses x y
	axis-rules x y
	assert_prints '0 0' sim x show errors violations
}

run_quick 'disarming no_resume* a_table_that_ends* speeds* the_librarys*' "$@"
