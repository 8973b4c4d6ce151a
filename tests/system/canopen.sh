#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# CANopen from linmotctl to the wire: the manual's telegrams, error control, and drives that are
# not what the configuration says.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-can.sh"

readonly supervised=(e1100 b1100 heartbeat sync)

setup() {
	add_drive e1100 E1100
	add_drive b1100 B1100
	add_drive heartbeat E1250 error_control=heartbeat
	add_drive sync E1100,sync-watchdog error_control=sync
	add_drive fixed E1100,fixed-supervision
	add_vcan can0
	start_dump "$SHARE/canopen.log" can0
	start_bus can0 canopen 500000 20ms
	start_daemon
	wait_online
}

assert_sent() {
	assert_in "$SHARE/canopen.log" "$@"
}

test_chapters_13_and_14() {
	get_ready e1100
	assert_move e1100 50 50 090 1m/s 10m/s2
	assert_sent 000#0101 201#3F08 201#3F00 301#0109F401E8036400 401#01096400
}

# The drive is node 2 here.
test_chapter_11() {
	linmotctl param get b1100 0x6061
	linmotctl param set b1100 0xE19C 3000
	assert_sent 602#230020C061600000 582#600020C000000000 602#4000200100000000 \
		602#230020C09CE10000 602#23002001B80B0000 582#6000200100000000
	assert_parameter b1100 0xe19c 3000
}

test_an_emergency_is_reported() {
	cansend can0 081#108211AB00000000
	wait_for 5 logged 'e1100: reports emergency 8210h, error register 11h, data AB 00'
}

test_end_of_the_capture() {
	assert_sent 77F#05 703#05 701#R1 701#85
	kill "$dump_pid"
}

test_error_numbers_go_by_generation() {
	sim e1100 error 0xd3
	sim heartbeat error 0xd3
	sleep 0.1
	assert_match "$(linmotctl status e1100)" 'invalid mapping of TxPDO3'
	assert_match "$(linmotctl status heartbeat)" 'invalid mapping of TxPDO4'
	linmotctl ack e1100
	linmotctl ack heartbeat
}

test_the_user_is_told_of_supervision_that_cannot_be_set() {
	logged 'fixed.*own supervision could not be set'
	logged 'sync.*sync watchdog cannot be switched on over the bus'
	assert_eq "$(grep -c 'could not be set' "$DAEMON_LOG")" 1 warnings
}

test_each_error_control_stops_its_drive() {
	local drive

	for drive in "${supervised[@]}"; do
		linmotctl enable "$drive"
		sim "$drive" mark
		assert_sim "$drive" supervised
	done
	ip link set can0 down
	sleep 0.2
	for drive in "${supervised[@]}"; do
		assert_sim "$drive" bus_losses=1 error_code=205 enabled=false
	done
	ip link set can0 up
	wait_online
	for drive in "${supervised[@]}"; do
		linmotctl ack "$drive"
		assert_sim "$drive" enables=0 supervised error_code=0 violations=0
	done
}

test_a_drive_that_another_program_stops_is_started_again() {
	sim e1100 mark
	cansend can0 000#8001
	wait_for 5 is_offline e1100
	logged 'e1100.*pre-operational'
	wait_online e1100
	assert_sim e1100 operational enables=0
}

test_drives_that_are_not_as_declared() {
	stop_all
	add_drive short E1100,tx2=echo+position16
	add_drive mute E1100,tx2=none
	add_drive foreign E1100,foreign
	add_drive old E1100 generation=SG5
	add_drive new E1250 generation=E1100
	add_drive other B1100 generation=E1100
	add_drive right E1100 generation=E1100
	start_bus can0 canopen 500000 50ms
	start_daemon
	wait_online right
	assert_kept_out short 'TxPDO 2 has 4 bytes, not 8; make the key txpdo2 agree'
	assert_kept_out mute 'TxPDO 2 never came'
	assert_kept_out foreign "not LinMot's"
	assert_kept_out old 'answers like the generation E1100, not like the SG5'
	assert_kept_out new 'answers like the generation SG5, not like the E1100'
	assert_kept_out other 'answers like the generation B1100, not like the E1100'
	assert_eq "$(counter right losses)" 0
}

# A row is one frame's identifier, function and node, then what it has of the other fields.
host_test_tshark_decodes_the_traffic() {
	local fields=(_ws.malformed can.id canopen.{function_code,node_id,nmt_ctrl.cd,nmt_ctrl.node_id}
		canopen.nmt_guard.{toggle,state} canopen.sdo.{cmd,main_idx,sub_idx,data.bytes,abort_code}
		canopen.pdo.data.bytes canopen.em.{err_code,err_reg})
	local decoded row

	decoded=$(tshark -r "$SHARE/canopen.log" -d can.subdissector,canopen -T fields \
		"${fields[@]/#/-e}" 2>/dev/null | sort -u | tr -s '\t' ' ' | sed 's/ $//')
	! grep -v '^ ' <<<"$decoded" || fail 'tshark calls these malformed'
	while read -r row; do
		grep -qxF " $row" <<<"$decoded" || fail "no frame reads '$row'"
	done <<-END
		0 0x00000000 0x00000000 0x01 0x01
		0 0x00000000 0x00000000 0x80 0x01
		128 0x00000001 0x00000000
		129 0x00000001 0x00000001 0x8210 0x11
		513 0x00000004 0x00000001 3f08
		641 0x00000005 0x00000001 0109f4010000f401
		769 0x00000006 0x00000001 0109f401e8036400
		1025 0x00000008 0x00000001 01096400
		1409 0x0000000b 0x00000001 0x80 0x1803 0x01 0x06020000
		1410 0x0000000b 0x00000002 0x60 0x2000 0xc0
		1538 0x0000000c 0x00000002 0x23 0x2000 0xc0 9ce10000
		1538 0x0000000c 0x00000002 0x23 0x2000 0x01 b80b0000
		1538 0x0000000c 0x00000002 0x40 0x2000 0x01
		1793 0x0000000e 0x00000001 0 0x00
		1793 0x0000000e 0x00000001 1 0x05
		1795 0x0000000e 0x00000003 0 0x05
		1919 0x0000000e 0x0000007f 0 0x05
	END
}

run_quick 'chapter* an_emergency* end_of* tshark*' "$@"
