#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Moves through linmotctl and the daemon, with both profiles.
# shellcheck source=lib-motion.sh
. "$(dirname "$0")/lib-motion.sh"

setup() {
	start_axes 2ms
}

first_steps() {
	sim "$1" mark
	assert_fails 'enable it first' linmotctl move "$1" 50mm
	linmotctl enable "$1"
	assert_sim "$1" main_state 8
	assert_fails 'not homed; home it first' linmotctl move "$1" 50mm
	linmotctl home "$1"
	linmotctl move "$1" 50mm 1m/s 10m/s2
	assert_at "$1" 50
	assert_near "$(status_of "$1" position_mm)" 50 0.001
	linmotctl move "$1" --relative --speed 20in/s -- -1in
	assert_at "$1" 24.6
	linmotctl disable "$1"
	assert_sim "$1" enabled false
	assert_sim "$1" errors 0
	assert_sim "$1" violations 0
}

ctrl_c_stops() {
	make_ready "$1"
	start_move "$1"
	kill -INT "$job"
	assert_job_fails 'interrupted; the axis is stopped'
	assert_stands "$1"
	linmotctl move "$1" 0mm
	assert_at "$1" 0
}

a_dead_client_stops() {
	make_ready "$1"
	start_move "$1"
	kill -KILL "$job"
	sim "$1" wait moving=false --timeout=200ms
	assert_stands "$1"
	assert_between "$(sim "$1" show position_mm)" 1 10
}

stop_and_abort() {
	make_ready "$1"
	start_move "$1"
	linmotctl stop "$1"
	assert_job_fails 'another request took the axis over'
	assert_stands "$1"
	linmotctl move "$1" 0mm
	start_move "$1"
	linmotctl abort "$1"
	assert_job_fails 'another request'
	assert_fails 'enable it first|state 8' linmotctl move "$1" 0mm
	linmotctl enable "$1"
	assert_stands "$1"
	linmotctl move "$1" 0mm
	assert_at "$1" 0
}

freeze_and_resume() {
	make_ready "$1"
	in_background linmotctl move "$1" 20mm 50mm/s
	sim "$1" wait 'position_mm>1'
	linmotctl freeze "$1"
	sim "$1" wait velocity_mm_s=0
	assert_fails 'enabled and busy' linmotctl enable "$1"
	sleep 0.2
	assert_between "$(sim "$1" show position_mm)" 1 10
	linmotctl resume "$1"
	wait "$job"
	assert_at "$1" 20
}

an_error_ends_the_move() {
	make_ready "$1"
	start_move "$1"
	sim "$1" error 0x03
	assert_job_fails 'error 03h, .*; remove the cause and acknowledge'
	assert_fails 'error 03h' linmotctl enable "$1"
	assert_sim "$1" acknowledges 0
	linmotctl ack "$1"
	assert_sim "$1" error_code 0
	assert_sim "$1" enabled false
}

a_lost_drive_ends_the_move() {
	make_ready "$1"
	start_move "$1"
	sim "$1" power-off
	assert_job_fails 'not online'
	sim "$1" mark
	sim "$1" power-on
	wait_online "$1"
	assert_stands "$1"
	assert_sim "$1" enable_requests 0
}

a_target_beyond_the_limits_moves_nothing() {
	make_ready "$1"
	assert_fails 'target -80mm is beyond .* -50mm to 250mm' linmotctl move "$1" -- -80mm
	assert_fails 'target 251mm is beyond' linmotctl move "$1" --relative 251mm
	assert_sim "$1" commands 0
}

tests_both_profiles() {
	local name drive

	for name in first_steps ctrl_c_stops a_dead_client_stops stop_and_abort freeze_and_resume \
		an_error_ends_the_move a_lost_drive_ends_the_move \
		a_target_beyond_the_limits_moves_nothing; do
		for drive in x d; do
			[ $name != first_steps ] || { sim $drive power-cycle; sleep 0.1; wait_online $drive; }
			run_case "$name $drive" "$name" $drive
		done
	done
}

test_an_ignored_abort_becomes_the_kernels_stop() {
	make_ready x
	start_move x
	sim x fault deaf mask=0x10
	assert_fails 'ignored the abort' linmotctl stop x
	assert_job_fails .
	sim x heal
	sim x wait moving=false
	assert_stands x
}

test_routines_and_jog() {
	make_ready x
	linmotctl routine x go-to-position
	assert_at x 20
	linmotctl routine x initial-position
	assert_at x 10
	linmotctl jog x plus 500ms
	assert_near "$(sim x show position_mm)" 20 0.5
	linmotctl jog x minus 250ms
	assert_near "$(sim x show position_mm)" 15 0.5
	linmotctl routine x clearance-check
	assert_at x 100
	linmotctl routine x phase-search
	assert_sim x main_state 8
	assert_sim x errors 0
	make_ready d
	assert_fails 'no such routine' linmotctl jog d plus 10ms
}

test_commands_by_name() {
	make_ready x
	linmotctl command x vai-go-to-pos target_pos=12.5mm vmax=1m/s acc=10m/s2 dec=5m/s2
	assert_at x 12.5
	linmotctl command x Sin_VA_Increment_Demand_Pos pos_inc=1cm vmax=500mm/s acc=5m/s2
	assert_at x 22.5
	linmotctl command x 0x0200 bytes=a0860100
	assert_at x 10
	linmotctl command x write-live-parameter upid=0x146F value=2000000
	assert_eq "$(linmotctl param get x 0x146F --json | json_field value)" 2000000
	linmotctl param set x 0x146F 2500000
	assert_sim x commands 4
	assert_fails 'error 81h' linmotctl command x 0xfff0
	linmotctl ack x
}

test_wrong_arguments_reach_no_drive() {
	make_ready x d
	assert_fails "'50' is no position; give a number and m, cm, mm" linmotctl move x 50
	assert_fails 'out of range' linmotctl move x 300m
	assert_fails 'too small' linmotctl move x 5mm 0m/s
	assert_fails 'vmax is missing' linmotctl command x vai-go-to-pos target_pos=1mm
	assert_fails 'give 1 to 100' linmotctl command x time-curve-with-default-parameters curve_id=0
	assert_fails 'no motion command' linmotctl command x fly
	assert_fails 'wrong number of bytes' linmotctl command x 0x0100 bytes=00
	assert_fails 'not reset' linmotctl command x reset
	assert_fails 'takes no motion commands' linmotctl command d no-operation
	assert_fails 'only a DS402 drive' linmotctl run x 1mm/s 1s
	assert_sim x commands 0
	assert_sim d travel_mm 0.0000
}

test_output_channel() {
	linmotctl channel x 0 1234
	assert_eq "$(linmotctl param get x 0x13A6 --json | json_field value)" 1234
	make_ready x
	linmotctl channel x 0 2345
	assert_eq "$(linmotctl param get x 0x13A6 --json | json_field value)" 2345
	assert_fails 'would overwrite' linmotctl command x write-live-parameter upid=0x13A6 value=1
	assert_fails 'not mapped' linmotctl channel x 1 1
}

test_together() {
	make_ready x y d
	linmotctl together x=10mm y=20mm d=5mm
	assert_at x 10
	assert_at y 20
	assert_at d 5
	assert_sim y motion_cycle "$(sim x show motion_cycle)"
	assert_sim d motion_cycle "$(sim x show motion_cycle)"
}

test_together_moves_none_if_one_refuses() {
	make_ready x
	assert_fails 'y: .*enable it first' linmotctl together x=10mm y=20mm
	assert_stands x
	assert_sim x travel_mm 0.0000
}

test_together_stops_all_when_one_faults() {
	make_ready x y
	in_background linmotctl together x=200mm y=200mm
	sim y wait 'position_mm>1'
	sim y error 0x03
	assert_job_fails 'y: the drive shows error 03h'
	sim x wait moving=false 'position_mm<10'
	linmotctl ack y
}

test_ds402_velocity_mode() {
	make_ready d
	in_background linmotctl run d 40mm/s 1s
	sim d wait ds402_mode=3 velocity_mm_s=40
	wait "$job"
	assert_stands d
	assert_near "$(sim d show position_mm)" 40 2
}

test_ds402_objects_and_homing_method() {
	linmotctl enable d
	linmotctl home d --method stop-positive
	assert_eq "$(linmotctl ds402 get d homing-method --json | json_field value)" 2
	linmotctl home d --method stop-negative
	assert_fails 'stop-negative' linmotctl home d --method sideways
	linmotctl ds402 set d position-offset 0
	assert_fails 'only by the drive.s owner' linmotctl ds402 set d control-word 0
	sim d error 0x03
	sim d wait main_state=4
	assert_eq "$(linmotctl ds402 get d error-code --json | json_field value)" $((0x1083))
	assert_match "$(linmotctl ds402 get d error-code)" 'supply is too low'
	linmotctl ack d
}

test_homing_method() {
	uses x
	linmotctl enable x
	linmotctl home x --method stop-positive
	assert_eq "$(linmotctl param get x 0x13C4 --json | json_field value)" 2
}

# It changes the drive and the configuration, so it comes last.
modulo_axis() {
	linmotctl disable d
	configure <<<$'modulo = 360000\nstop = abort'
	linmotctl reload
	wait_online d
	assert_fails "makes 'stop = abort' hold" linmotctl object set d 0x605A 0 2 --size 2
	linmotctl param set d 0x11C5 1
	linmotctl ds402 set d max-position-range 359999
	make_ready d
	linmotctl move d 66mm 1m/s
	assert_sim d travel_mm 30.0000
	linmotctl move d 10mm --relative
	assert_near "$(status_of d position_mm)" 4 0.001
	assert_sim d travel_mm 40.0000

	# The shortest way.
	linmotctl ds402 set d positioning-option 0xC0
	linmotctl move d 35mm
	assert_near "$(status_of d position_mm)" 35 0.001
	assert_sim d travel_mm 45.0000
}

tests_modulo() {
	run_case ds402_modulo_axis modulo_axis
}

host_test_the_docs_list_the_librarys_commands() {
	diff <(sed '1,/^## All commands/d' "$LINMOT_TOP/docs/motion-commands.md" | grep '^| ...xh') \
		<(command-list)
}

run_tests "$@"
