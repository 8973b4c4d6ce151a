# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A drive on each bus, with slow cycles. Every release must take this configuration.

# start_buses: links, simulators and configuration. The drive stray is in no section.
start_buses() {
	add_veth plk0
	add_veth pn0
	add_vcan can0
	add_vcan can1
	start_sim powerlink plk0-sim x:1:C1250,fast,flash=300ms d:2:C1250,fast,ds402 stray:3:E1250,fast
	start_sim canopen can0 co:1:E1100,fast
	start_sim devicenet can1 dn:1:E1100,fast
	start_sim profinet pn0-sim pn:1:E1250,fast,diagnosis=high
	printf '%s\n' \
		'[bus powerlink]' protocol=powerlink interface=plk0 cycle=10ms \
		'[bus canopen]' protocol=canopen interface=can0 bitrate=500k cycle=40ms \
		'[bus devicenet]' protocol=devicenet interface=can1 bitrate=500k cycle=40ms \
		'[bus profinet]' protocol=profinet interface=pn0 cycle=32ms address=192.168.0.1/24 \
		'[drive x]' bus=powerlink node=1 read_upids=0x1B93 \
		'[drive d]' bus=powerlink node=2 profile=ds402 \
		'[drive co]' bus=canopen node=1 \
		'[drive dn]' bus=devicenet node=1 \
		'monitoring=actual_position actual_velocity demand_current' \
		'[drive pn]' bus=profinet address=192.168.0.11 parameter_order=not-reversed \
		"gsdml=$LINMOT_TOP/tests/sim/profinet/GSDML-linmot-sim.xml" >"$CONFIG"
}
