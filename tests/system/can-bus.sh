#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What the CAN buses share: one program for all drives, the scan, the load, other programs on the
# interface, and an interface that fails.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-can.sh"

# So vcan echoes a frame when it has left, as most controllers do. vxcan, like slcan, never does.
guest --append vcan.echo=1

add_vxcan() {
	ip link add "$1" type vxcan peer name "$1-sim"
	ip link set "$1-sim" up
	ip link set "$1" up
}

test_one_program_moves_six_drives() {
	local drives=(plk1 plk2 co1 co2 co3 dn1) drive programs=()

	add_veth plk0
	start_sim powerlink plk0-sim plk1:1:C1250,fast plk2:2:E1250,fast
	printf '%s\n' '[bus powerlink]' protocol=powerlink interface=plk0 cycle=20ms '[drive plk1]' \
		bus=powerlink node=1 '[drive plk2]' bus=powerlink node=2 | configure
	add_drive co1 E1100
	add_drive co2 B1100
	add_drive co3 SG5
	start_bus can0 canopen 500000 20ms
	add_drive dn1 E1100
	start_bus can1 devicenet 500000 20ms
	start_daemon
	wait_online
	for drive in "${drives[@]}"; do
		first-move "$drive" >"/tmp/$drive" &
		programs+=($!)
	done
	for drive in "${!drives[@]}"; do
		wait "${programs[drive]}"
	done
	for drive in "${drives[@]}"; do
		assert_eq "$(<"/tmp/$drive")" 'at 50.000 mm' "the report for $drive"
		assert_sim "$drive" homed homings=1 position_mm=50 enabled=false errors=0 violations=0
	done
}

# scan_completes_the_configuration PROTOCOL LAST_NODE MODEL
scan_completes_the_configuration() {
	local link=link0 far_end=link0 found

	stop_all
	if [ "$1" = powerlink ]; then
		add_veth $link
		far_end=$link-sim
	else
		add_vcan $link
	fi
	start_sim "$1" $far_end "known:1:$3,fast" "new:5:$3,fast" "last:$2:$3,fast" \
		"stranger:9:$3,fast,foreign"
	printf '%s\n' '[bus b]' "protocol=$1" interface=$link cycle=20ms '[drive known]' bus=b node=1 |
		configure
	start_daemon
	wait_online
	linmotctl enable known
	found=$(linmotctl scan b)
	assert_eq "$(grep '^node' <<<"$found" | sort -nk 3 | xargs)" "node = 5 node = $2" 'the scan'
	assert_match "$found" '# node 9 is not a LinMot drive'
	configure <<<"$found"
	linmotctl reload
	wait_online b-5 "b-$2"
	assert_sim known enabled violations=0
	assert_sim new operational violations=0
	assert_sim stranger operational=false
}

tests_scan() {
	run_case scan_canopen scan_completes_the_configuration canopen 126 E1100
	run_case scan_devicenet scan_completes_the_configuration devicenet 63 E1100
	run_case scan_powerlink scan_completes_the_configuration powerlink 239 C1250
}

# The cycle that the refusal names is taken, and carries acyclic traffic without losing a frame.
shortest_cycle_holds() {
	local refusal i

	stop_all
	for i in 1 2 3; do
		add_drive "d$i" E1100,homed generation=E1100
	done
	start_bus can0 "$1" 125000 5ms
	refusal=$(! linmotd --check "$CONFIG" 2>&1)
	assert_match "$refusal" "would take [0-9]+% .* the shortest cycle that fits is $2us"
	sed -i "s/^cycle=.*/cycle=$(($2 - 1))us/" "$CONFIG"
	assert_fails "fits is $2us" linmotd --check "$CONFIG"
	sed -i "s/^cycle=.*/cycle=$2us/" "$CONFIG"
	start_daemon
	wait_online

	sim d1 set wire-reset
	for i in 1 2 3; do
		linmotctl table list "d$i" &
		readers[i]=$!
	done
	linmotctl enable d1
	assert_move d1 10 10 "$3"
	for i in 1 2 3; do
		wait "${readers[i]}"
	done
	assert_sim d3 'service_requests>7' wire_overloads=0 'wire_load_percent>70'
	for i in 1 2 3; do
		assert_eq "$(counter "d$i" inputs_missed)" 0 "the inputs missed of d$i"
	done
	assert_eq "$(counter can0 tx_dropped)" 0
}

tests_load() {
	run_case shortest_canopen_cycle shortest_cycle_holds canopen \
		$((8 * (55 + 65 + 120 + 3 * 575 + 270) + 100)) 090
	run_case shortest_devicenet_cycle shortest_cycle_holds devicenet \
		$((8 * (3 * 770 + 270) + 100)) 010
}

# start_one PROTOCOL LINK_TYPE: the drive d on can0.
start_one() {
	stop_all
	"add_$2" can0
	add_drive d E1100,homed
	start_bus can0 "$1" 500000 10ms
	start_daemon
	wait_online
}

# A move of one second, in the background.
begin_move() {
	linmotctl ack d
	linmotctl enable d
	linmotctl move d 10mm 10mm/s --relative 2>/tmp/move &
	move_pid=$!
	sim d wait moving
	sim d mark
}

assert_move_ends_well() {
	wait "$move_pid" || fail "$(</tmp/move)"
	assert_sim d enabled moving=false commands=0 bus_losses=0 violations=0
}

# The move fails, and the drive comes back switched off and gets no command.
assert_clean_return() {
	! wait "$move_pid" || fail 'the move succeeded'
	wait_online d
	assert_sim d enabled=false moving=false commands=0 enable_requests=0 violations=0 'travel_mm<5'
	linmotctl ack d
	linmotctl enable d
	assert_sim d commands=0 moving=false
}

# assert_counts NAME BEFORE MORE
assert_counts() {
	assert_eq "$(($(counter can0 "$1") - $2))" "$3" "the rise of $1"
}

others_share_the_interface() {
	begin_move
	start_dump /tmp/dump can0
	cangen can0 -I 7E0 -L 8 -g 2 -n 100
	cangen can0 -e -I 201 -L 8 -g 2 -n 100
	stop_dump
	assert_move_ends_well
	assert_eq "$(grep -c ' 7E0#' /tmp/dump)" 100 "the other program's frames"
	assert_between "$(grep -c " $enabling" /tmp/dump)" 35 60 "the master's frames"
	assert_between "$(grep -c " $answer" /tmp/dump)" 35 60 "the drive's frames"
}

error_frames_are_counted() {
	begin_move
	sim d set error-frames=25
	assert_move_ends_well
	assert_counts error_frames 0 25
}

bus_off() {
	local before

	before=$(counter can0 bus_off)
	begin_move
	sim d set "bus-off=$1"
	assert_clean_return
	assert_counts bus_off "$before" 1
}

link_loss() {
	local before

	before=$(counter can0 carrier_losses)
	begin_move
	ip link set "$1" down
	sleep 0.3
	ip link set "$1" up
	assert_clean_return
	assert_counts carrier_losses "$before" 1
}

# The queue holds its frames for a second, as one does whose cable is pulled.
no_set_point_leaves_a_stuck_queue() {
	begin_move
	tc qdisc add dev can0 root netem delay 1s limit 100
	start_dump /tmp/dump "$1"
	sleep 1.5
	tc qdisc del dev can0 root
	wait_online d
	stop_dump
	grep -q " $answer" /tmp/dump
	assert_fails '^$' grep " $enabling" /tmp/dump
	assert_clean_return
	assert_counts tx_flushes 0 1
}

# It holds one frame, and lets one out in 250 us.
a_short_queue_loses_nothing() {
	begin_move
	tc qdisc add dev can0 root tbf rate 512kbit burst 17 limit 17
	assert_move_ends_well
	tc qdisc del dev can0 root
	assert_between "$(counter can0 tx_refused)" 100 1000 refusals
	assert_counts tx_dropped 0 0
}

# refuse SECONDS: every frame gets ENOBUFS.
refuse() {
	tc qdisc add dev can0 root pfifo limit 0
	sleep "$1"
	tc qdisc del dev can0 root
}

brief_enobufs() {
	begin_move
	refuse 0.05
	assert_move_ends_well
	assert_between "$(counter can0 tx_dropped)" 12 30 'the frames dropped'
}

long_enobufs() {
	begin_move
	refuse 0.5
	assert_clean_return
}

test_a_cable_is_pulled() {
	local enabling=201#3F answer=181#

	start_one canopen vxcan
	no_set_point_leaves_a_stuck_queue can0-sim
}

# on_a_failing_interface PROTOCOL ENABLING ANSWER: how a frame starts that enables node 1, and one
# of its own.
on_a_failing_interface() {
	local enabling=$2 answer=$3

	run_case "$1: starts with echoes" start_one "$1" vcan
	run_case "$1: others share the interface" others_share_the_interface
	run_case "$1: error frames" error_frames_are_counted
	run_case "$1: brief bus-off" bus_off 10ms
	run_case "$1: long bus-off" bus_off 1.5s
	run_case "$1: interface down" link_loss can0
	run_case "$1: stuck queue, with echoes" no_set_point_leaves_a_stuck_queue can0

	run_case "$1: starts without echoes" start_one "$1" vxcan
	run_case "$1: short queue" a_short_queue_loses_nothing
	run_case "$1: brief ENOBUFS" brief_enobufs
	run_case "$1: long ENOBUFS" long_enobufs
	run_case "$1: carrier lost" link_loss can0-sim
	run_case "$1: stuck queue, without echoes" no_set_point_leaves_a_stuck_queue can0-sim
}

tests_canopen_interface() {
	on_a_failing_interface canopen 201#3F 181#
}

tests_devicenet_interface() {
	on_a_failing_interface devicenet 40D#003F 3C1#00
}

run_quick 'one_program* a_cable*' "$@"
