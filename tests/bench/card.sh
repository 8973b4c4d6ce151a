#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# POWERLINK over Linux's e1000e driver, between two of QEMU's emulated cards.
. "$(dirname "$0")/lib-timing.sh"

readonly NODES=2 CYCLE_US=1000

for card in a b; do
	guest --qemu "-netdev hubport,id=$card,hubid=0 -device e1000e,netdev=$card,romfile="
done

has_carrier() {
	[ "$(<"/sys/class/net/$1/carrier")" = 1 ]
}

# set_up_card OLD_NAME NAME: its interrupt threads rank between the bus and the simulator.
set_up_card() {
	local thread

	ip link set "$1" name "$2"
	echo 1 >"/proc/sys/net/ipv6/conf/$2/disable_ipv6"
	ip link set "$2" up
	wait_for 20 has_carrier "$2"
	for thread in $(pgrep "^irq/.*-${2:0:4}"); do
		chrt -f -p 81 "$thread"
	done
}

bench_e1000e() {
	local -A ours floor
	local cycles

	if [ -n "$LINMOT_BENCH_HOST" ]; then
		unmeasured "The emulated card is in the guest only"
		return
	fi
	cycles=$(sized 10000)
	modprobe e1000e InterruptThrottleRate=0,0
	set_up_card eth0 plk0
	set_up_card eth1 plk0-sim
	simulate powerlink plk0-sim d $NODES C1250
	powerlink_master $NODES $CYCLE_US
	watch ours $CYCLE_US "$cycles" --nodes $NODES
	linmotctl enable d1
	linmotctl move d1 10mm
	assert_near "$(linmot-sim ctl d1 show position_mm)" 10 0.001
	stop_master
	start_floor interface=plk0 cycle_ns=$((CYCLE_US * 1000)) nodes=$NODES
	watch floor $CYCLE_US "$cycles"

	goal "Cycles missed of $cycles, $NODES drives at $CYCLE_US us" "${ours[missed]}" '' 0
	goal "Cycles without every PRes in time" "${ours[incomplete]}" '' 0
	figure "From SoC to SoA, worst" "${ours[busy_max_ns]}" ns "the cycle" $((CYCLE_US * 1000))
	figure "SoC interval error, p99.9" "${ours[p999_ns]}" ns floor "${floor[p999_ns]}"
	figure "SoC interval error, worst" "${ours[max_ns]}" ns floor "${floor[max_ns]}"
}

run_bench "$@"
