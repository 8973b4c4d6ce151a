#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A real CAN driver: two of QEMU's Kvaser cards on one bus, with the simulator behind the second.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-can.sh"

guest --kernel 6.12 \
	--qemu '-object can-bus,id=wire -device kvaser_pci,canbus=wire -device kvaser_pci,canbus=wire'

setup() {
	modprobe -a kvaser_pci can_raw
	ip link set can1 name can0-sim txqueuelen 100 up type can bitrate 250000
	# QEMU 7.2 garbles its receive buffer with a remote frame, so there is no node guarding here.
	# Three drives make more frames in a cycle than the interface's queue holds.
	add_drive d E1100 error_control=heartbeat
	add_drive e B1100 error_control=heartbeat
	add_drive f E1250 error_control=heartbeat
	start_bus can0 canopen 250000 12ms restart=70ms
	start_daemon
	wait_online
}

test_the_daemon_sets_the_interface_up() {
	assert_match "$(ip -details link show can0)" 'UP.*ECHO.* restart-ms 70.* bitrate 250000 '
}

test_a_drive_moves() {
	assert_eq "$(first-move d)" 'at 50.000 mm'
	assert_sim d position_mm=50 violations=0
	assert_match "$(linmotctl stats can0 | xargs)" 'tx_refused: 0 tx_dropped: 0 tx_stalls: 0'
}

test_a_new_daemon_leaves_the_interface_alone() {
	stop_daemon KILL
	start_daemon
	wait_online
	assert_eq "$(counter can0 carrier_losses)" 0
	assert_sim d bus_losses=0
}

test_a_new_bit_rate_is_set() {
	sed -i 's/^bitrate=.*/bitrate=500k/' "$CONFIG"
	linmotctl reload
	wait_online
	assert_match "$(ip -details link show can0)" ' bitrate 500000 '
}

run_quick '' "$@"
