#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Three clients take random steps on three drives, and model/ judges each cycle at the simulator.
#
# LINMOT_MODEL_STEPS is their number, and LINMOT_SEED their seed.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-resident.sh"

guest --timeout 14400 ${LINMOT_MODEL_KERNEL:+--kernel "$LINMOT_MODEL_KERNEL"}

write_table() {
	local limits=(vmax=0.2m/s acc=10m/s2 dec=10m/s2)

	linmotctl table put "$1" 1 vai-go-to-pos target_pos=2mm "${limits[@]}" --next 2
	linmotctl table put "$1" 2 wait-until-motion-finished --next 3
	linmotctl table put "$1" 3 wait-time time=150ms --next 4
	linmotctl table put "$1" 4 vai-go-to-pos target_pos=-2mm "${limits[@]}"
}

# model/model.h repeats the cycle, the limits and the table's targets. No stream takes a longer cycle.
setup() {
	local options=C1250,fast,homed,homing=100ms
	local keys=(max_speed=0.5m/s max_acceleration=20m/s2)

	go_resident
	add_veth plk0
	add_vcan can0
	start_sim powerlink plk0-sim --priority=78 "native:1:$options" "ds402:2:$options,ds402"
	start_sim canopen can0 --priority=78 "can:1:$options"
	printf '%s\n' '[bus ethernet]' protocol=powerlink interface=plk0 cycle=10ms \
		'[bus canopen]' protocol=canopen interface=can0 cycle=10ms bitrate=1M supervision=3s \
		'[drive native]' bus=ethernet node=1 "${keys[@]}" \
		'[drive ds402]' bus=ethernet node=2 profile=ds402 "${keys[@]}" \
		'[drive can]' bus=canopen node=1 "${keys[@]}" | configure
	start_daemon
	wait_online native ds402 can
	write_table native
	write_table can
}

kernel_never_stepped_in() {
	! logged 'watchdog|IGNORED|bad commit' || fail "the kernel had to stop a drive"
}

tests_model() {
	model-run "${LINMOT_MODEL_STEPS:-400}" "${LINMOT_SEED:-1}" || echo "not ok - model-run ends"
	run_case kernel_never_stepped_in kernel_never_stepped_in
}

run_tests "$@"
