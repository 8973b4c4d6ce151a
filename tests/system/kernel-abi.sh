#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The module's own interfaces, without the daemon.
# LINMOT_SEED and LINMOT_CALLS size the random calls.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

setup() {
	load_module
}

test_device_and_netlink_keep_their_contracts() {
	abi-check
}

test_random_calls() {
	add_veth eth0
	add_vcan can0
	start_sim powerlink eth0-sim p1:1:C1250,fast p2:2:C1250,fast
	start_sim canopen can0 c1:1:E1200,fast c2:2:E1200,fast
	abi-random "${LINMOT_SEED:-1}" "${LINMOT_CALLS:-6000}" eth0 can0
}

test_module_unloads() {
	rmmod linmot
	[ ! -e /sys/class/linmot ]
}

run_tests "$@"
