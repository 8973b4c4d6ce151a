#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# linmotctl doctor finds each fault, and its remedy clears it. Firmware and processors that the guest
# lacks are played by files; doctor-hardware.sh has real drivers.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-doctor.sh"

readonly cpu0=/sys/devices/system/cpu/cpu0

after_each() {
	umount -q /sys/firmware $cpu0 || true
}

test_a_bare_host() {
	assert_fails 'found 2 problems' linmotctl doctor
	examine
	assert_finding 'problem  host: module: not built' "install linux-headers-$(uname -r)"
	assert_finding 'problem  host: daemon: cannot reach' 'start dbus.service'
	assert_finding 'warning  host: preemption: not PREEMPT_RT' 'boot a real-time kernel'
	assert_no_finding secure-boot
}

test_a_module_that_secure_boot_keeps_out() {
	local variable=/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c

	put "/lib/modules/$(uname -r)/modules.dep" 'updates/dkms/linmot.ko: kernel/net/can/can.ko'
	mount -t tmpfs firmware /sys/firmware
	put $variable '\6\0\0\0\1'
	examine
	assert_finding 'problem  host: module: installed but not loaded' 'modprobe linmot'
	assert_finding 'warning  host: secure-boot: on' 'mokutil --import'
	put $variable '\6\0\0\0\0'
	examine
	assert_no_finding secure-boot
}

test_a_missing_interface_and_a_silent_drive() {
	configure <<-END
		[bus line]
		protocol = powerlink
		interface = eth0
		cycle = 10ms

		[drive x]
		bus = line
		node = 1
	END
	start_daemon
	examine
	assert_finding 'ok       host: module: loaded'
	assert_finding 'problem  line: bus: .*eth0'
	assert_finding 'problem  x: drive: not online: .'
}

test_a_running_drive_is_no_problem() {
	add_veth eth0
	start_sim powerlink eth0-sim x:1:C1250,fast
	wait_online x
	linmotctl doctor --json >/tmp/findings
	assert_eq "$(jq -c '.[] | select(.check == "drive")' /tmp/findings)" \
		'{"subject":"x","check":"drive","verdict":"ok","finding":"online","remedy":null}'
	examine
	assert_finding 'ok       line: priority: thread [0-9]+ has priority 80'
	assert_finding 'ok       line: cpu: '
	assert_finding 'warning  x: udev: /dev/linmot/x is missing' 'udevadm trigger'
}

test_rights() {
	mkdir /dev/linmot
	ln -s ../linmot-x /dev/linmot/x
	chown :linmot /dev/linmot-x
	chmod 660 /dev/linmot-x
	examine as_user stranger
	assert_finding 'warning  host: group: stranger is not in' 'usermod -aG linmot stranger'
	assert_finding 'warning  host: limits: ' rtprio
	assert_finding 'problem  x: device: this user cannot open' 'join the group'
	examine setpriv --reuid member --regid 65534 --clear-groups
	assert_finding 'warning  host: group: this login is older' 'log in again'
	ulimit -r 79
	examine as_user member
	assert_no_finding 'problem|udev|warning  host: (group|limits)'
}

test_an_address_on_powerlink() {
	local address

	for address in 192.0.2.1 2001:db8::1; do
		ip address add $address dev eth0
		examine
		assert_finding "warning  line: addresses: eth0 has the address $address,"
		apply_remedy line addresses
	done
}

test_a_thread_without_priority() {
	chrt -o -p 0 "$(pgrep -x linmot/line)"
	examine
	apply_remedy line priority
}

test_idle_states_and_governor() {
	mount -t tmpfs cpu $cpu0
	put $cpu0/cpuidle/state0/latency 500
	put $cpu0/cpuidle/state1/latency 501
	put $cpu0/cpuidle/state2/latency 900
	put $cpu0/cpufreq/scaling_governor powersave
	examine
	assert_finding 'warning  line: idle-states: .* 900 us to wake' 'disable-by-latency 501'
	assert_finding 'warning  line: governor: powersave' performance

	put $cpu0/cpuidle/state2/disable 1
	put $cpu0/cpufreq/scaling_governor performance
	examine
	assert_finding 'warning  line: idle-states: .* 501 us to wake'
	assert_no_finding governor

	put $cpu0/power/pm_qos_resume_latency_us 500
	examine
	assert_finding 'ok       line: idle-states: '
}

test_another_host_is_refused() {
	assert_fails 'this host only' linmotctl doctor --host elsewhere.invalid
}

run_tests "$@"
