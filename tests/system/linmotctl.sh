#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# linmotctl's frame: arguments, JSON, failures, the step that a drive waits at, and --host.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

setup() {
	two_drives 10ms
	start_daemon
	wait_online

	# An ssh that runs the command here. Only through it can the bus be reached.
	mkdir /tmp/mock
	cat >/tmp/mock/ssh <<-'END'
		#!/bin/sh
		echo "$*" >>/tmp/mock/calls
		while [ "$1" != -- ]; do shift; done
		[ "${2#*@}" = cell ] || { echo "ssh: Could not resolve hostname $2" >&2; exit 255; }
		shift 2
		exec env -u DBUS_SYSTEM_BUS_ADDRESS "$@"
	END
	chmod +x /tmp/mock/ssh
}

host_test_wrong_usage_exits_with_2() {
	assert_one_line 2 'no command was given' linmotctl
	assert_one_line 2 "'fly x' is no command" linmotctl fly x
	assert_one_line 2 'too few arguments; write .linmotctl status DRIVE' linmotctl status
	assert_one_line 2 'too many arguments' linmotctl list x
	assert_one_line 2 '--fast is no option' linmotctl list --fast
	assert_one_line 2 'takes no value' linmotctl list --json=yes
	assert_one_line 2 'lacks its value' linmotctl wait --timeout
	assert_one_line 2 'is no command' linmotctl $'a\nb\e[31m'
}

host_test_help_needs_no_daemon() {
	assert_match "$(linmotctl --help)" 'record DRIVE\.\.\..*status DRIVE.*--json'
	assert_match "$(linmotctl param --help)" 'param get.*param set'
	assert_match "$(linmotctl help wait)" '--timeout TIME'
	assert_match "$(linmotctl --version)" '^linmotctl [0-9]+\.[0-9]+\.[0-9]+$'
}

test_each_view_has_json() {
	linmotctl list --json >"$SHARE/list.json"
	linmotctl --json status x >"$SHARE/status.json"
	linmotctl stats --histograms --json >"$SHARE/stats.json"
	linmotctl stats x --json >"$SHARE/drive-stats.json"
	linmotctl scan main --json >"$SHARE/scan.json"
	linmotctl monitor --count 2 --interval 50ms --json >"$SHARE/monitor.json"
}

# assert_json NAME FILTER EXPECTED
assert_json() {
	assert_eq "$(jq -c "$2" "$SHARE/$1.json" | paste -sd ' ')" "$3" "$2 of $1"
}

host_test_the_json_has_its_keys_and_types() {
	assert_json list '.buses[0] | [.bus, .cycle_ns, .state]' '["main",10000000,"running"]'
	assert_json list '.drives[] | [.drive, .node, .online]' '["x",1,true] ["y",2,true]'
	assert_json status '[.online, .main_state, .homed, .error_code, .stop_cause]' \
		'[true,2,false,0,"none"]'
	assert_json status '[.position_mm, .status_word, .warnings] | map(type)' \
		'["number","number","array"]'
	assert_json stats '.buses.main | .counters.cycles > 10' true
	assert_json stats '.buses.main.timing[0] | (.buckets | map(.[2]) | add) == .count' true
	assert_json drive-stats '.drives.x.counters.losses' 0
	assert_json scan . '[]'
	assert_json monitor '.drives | length' '2 2'
}

test_failures_take_one_line() {
	assert_one_line 1 "no drive 'z'; see .linmotctl list" linmotctl status z --json
	assert_one_line 1 "no drive ''" linmotctl status ''
	assert_one_line 1 "no drive 'a/\\\\x1b" linmotctl enable $'a/\e[2J\xff'
	assert_one_line 1 "no drive 'z'" linmotctl wait z
	assert_one_line 1 "no bus 'z'" linmotctl scan z
	assert_one_line 1 "no bus or drive 'z'" linmotctl stats z
	assert_one_line 1 'not a time' linmotctl wait --timeout 5
	assert_one_line 1 'cannot write the output' sh -c 'linmotctl list >/dev/full'
	DBUS_SYSTEM_BUS_ADDRESS=unix:path=/none assert_one_line 1 'cannot reach' linmotctl list
}

remote() {
	PATH=/tmp/mock:$PATH DBUS_SYSTEM_BUS_ADDRESS=unix:path=/none linmotctl --host "$@"
}

test_host_works_through_ssh() {
	assert_eq "$(remote operator@cell:2222 status y --json | json_field node)" 2
	assert_match "$(</tmp/mock/calls)" '-p 2222 -- operator@cell systemd-stdio-bridge'
	remote cell enable x
	remote cell home x
	remote cell move x 7mm
	assert_near "$(sim x show position_mm)" 7 0.001
	assert_match "$(remote cell param list x)" 13A6
	assert_one_line 1 "no drive 'z'" remote cell status z
}

test_a_move_stops_when_ssh_ends() {
	remote cell move x 100mm 0.01m/s 2>/tmp/error &
	sim x wait moving
	kill -KILL "$(pidof systemd-stdio-bridge)"
	wait $! && fail 'it ended well'
	assert_match "$(</tmp/error)" 'no connection to linmotd on cell'
	sim x wait moving=false --timeout=1s
	linmotctl disable x
}

test_an_unknown_host_is_named() {
	assert_fails 'Could not resolve.*no connection to linmotd on other' remote other list
	assert_one_line 1 'write --host' remote '' list
}

# waits_at DRIVE REGEX
waits_at() {
	(wait_for 10 step_is "$@") || fail "the step is: $(status_of "$1" step)"
	assert_eq "$(status_of "$1" online)" false
}

test_status_names_a_silent_drive() {
	sim y power-off
	waits_at y '^looking for node 2.*it went silent; check its supply'
	assert_one_line 1 'y is not online: looking for node 2' linmotctl wait --timeout 50ms
	assert_one_line 1 'y is not online: looking for node 2' linmotctl enable y
	assert_eq "$(status_of y position_mm)" null
	assert_eq "$(status_of x step)" ''
}

test_status_names_a_foreign_device() {
	sim y swap C1250 fast foreign
	sim y power-on
	waits_at y 'checking its identity: .*vendor'
}

test_status_names_a_slow_start() {
	sim y swap C1250 fast ready=3s
	waits_at y '^starting the cyclic exchange \(waiting for the NMT state ReadyToOperate\)'
	wait_online y
}

test_status_names_a_cut_cable() {
	ip link set plk0-sim down
	waits_at x '^waiting for bus main: plk0: .*no carrier; check'
	ip link delete plk0
	waits_at x '^waiting for bus main: plk0: the interface does not exist'
}

test_status_names_a_missing_module() {
	rmmod linmot
	waits_at x 'the kernel module is not loaded; run .modprobe linmot'
	linmotctl monitor --count 1 | grep '^bus main: the kernel module'
}

test_without_the_daemon() {
	stop_daemon
	assert_one_line 1 'linmotd is not running' linmotctl list
	assert_one_line 1 'linmotd is not running' linmotctl monitor
}

run_quick 'wrong_usage* help* *json* *silent*' "$@"
