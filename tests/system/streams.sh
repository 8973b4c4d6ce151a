#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Streams, groups and the examples.
# shellcheck source=lib-motion.sh
. "$(dirname "$0")/lib-motion.sh"

setup() {
	start_axes 2ms
	write_trajectory /tmp/2ms.csv 2 400
	write_trajectory /tmp/long.csv 2 2000
}

# follows_the_cosine DRIVE TOLERANCE-MM: the recording is the file's curve, at some delay.
follows_the_cosine() {
	local error

	error=$(sim "$1" record dump cycles | awk -F, '
		NR > 1 { time[NR] = $1 / 1e6; position[NR] = $8 }
		NR > 2 && !middle && $8 >= 10 {
			middle = time[NR] - (time[NR] - time[NR - 1]) * ($8 - 10) / ($8 - position[NR - 1])
		}
		END {
			for (row in time) {
				t = time[row] - middle + 200
				t = t < 0 ? 0 : t > 400 ? 400 : t
				off = position[row] - 10 + 10 * cos(atan2(0, -1) * t / 400)
				if (off * off > worst * worst)
					worst = off
			}
			print middle ? worst + 0 : "no motion"
		}')
	assert_near "$error" 0 "$2" "the largest error in mm"
}

# plays DRIVE MODE KEY VALUE: the drive shows that KEY while it follows.
plays() {
	make_ready "$1"
	sim "$1" record start
	in_background linmotctl play "$1" /tmp/2ms.csv --mode "$2" --json
	sim "$1" wait 'position_mm>1'
	assert_eq $(($(sim "$1" show "$3") & ${5:-0xff})) $(($4)) "$3"
	wait "$job"
	sim "$1" record stop
	assert_eq "$(json_field mode </tmp/job.out)" "$2"
	follows_the_cosine "$1" 0.005
	assert_sim "$1" stream_gaps 0
	assert_sim "$1" violations 0
	linmotctl move "$1" 0mm 1m/s
	assert_at "$1" 0
}

tests_modes() {
	run_case 'stream p' plays x p command_header 0x0300 0xfff0
	run_case 'stream pv' plays x pv command_header 0x0310 0xfff0
	run_case 'stream pva' plays x pva command_header 0x0340 0xfff0
	run_case 'ds402 ip' plays d ip ds402_mode 7
	run_case 'ds402 csp' plays d p ds402_mode 8
	run_case 'ds402 csv' plays d csv ds402_mode 9
}

test_a_coarse_file_is_resampled() {
	write_trajectory /tmp/coarse.csv 20 400
	make_ready x
	sim x record start
	assert_eq "$(linmotctl play x /tmp/coarse.csv --json | json_field period_ms)" 2
	sim x record stop
	follows_the_cosine x 0.05
	assert_at x 20
}

test_refusals_move_nothing() {
	make_ready x d
	printf 'time_ms,position_mm\n0,5\n100,6\n' >/tmp/elsewhere.csv
	assert_fails 'at 5 mm: the stream does not start where' linmotctl play x /tmp/elsewhere.csv
	printf 'time_ms,position_mm\n0,0\n2,1\n2,2\n' >/tmp/bad.csv
	assert_fails 'bad.csv.*4.*the time does not rise' linmotctl play x /tmp/bad.csv
	assert_fails 'needs the columns' linmotctl play x /tmp/elsewhere.csv --mode pva
	assert_fails 'only a DS402 drive' linmotctl play x /tmp/2ms.csv --mode ip
	assert_fails 'not both' linmotctl play d /tmp/2ms.csv --mode pv
	assert_sim x commands 0
	assert_sim d travel_mm 0.0000
}

test_a_queued_stream_survives_100_ms_without_its_process() {
	make_ready x
	in_background linmotctl play x /tmp/long.csv
	sim x wait 'position_mm>1'
	kill -STOP "$(daemon_pid)"
	sleep 0.1
	kill -CONT "$(daemon_pid)"
	wait "$job"
	assert_at x 20
	assert_sim x stream_gaps 0
	assert_sim x stop_requests 0
	assert_sim x stream_points 1003
}

test_a_queue_that_runs_dry_stops_the_axis() {
	write_trajectory /tmp/longer.csv 2 8000
	make_ready x
	in_background linmotctl play x /tmp/longer.csv
	sim x wait 'position_mm>0.1'
	kill -STOP "$(daemon_pid)"
	sim x wait 'stop_requests>0' || { kill -CONT "$(daemon_pid)"; false; }
	kill -CONT "$(daemon_pid)"
	assert_job_fails 'stopped because'
	assert_between $(($(sim x show stop_cycle) - $(sim x show command_cycle))) 1 2 'cycles to stop'
	assert_stands x
}

stop_drops_the_queue() {
	make_ready "$1"
	in_background linmotctl play "$1" /tmp/long.csv
	sim "$1" wait 'position_mm>1'
	kill -INT "$job"
	assert_job_fails .
	assert_stands "$1"
	assert_between "$(sim "$1" show position_mm)" 1 2
	linmotctl move "$1" 0mm
}

tests_stop_drops_the_queue() {
	run_case 'stop_drops_the_queue x' stop_drops_the_queue x
	run_case 'stop_drops_the_queue d' stop_drops_the_queue d
}

# events DRIVE NAME: the cycles in which the drive recorded that event.
events() {
	sim "$1" record dump events | awk -F, -v name="$2" '$3 == name { print $2 }'
}

test_two_axes_start_in_the_same_cycle() {
	local tries=100

	[ -z "${LINMOT_LONG-}" ] || tries=1000
	make_ready x y
	release
	sim x record start
	sim y record start
	axis-check in-step "$tries" x y
	events x motion >/tmp/x
	events y motion >/tmp/y
	assert_eq "$(wc -l </tmp/x)" "$tries" 'starts of x'
	diff /tmp/x /tmp/y
	note "$tries of $tries starts in the same cycle"
}

test_the_librarys_contracts() {
	make_ready x y
	release
	axis-check contracts x y
	assert_sim x violations 0
}

test_example_first_move() {
	assert_eq "$(first-move x)" 'at 50.000 mm'
	assert_at x 50
	assert_eq "$(first-move d)" 'at 50.000 mm'
	assert_at d 50
	assert_between "$(wc -l <"$LINMOT_TOP/libclient/examples/first-move.c")" 1 39 lines
}

test_example_dbus_move() {
	dbus-move y 12.5
	assert_at y 12.5
	assert_sim y enabled false
}

# The bound of docs/realtime-api.md: the chord's sag, and the drive's resolution.
test_example_circle() {
	local error turn

	sim x record start
	sim y record start
	circle x y
	sim x record dump cycles >/tmp/x
	sim y record dump cycles >/tmp/y
	read -r error turn < <(awk -F, -v first="$(events x command | sed -n 2p)" '
		NR == FNR { x[$2] = $8; next }
		FNR > 1 && $2 >= first && $2 in x {
			dx = x[$2] - 50; dy = $8 - 50
			off = sqrt(dx * dx + dy * dy) - 20
			if (off * off > worst * worst)
				worst = off
			if (seen++)
				turn += atan2(px * dy - py * dx, px * dx + py * dy)
			px = dx; py = dy
		}
		END { printf "%.3f %.1f\n", 1000 * (worst < 0 ? -worst : worst), turn * 180 / atan2(0, -1) }
	' /tmp/x /tmp/y)
	note "the circle's largest error is $error um"
	assert_near "$turn" 360 0.1 degrees
	assert_between "$error" 0 0.6 'error in um'
}

test_example_realtime_loop_makes_one_system_call_in_a_cycle() {
	local cycles

	sim x mark
	strace -o /tmp/calls realtime-loop x d >/tmp/out
	assert_match "$(</tmp/out)" 'x +moved +at +50.000 mm'
	assert_at x 0
	cycles=$(sed -n 's/ cycles, .*//p' /tmp/out)
	sed '1,/^sched_setscheduler/d; /^close/,$d' /tmp/calls >/tmp/loop
	assert_between "$cycles" 200 100000 cycles
	assert_eq "$(wc -l </tmp/loop)" "$cycles" 'system calls in the loop'
	assert_eq "$(grep -c '^read(' /tmp/loop)" "$cycles" reads
	note "$cycles cycles, $cycles system calls"
}

# The manuals' first steps: devicenet 10, and profinet 11.2 and 11.3.
test_the_manuals_example_reaches_the_drive() {
	uses x
	sim x power-cycle
	sleep 0.1
	wait_online x
	sim x record start
	linmotctl enable x
	linmotctl home x
	linmotctl move x 50mm 1m/s 10m/s2
	linmotctl move x 0mm 1m/s 10m/s2
	sim x record dump cycles | awk -F, 'NR > 1 { print $5, $6, $7 }' | uniq >/tmp/words
	assert_match "$(tr '\n' , </tmp/words)" \
		'0x0200,.*0x003F 0x0000 0x08.*0x083F 0x0000 0x090F,.*0x003F 0x0000 0x08C0,.*0x003F 0x0101 0x08C1,.*0x003F 0x0102 0x08C2'
}

run_tests "$@"
