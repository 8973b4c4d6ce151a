#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The POWERLINK managing node, judged at the drives' end and by tshark. The cases build on each other.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-resident.sh"

bus_is() {
	[[ $(linmotctl list --json) =~ \"state\":\ *\"$1\" ]]
}

# start_capture NAME [TCPDUMP ARGUMENT...]: at the drives' end.
start_capture() {
	tcpdump -Z root -i plk0-sim -w "$SHARE/$1.pcap" "${@:2}" 2>/run/rig/capture.log &
	echo $! >/run/rig/capture.pid
	wait_for 5 grep -q listening /run/rig/capture.log
}

stop_capture() {
	# The kernel holds frames back for up to a second.
	sleep 1.1
	stop_service capture TERM
	grep -q '^0 packets dropped by kernel' /run/rig/capture.log
}

# add_drive NAME NODE [KEY=VALUE...]
add_drive() {
	printf '%s\n' "[drive $1]" bus=plk "node=$2" "${@:3}" | configure
}

# The drive has had a frame in every cycle since its mark, and nothing to complain of.
assert_undisturbed() {
	assert_eq "$(sim "$1" show operational missed_cycles bus_losses violations)" 'true 0 0 0' \
		"$1's operational, missed cycles, losses and violations"
}

setup() {
	go_resident
	add_veth plk0
	start_sim powerlink plk0-sim x:1:C1250,fast late:239:E1250,fast,off mapped:7:C1250,fast \
		module:8:C1250,fast spare:100:C1450,fast,ds402,serial=4711 alien:101:C1250,fast,foreign
	printf '%s\n' '[bus plk]' protocol=powerlink interface=plk0 cycle=2ms | configure
	add_drive x 1 supervision=40ms
	add_drive late 239

	start_capture session
	start_daemon
	wait_online x
}

after_each() {
	sim x heal
}

test_start_writes_cycle_supervision_and_mapping() {
	assert_eq "$(sim x show cycle_us soc_tolerance_ns soc_threshold preq_threshold)" \
		'2000 1000000 159 159'
	assert_eq "$(sim x show preq_bytes pres_bytes error_signalling violations)" '32 18 true 0'
	assert_match "$(status_of late step)" 'IdentResponse|not answered'
}

# The cases on the host decode this.
test_session() {
	linmotctl param set x 0x13A6 3000
	assert_eq "$(linmotctl param get x 0x13A6 --json | json_field value)" 3000
	assert_fails 06020000 sdo-call x 0x1234 0
	head -c 600 /dev/zero >/run/rig/zeros
	sdo-call x 0x5FFF 0 /run/rig/zeros
	linmotctl enable x
	linmotctl home x
	linmotctl move x 50mm 1m/s 10m/s2
	assert_near "$(sim x show position_mm)" 50 0.001
	stop_capture
}

test_a_node_joins_leaves_and_returns_while_another_moves() {
	sim x mark
	env linmotctl move x 0mm 0.02m/s &
	sim late power-on
	wait_online late
	linmotctl enable late

	sim late power-off
	wait_for 1 is_offline late
	assert_match "$(status_of late step)" silent
	sim late power-on
	wait_online late
	assert_eq "$(sim late show enabled cycle_us violations)" 'false 2000 0'

	assert_eq "$(sim x show moving)" true
	wait $!
	assert_near "$(sim x show position_mm)" 0 0.001
	assert_undisturbed x
}

test_a_cut_cable_trips_the_drives_own_supervision() {
	local cut_ns lost_ns

	linmotctl enable late
	sim x mark
	sim late fault unplug
	sim late wait 'bus_losses>0' enabled=false
	read -r cut_ns lost_ns <<<"$(sim late show outputs_ns bus_lost_ns)"
	assert_between $((lost_ns - cut_ns)) 48000000 54000000 'the time to trip, in ns'
	wait_for 1 is_offline late
	sim late heal
	wait_online late
	assert_eq "$(sim late show enabled)" false
	assert_undisturbed x
}

test_rare_losses_are_counted_and_forgiven() {
	local before

	before=$(counter x pres_timeouts)
	sim x mark
	sim x fault lose out cyclic every=20 count=5
	sleep 0.3
	assert_eq $(($(counter x pres_timeouts) - before)) 5 'missing PRes'
	assert_eq "$(counter x losses)" 0
	assert_undisturbed x
}

test_a_drive_error_is_signalled_once() {
	local before

	before=$(counter late error_entries)
	sim late error 0x20
	sleep 0.2
	assert_eq $(($(counter late error_entries) - before)) 1
	linmotctl ack late
}

test_scan_finds_what_is_not_configured() {
	local found

	sim x mark
	found=$(linmotctl scan plk --json)
	assert_eq "$(grep -oE '"node": *[0-9]+' <<<"$found" | tr -dc '0-9\n' | xargs)" '7 8 100 101'
	assert_match "$found" '"node": *100,\s*"vendor": *342,[^}]*"serial": *4711,[^}]*profile = ds402'
	assert_undisturbed x
}

# sdo_survives COUNTS_RETRIES FAULT...: each request is carried out once, and no byte is lost.
sdo_survives() {
	local before strikes

	head -c 1500 /dev/urandom >/run/rig/data
	before=$(counter x sdo_retries) strikes=$(sim x show fault_strikes)
	sim x mark
	sim x fault "${@:2}"
	sdo-call x 0x5FFF 0 /run/rig/data
	sdo-call x 0x5FFF 0 | cmp - /run/rig/data
	linmotctl param set x 0x13A6 2999 --rom
	assert_eq "$(sim x show rom_writes)" 1
	assert_between $(($(sim x show fault_strikes) - strikes)) 2 1000 'frames struck'
	[ "$1" = no ] || assert_between $(($(counter x sdo_retries) - before)) 1 100 repetitions
	assert_undisturbed x
	sim x heal
	linmotctl param set x 0x13A6 3000 --rom
}

test_sdo_lost_requests() {
	sdo_survives yes lose in acyclic percent=20 seed=1
}

test_sdo_lost_or_cut_replies() {
	sdo_survives yes lose out acyclic percent=30 seed=2
	sdo_survives yes cut out acyclic every=3
}

test_sdo_doubled_frames() {
	sdo_survives no double in acyclic
	sdo_survives no double out acyclic
}

test_sdo_replies_out_of_order() {
	sdo_survives no reorder out acyclic every=3 delay=5ms
}

test_sdo_segments_at_each_boundary() {
	local size

	for size in 1 252 253 284 285 504 505 4096; do
		head -c $size /dev/urandom >/run/rig/data
		sdo-call x 0x5FFF 0 /run/rig/data
		sdo-call x 0x5FFF 0 | cmp - /run/rig/data
	done
	# More segments than there are sequence numbers.
	head -c 600 /dev/urandom >/run/rig/data
	sdo-call x 0x5FFF 0 /run/rig/data
	sim x set sdo-segment=8
	sdo-call x 0x5FFF 0 | cmp - /run/rig/data
	sim x set sdo-segment=284
	assert_eq "$(sim x show violations)" 0
}

test_drives_are_added_while_the_others_run() {
	sim x mark
	sim mapped param 0x13A6 4321
	add_drive mapped 7 'read_upids=0x1BBC 0x1CA6 0x13A6' write_upids=0x13A6 \
		'outputs=control_word command monitoring_control' 'monitoring_inputs=0x02 0x04 0x22'
	add_drive module 8 services=config-module command_objects=16-bit
	linmotctl reload
	wait_online mapped module
	assert_eq "$(sim mapped show preq_bytes pres_bytes)" '40 42'
	assert_eq "$(sim module show preq_bytes pres_bytes)" '32 26'
	assert_undisturbed x
}

test_upid_channels() {
	assert_eq "$(status_of mapped upid_1BBC)" 2400
	assert_eq "$(status_of mapped upid_1CA6)" -292
	assert_eq "$(status_of mapped upid_13A6)" 4321 'a written UPID before any commit'
	linmotctl channel mapped 0 1234
	sleep 0.02
	assert_eq "$(sim mapped param 0x13A6 | json_field ram)" 1234
	assert_eq "$(status_of mapped upid_13A6)" 1234
}

# The simulator's status echoes the control word, X value n is 1000 n, and Y value n is the word + n.
test_process_monitoring_record() {
	linmotctl channel mapped 1 500
	sleep 0.02
	assert_eq "$(status_of mapped object_4F10_02)" 500
	assert_eq "$(status_of mapped object_4F10_04)" 2000
	assert_eq "$(status_of mapped object_4F10_22)" 516
	linmotctl object set x 0x4F10 1 70
	assert_eq "$(linmotctl object get x 0x4F10 0x12 --json | json_field value)" 16000
	assert_eq "$(linmotctl object get x 0x4F10 0x13 --json | json_field value)" 71
}

test_16_bit_commands_and_the_configuration_module() {
	linmotctl param set module 0x13A6 2500
	assert_eq "$(sim module param 0x13A6 | json_field ram)" 2500
	assert_eq "$(sim module show sdo_open)" false
	linmotctl enable module
	linmotctl home module
	linmotctl move module 12.3456mm 1m/s 10m/s2
	assert_eq "$(sim module show position_mm violations)" '12.3456 0'
}

test_other_devices_are_refused() {
	add_drive alien 101
	add_drive spare 100 product=1
	linmotctl reload
	wait_for 5 step_is alien "vendor ID .* not LinMot's"
	wait_for 5 step_is spare 'product code'
	assert_eq "$(sim alien show operational cycle_us)" 'false 0' 'what was written to it'
	sed -i '/^\[drive mapped\]/,$d' "$CONFIG"
	linmotctl reload
	sim mapped wait operational=false
}

test_two_nodes_with_one_id_are_both_shunned() {
	sim x mark
	sim late fault twin
	wait_for 5 step_is late 'duplicate|unique'
	sim late wait operational=false
	sim late heal
	wait_online late
	assert_undisturbed x
}

# All that the host would send by itself or when asked: IPv6's start, ARP, UDP and a raw frame.
chatter() {
	ip link set plk0 down
	ip link set plk0 up
	ip address replace 192.0.2.1/24 dev plk0
	ip address replace 2001:db8::1/64 dev plk0 nodad
	echo hello >/dev/udp/192.0.2.2/9
	echo hello >/dev/udp/2001:db8::2/9
	sleep 1
}

test_the_host_is_silent_on_the_bus() {
	start_capture silent not ether proto 0x88ab
	chatter
	stop_capture
	grep -q '^0 packets captured' /run/rig/capture.log || fail "$(tcpdump -nr "$SHARE/silent.pcap")"
	wait_online x late
}

test_a_second_master_ends_the_cycle_until_it_is_gone() {
	local sent

	linmotctl enable x
	sim x fault second-master
	wait_for 1 bus_is conflict
	assert_match "$(linmotctl list)" 'another master.*49:4d:ff:f0'
	sim x wait enabled=false
	sent=$(</sys/class/net/plk0/statistics/tx_packets)
	sleep 2
	assert_eq "$(</sys/class/net/plk0/statistics/tx_packets)" "$sent" 'frames sent'
	sim x heal
	wait_online x late
	assert_eq "$(sim x show enabled)" false
}

test_no_frame_is_sent_beside_a_master_that_was_first() {
	local sent

	stop_daemon
	ip link set plk0 down
	rmmod linmot
	ip address flush dev plk0
	echo 1 >/proc/sys/net/ipv6/conf/plk0/disable_ipv6
	ip link set plk0 up
	sim x fault second-master
	sent=$(</sys/class/net/plk0/statistics/tx_packets)
	start_daemon
	wait_for 1 bus_is conflict
	sleep 1
	assert_eq "$(</sys/class/net/plk0/statistics/tx_packets)" "$sent" 'frames sent'
	sim x heal
	wait_online x
}

# This also shows that the test of silence can fail.
test_the_host_gets_its_interface_back() {
	stop_daemon
	rmmod linmot
	echo 0 >/proc/sys/net/ipv6/conf/plk0/disable_ipv6
	start_capture free not ether proto 0x88ab
	chatter
	stop_capture
	assert_match "$(tcpdump -nr "$SHARE/free.pcap")" 'ARP.*ICMP6|ICMP6.*ARP'
}

# refused REGEX BUS_KEYS DRIVE_KEY...
refused() {
	printf '%s\n' '[bus plk]' protocol=powerlink interface=plk0 "$2" '[drive x]' bus=plk node=1 \
		"${@:3}" >"$SHARE/check.conf"
	assert_fails "check.conf:[0-9]+: .*$1" linmotd --check "$SHARE/check.conf"
}

host_test_what_a_drive_cannot_do_is_refused() {
	local node others=()

	for node in {2..32}; do
		others+=("[drive d$node]" bus=plk "node=$node")
	done
	refused 'shortest that they can is 200us' cycle=199us
	refused 'whole microseconds; use 201us' cycle=200500ns
	refused '32 drives do not fit .* 504us' cycle=503us "${others[@]}"
	refused 'use 15us to 958us' $'cycle=1ms\npres_timeout=14us'
	refused 'at least 2000us' cycle=1ms supervision=1999us
	refused 'interpolation period' cycle=257us profile=ds402
	refused 'could not be stopped' cycle=1ms outputs=command
	refused 'beside the DS402 objects' cycle=1ms profile=ds402 'outputs=ds402_control control_word'
	refused 'multiple of 2 up to 20' cycle=1ms command_objects=16-bit command_bytes=22
	refused '5 UPIDs .* remove 1' cycle=1ms 'read_upids=1 2 3' 'write_upids=4 5'
	refused 'PRes would carry 66 bytes' cycle=1ms "monitoring_inputs=$(echo {2..13})"
}

# decode FILTER FIELD...: a line for each frame of the session.
decode() {
	tshark -r "$SHARE/session.pcap" -Y "$1" -T fields -E separator=' ' "${@:2}" 2>/dev/null
}

host_test_tshark_finds_no_fault() {
	local faults

	faults=$(decode 'not epl or _ws.malformed or _ws.expert' -e frame.number)
	assert_eq "$faults" ''
}

host_test_tshark_decodes_the_boot() {
	assert_eq "$(decode 'epl.asnd.nmtcommand.cid or epl.asnd.ires.vendorid' -e epl.dest \
		-e epl.asnd.nmtcommand.cid -e epl.asnd.ires.vendorid | xargs)" \
		'255 0x28 255 342 1 0x2a 255 342 1 0x24 1 0x21' 'commands and IdentResponses'
	assert_eq "$(decode epl.pres.stat -e epl.pres.stat | uniq | xargs)" '0x5d 0x6d 0xfd'
	decode epl.soc -e epl.soc.relativetime |
		awk '$1 != (NR - 1) * 2000 { wrong++ } END { exit wrong || NR < 100 }'
}

host_test_tshark_decodes_the_sdo() {
	local sdo=epl.asnd.sdo.cmd frames write

	frames=$(decode $sdo.response -e $sdo.response -e $sdo.segmentation -e $sdo.command.id \
		-e $sdo.data.index -e $sdo.data.subindex -e epl.od.data.uint -e _ws.col.Info | tr -s ' ')
	for write in '0x1006 2000' '0x1c14 1000000' '0x1c0b 0x03 159' '0x1600 0x00 9' \
		'0x1a00 0x00 6' '0x33a6 0x01 3000'; do
		grep -q "^0 0 1 $write " <<<"$frames" || fail "no write of $write"
	done
	grep -q '^1 0 2 .* 3000 ' <<<"$frames"
	grep -A1 '^0 0 2 0x1234' <<<"$frames" | grep -q Abort:0x06020000
	assert_match "$(grep '^0 [123]' <<<"$frames")" '^0 1 1 0x5fff.*0 2 1.*0 3 1.*Reassembled'
}

# tshark has learnt the mapping from the SDO, so this also shows that the two agree.
host_test_tshark_decodes_the_move() {
	local fields=(-e epl.pdo.subindex -e epl.od.data.uint)

	assert_eq "$(decode epl.preq.size "${fields[@]}" | tail -n 1)" \
		'0x09,0x0a,0x0b,0x0c,0x0d,0x0e,0x0f,0x07,0x08 500000,1000000,1000000,1000000,0,0,0,63,257'
	assert_match "$(decode epl.pres.size "${fields[@]}" | tail -n 1)" \
		"^0x04,0x05,0x06,0x01,0x02,0x03 500000,500000,0,$((0x08c1)),"
}

run_tests "$@"
