#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The simulator's CAN and PROFINET sockets, driven by standard tools and without the master.
. "$(dirname "$0")/lib.sh"

setup() {
	add_vcan can0
	add_vcan can1
	add_veth pn0
	ip address add 192.168.0.1/24 dev pn0
	start_sim canopen can0 --bitrate=125000 co1:1:E1100,fast co2:2:SG5,fast
	start_sim devicenet can1 dn1:2:E1100,fast
	start_sim profinet pn0-sim pn1:1:E1250,fast,ip=192.168.0.10 pn2:2:E1450,fast,ip=192.168.0.11
	sleep 0.1
}

# dump INTERFACE[,FILTER] COUNT COMMAND...: the frames that pass while the command runs.
dump() {
	candump -L -T 2000 -n "$2" "$1" | cut -d' ' -f3 | xargs &
	sleep 0.1
	"${@:3}"
	wait $!
}

test_canopen_answers() {
	assert_eq "$(dump can0 2 cansend can0 602#4018100100000000)" \
		'602#4018100100000000 582#4318100156010000'
}

test_devicenet_answers() {
	assert_eq "$(dump can1 2 cansend can1 416#004B03010100)" '416#004B03010100 413#00CB02'
}

test_bus_off_reaches_the_host() {
	assert_match "$(dump 'can0,0~0,#FFFFFFFF' 4 linmot-sim ctl co1 set bus-off=10ms)" \
		'20000040#0* 20000100#0*$'
}

test_an_overload_is_recorded() {
	cansend can0 000#0102
	cangen can0 -I 080 -L 0 -g 10 -n 20
	assert_eq "$(linmot-sim ctl co2 show wire_overloads)" 0
	cangen can0 -I 080 -L 0 -g 1 -n 20
	linmot-sim ctl co2 wait 'wire_overloads>0'
}

# An implicit read of I&M0, through the kernel's own ARP, IP and UDP.
test_profinet_needs_no_address_at_its_end() {
	local rpc=0400200000000000dea000006c9711d182710001fa4e01cddea000016c9711d1827100a02442df7d
	local capture

	rpc+=0102030405060708090a0b0c0d0e0f100000000000000001000000000005ffffffff005400000000
	rpc+=0000040000000040000004000000000000000040
	rpc+=0009003c0100$(printf %044d 0)000000010000aff000000400$(printf %048d 0)
	tcpdump -i pn0 -c 1 -Z root -w "$SHARE/im0.pcap" udp src port 49158 2>/dev/null &
	capture=$!
	sleep 0.5
	xxd -r -p <<<"$rpc" >/dev/udp/192.168.0.11/34964
	wait_for 2 test -s "$SHARE/im0.pcap"
	wait $capture
}

host_test_tshark_reads_the_identification() {
	assert_match "$(tshark -r "$SHARE/im0.pcap" -o udp.check_checksum:TRUE -T fields \
		-e udp.checksum.status -e pn_io.order_id 2>/dev/null)" $'^1\tSIM-E1450-PN'
}

run_tests "$@"
