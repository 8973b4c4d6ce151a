#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# linmotctl record, fault and monitor. LINMOT_CYCLES and LINMOT_CYCLE_NS size the long recording.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

readonly CYCLE_NS=${LINMOT_CYCLE_NS:-2000000} LENGTH=${LINMOT_CYCLES:-1500} OUT=/tmp/out.csv

# QEMU passes simulated time faster.
[ -z "${LINMOT_CYCLES-}" ] || guest --kernel 6.12 --timeout 3000

setup() {
	two_drives "${CYCLE_NS}ns"
	set_key 'drive x' 'read_upids = 0x1B8D'
	set_key 'drive y' "ring_slots = $((LENGTH > 1500 ? 1024 : 64))"
	# On one processor, a second simulator would make the first late for a short cycle.
	[ -n "${LINMOT_CYCLES-}" ] || add_can_bus
	start_daemon
	wait_online x y
	[ -n "${LINMOT_CYCLES-}" ] || wait_online c
	make_ready x
}

add_can_bus() {
	add_vcan can0
	start_sim canopen can0 --priority=78 c:1:E1100,fast
	configure <<-END
		[bus can]
		protocol = canopen
		interface = can0
		cycle = 10ms
		[drive c]
		bus = can
		node = 1
		[drive absent]
		bus = can
		node = 2
	END
}

before_each() {
	rm -f $OUT
}

# column NAME [FILE]
column() {
	awk -F , -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) n = i; next }
		n { print $n } END { exit !n }' "${2:-$OUT}"
}

# each_cycle_once DRIVE FILE: prints how many there are.
each_cycle_once() {
	column "$1.cycle" "$2" | awk 'NF { if (n++ && $1 != last + 1) { print "cycle " $1 " follows " last
		exit 1 } last = $1 } END { print n }'
}

# runs_of NAME: the column's values without repeats, with '-' for an empty one.
runs_of() {
	column "$1" | sed 's/^$/-/' | uniq | paste -sd ' '
}

# start_recording ARGUMENT...: sets $recorder, once it has opened its output.
start_recording() {
	env --default-signal=INT linmotctl record "$@" --output $OUT >/tmp/summary 2>/tmp/warnings &
	recorder=$!
	wait_for 5 test -e $OUT
}

test_a_long_recording_of_moves() {
	local target=60

	sim x record start $((LENGTH * 2 + 10000))
	start_recording x y --cycles "$LENGTH" --json
	until is_gone $recorder; do
		linmotctl move x ${target}mm --speed 0.2m/s
		target=$((70 - target))
	done
	wait $recorder
	sim x record stop
	sim x record dump cycles >"$SHARE/drive.csv"
	cp $OUT /tmp/summary "$SHARE"
}

host_test_it_has_each_cycle_once_and_the_drives_positions() {
	local result

	assert_eq "$(each_cycle_once x "$SHARE/out.csv")" "$LENGTH"
	assert_eq "$(each_cycle_once y "$SHARE/out.csv")" "$LENGTH"
	assert_eq "$(jq -c '.drives | map([.cycles, .stale + .offline + .missed + .overrun])' \
		"$SHARE/summary")" "[[$LENGTH,0],[$LENGTH,0]]"
	# The simulator's own clock says in which cycle it reported a position.
	result=$(paste -d , <(column x.cycle "$SHARE/out.csv") <(column time_s "$SHARE/out.csv") \
		<(column x.position_mm "$SHARE/out.csv") <(column x.upid_1B8D "$SHARE/out.csv") |
		awk -F , -v cycle_ns="$CYCLE_NS" '
		function far(a, b, limit) { return a - b > limit || b - a > limit }
		NR == FNR { if (FNR > 1) at[sprintf("%d", $1 / cycle_ns)] = $8; next }
		!($1 in at) || far($3, at[$1], 0.00006) || far($4 / 10000, $3, 1e-9) ||
			far($2, (FNR - 1) * cycle_ns / 1e9, 1e-10) { wrong++ }
		{ moved += $3 != last; last = $3 }
		END { print wrong + 0, moved }' "$SHARE/drive.csv" -)
	note "$LENGTH cycles: ${result% *} differ from the simulator's, ${result#* } are in motion"
	assert_eq "${result% *}" 0 'the number of wrong rows'
	assert_between "${result#* }" $((LENGTH / 2)) "$LENGTH" 'the number of rows in motion'
}

test_buses_with_different_cycles_share_a_table() {
	linmotctl record c x --cycles 20 --columns position_mm,x.state_var >$OUT
	assert_eq "$(head -n 1 $OUT)" \
		time_s,c.cycle,c.gap,c.position_mm,x.cycle,x.gap,x.position_mm,x.state_var
	assert_eq "$(each_cycle_once c $OUT)" 20
	assert_eq "$(each_cycle_once x $OUT)" $((200000000 / CYCLE_NS))
	column time_s | sort -cgu
}

test_a_trigger_keeps_what_came_before() {
	linmotctl move x 0mm
	start_recording x --trigger 'position_mm >= 12.5' --before 40ms --duration 20ms
	linmotctl move x 20mm
	wait $recorder
	assert_eq "$(column time_s | sed -n 1p)" -0.04
	assert_eq "$(each_cycle_once x $OUT)" $((60000000 / CYCLE_NS))
	assert_eq "$(paste <(column time_s) <(column x.position_mm) |
		awk '$2 >= 12.5 && !n++ { print $1 }')" 0 'the time of the first position from 12.5 on'
}

test_a_trigger_waits_for_an_edge_and_spares_the_old_file() {
	local status=0

	echo old >$OUT
	start_recording x --trigger 'position_mm>12.5'
	sleep 0.2
	kill -INT $recorder
	wait $recorder || status=$?
	assert_eq $status 130
	assert_match "$(</tmp/warnings)" 'before the trigger'
	assert_eq "$(<$OUT)" old
}

test_motion_is_a_trigger() {
	start_recording y x --trigger motion --before 0s --cycles 10
	sleep 0.05
	linmotctl move x 25mm
	wait $recorder
	assert_near "$(column x.position_mm | sed -n 1p)" 20 0.01
	assert_between "$(column x.position_mm | tail -n 1)" 20.0001 21
}

# Under the virtual clock only a delay takes time, and printk_delay is one.
stall_host() {
	echo 5 >/proc/sys/kernel/printk_delay
	chrt -f 99 sh -c "echo '<7>stall' >/dev/kmsg"
	echo 0 >/proc/sys/kernel/printk_delay
}

test_gaps_are_marked() {
	start_recording y
	sleep 0.05
	stall_host
	sleep 0.05
	sim y fault lose out cyclic count=2
	sleep 0.05
	kill -STOP $recorder
	sleep 0.3
	kill -CONT $recorder
	sleep 0.05
	sim y power-cycle
	sleep 0.1
	wait_online y
	sleep 0.05
	kill -INT $recorder
	wait $recorder
	each_cycle_once y $OUT
	assert_match "$(runs_of y.gap)" '^- missed (stale )?- stale - overrun - (stale )?offline -$'
	assert_match "$(</tmp/warnings)" 'cycles of y were not read in time'
	assert_eq "$(paste -d , <(column y.gap) <(column y.position_mm) | grep -E '^[mo]|,$' | sort -u |
		paste -sd ' ')" 'missed, offline, overrun,' 'the rows without a position'
}

test_a_plot_and_json() {
	linmotctl record x c --trigger fault --before 600ms --duration 200ms --output "$SHARE/plot.svg" &
	sleep 0.05
	linmotctl move x 50mm
	sim c power-cycle
	wait $!
	wait_online c
	linmotctl record x c --cycles 15 --json >"$SHARE/rows.json"
}

host_test_the_plot_and_json_are_well_formed() {
	python3 -c 'import sys, xml.dom.minidom as dom; dom.parse(sys.argv[1])' "$SHARE/plot.svg"
	assert_match "$(<"$SHARE/plot.svg")" "position \(mm\).*class='gap'.*x.position_mm.*upid_1B8D"
	assert_eq "$(jq -c '(.columns | index("x.position_mm")) as $i | (.columns | length) as $n |
		[(.rows | length), .rows[0][$i], all(.rows[]; length == $n), .drives[1].cycles]' \
		"$SHARE/rows.json")" '[15,50,true,3]'
}

test_wrong_requests_are_refused() {
	local line

	while read -r line; do
		# shellcheck disable=SC2086 # It is a list of words.
		assert_one_line 1 "${line#*: }" linmotctl record --output $OUT ${line%%: *}
		[ ! -e $OUT ]
	done <<-'END'
		z: no drive 'z'
		x x: named twice
		absent: has not been started
		x --columns speed: no column 'speed'; x has .*position_mm
		x --columns upid_1234: add that UPID to its read_upids
		x --columns y.position_mm: no column
		x --columns ,: is empty
		x --trigger soon: no condition
		x --trigger position_mm=>1: no condition
		x --trigger position_mm>1mm: without a unit
		x --before 1s: add --trigger
		x --trigger fault --before 100h: needs more than
		x --cycles 0: no count
		x --duration 0s: is 0
		x --duration 5: not a time
		x --cycles 1 --duration 1s: give one
		x --host other: on this host only
	END
	assert_one_line 1 'cannot write /no/such.csv' linmotctl record x --output /no/such.csv
	assert_one_line 1 'No space left' linmotctl record x --output /dev/full
}

test_the_cycles_before_an_error_are_kept() {
	assert_one_line 1 'x has had no fault' linmotctl fault x
	linmotctl move x 0mm 2>/dev/null &
	sim x wait 'position_mm<30'
	sim x fault blocked
	wait $! && fail 'the move ended well'
	sim x heal
	# The record outlasts the ring.
	sleep 2.1
	linmotctl fault x --output $OUT --json >/tmp/summary
	assert_match "$(json_field cause </tmp/summary)" '^error 0Bh: the following error'
	assert_between "$(each_cycle_once x $OUT)" 1024 1030
	assert_near "$(column x.position_mm | tail -n 1)" "$(sim x show position_mm)" 0.001
	assert_eq "$(column x.state_var | tail -n 1)" $((0x040b))
	assert_near "$(paste <(column time_s) <(column x.state_var) |
		awk '$2 == 1035 && !n++ { print $1 }')" 0 0.012 'the time of the error'
	linmotctl fault x --output "$SHARE/fault.svg"
	LANG=C.UTF-8 linmotctl fault x | tee "$SHARE/fault.txt"
	assert_match "$(<"$SHARE/fault.txt")" 'cause: +error 0Bh.*position \(mm\) over time'
}

test_a_loss_is_a_fault() {
	sim y power-off
	sleep 0.3
	linmotctl fault y --output - >$OUT
	assert_match "$(runs_of y.gap)" '^- stale( offline)?$'
	assert_match "$(linmotctl fault y --json | json_field cause)" '^lost: it went silent'
}

test_the_monitor_shows_states_and_problems() {
	linmotctl monitor --count 1 | tee /tmp/view
	grep -E '^main +plk0 +running ' /tmp/view
	grep -E '^x +main +error +' /tmp/view
	grep -E '^c +can +disabled +no ' /tmp/view
	grep '^x: error 0Bh' /tmp/view
	grep '^y: looking for node 2.*went silent' /tmp/view
	assert_one_line 1 'under 50ms' linmotctl monitor --interval 1ms
}

test_the_monitor_fits_a_terminal() {
	TERM=xterm script -qec 'stty cols 40 rows 9; linmotctl monitor --count 2' /dev/null >/tmp/view
	assert_eq "$(grep -o $'\e\\[H' /tmp/view | wc -l)" 2 'the number of views'
	assert_eq "$(wc -l </tmp/view)" 16 'the number of line feeds'
	assert_eq "$(sed $'s/\e\\[[HJ]/\\n/g; s/\e\\[K\r//' /tmp/view | wc -L)" 39 'the width'
}

test_the_monitor_outlasts_the_daemon() {
	env --default-signal=INT linmotctl monitor --json --interval 100ms >/tmp/views &
	wait_for 5 test -s /tmp/views
	stop_daemon
	wait_for 5 grep -q 'linmotd is not running' /tmp/views
	start_daemon
	wait_online x c
	sleep 0.3
	kill -INT $!
	wait $!
	assert_match "$(tail -n 1 /tmp/views)" '"drive":"c","bus":"can","state":"disabled"'
}

test_a_recording_ends_with_its_drive() {
	linmotctl disable x
	start_recording x
	sleep 0.1
	set_key 'drive x' 'watchdog = 50ms'
	linmotctl reload
	wait $recorder && fail 'it ended well'
	assert_match "$(</tmp/warnings)" 'x was removed'
	assert_between "$(each_cycle_once x $OUT)" 40 1000
}

run_quick 'a_long* it_has* a_trigger_keeps* gaps* *plot* *before_an_error* a_loss* the_monitor_shows*' "$@"
