#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# linmotctl doctor on a real-time kernel with two processors, and real drivers for QEMU's cards.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-doctor.sh"

guest --kernel 6.12 --cpus 2 --append isolcpus=1 \
	--qemu '-netdev hubport,id=wire,hubid=0 -device e1000-82545em,netdev=wire,romfile=' \
	--qemu '-object can-bus,id=cable -device kvaser_pci,canbus=cable'

setup() {
	modprobe -a e1000 kvaser_pci
	configure <<-END
		[bus line]
		protocol = powerlink
		interface = eth0
		cycle = 100ms
		cpu = 1

		[bus cable]
		protocol = canopen
		interface = can0
		bitrate = 500k
		cycle = 100ms
		restart = off
	END
	start_daemon
	wait_for 60 test -d /proc/irq/"$(</sys/class/net/eth0/device/irq)"/eth0
	wait_for 60 grep -qx up /sys/class/net/can0/operstate
	examine
}

test_kernel_and_processors() {
	assert_finding 'ok       host: preemption: PREEMPT_RT'
	assert_finding 'ok       line: cpu: the thread stays on processor 1'
	assert_finding 'warning  cable: cpu: the thread moves' 'cpu = N'
}

test_can_controller() {
	assert_finding 'ok       cable: can-state: error-active at 500000 bit/s'
	assert_finding 'warning  cable: can-restart: can0 stays off' 'restart = 100ms'
	assert_finding 'warning  cable: irq-priority: interrupt [0-9]+ has priority 50'
}

test_remedies_work() {
	apply_remedy line irq-cpu
	apply_remedy line coalescing
	apply_remedy line irq-priority
	# The two cards share an interrupt, and each has its own thread.
	assert_finding 'warning  cable: irq-priority: '
}

run_tests "$@"
