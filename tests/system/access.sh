#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Who may do what, and how much, with the daemon running as its unit has it. A loop stands in for
# udev, and tests/packaging has the real systemd. kernel-abi.sh has the module's own checks.
# shellcheck source=lib-daemon.sh
. "$(dirname "$0")/lib-daemon.sh"

readonly UNIT=$LINMOT_TOP/daemon/linmotd.service POLICY=/etc/dbus-1/system.d/io.linmotd1.conf
readonly REFUSED=io.linmotd1.Error.LimitExceeded

unit_key() {
	sed -n "s/^$1=//p" "$UNIT"
}

# rule_key KEY: what the udev rule assigns.
rule_key() {
	sed -nE "s/.* $1=\"([^\"]*)\".*/\1/p" "$LINMOT_TOP/udev/60-linmot.rules"
}

setup() {
	local capabilities

	two_drives 5ms
	# Some cases hold the daemon up while it owns y.
	set_key 'drive y' 'watchdog = 30s'
	ip link set plk0 down
	load_module
	start_dbus
	install -d -o linmot -g linmot /var/lib/linmot
	capabilities=$(unit_key AmbientCapabilities | sed 's/CAP_/,+/g; s/ //g' | tr '[:upper:]' '[:lower:]')
	(
		setsid setpriv --reuid "$(unit_key User)" --regid "$(unit_key Group)" --clear-groups \
			--no-new-privs --{bounding-set,inh-caps,ambient-caps}=-all"$capabilities" \
			linmotd --config "$CONFIG" </dev/null >>"$DAEMON_LOG" 2>&1 &
		echo $! >/run/rig/daemon.pid
	)
	wait_for 10 test -e /dev/linmot-y
	stat -c '%U %G %a' /dev/linmot-x >/run/rig/bare-mode
	chgrp "$(rule_key GROUP)" /dev/linmot-?
	chmod "$(rule_key MODE)" /dev/linmot-?
	wait_online
}

host_test_the_unit_is_hardened() {
	local rating

	sed -E 's|^(Exec[A-Za-z]*=).*|\1/bin/true|' "$UNIT" >"$SHARE/linmotd.service"
	rating=$(systemd-analyze security --offline=true "$SHARE/linmotd.service" 2>"$SHARE/warnings" |
		sed -nE 's/.*exposure level.*: ([0-9.]+) .*/\1/p')
	note "systemd-analyze security: $rating"
	assert_between "$rating" 0 2.5 'the exposure'
	assert_fails '' grep linmotd.service "$SHARE/warnings"
	assert_eq "$(unit_key CapabilityBoundingSet)" "$(unit_key AmbientCapabilities)"
}

test_the_daemon_has_its_own_user() {
	assert_eq "$(ps -o user= -p "$(daemon_pid)")" linmot
	assert_eq "$(</run/rig/bare-mode)" 'root root 600' 'a device without udev'
}

test_a_member_acts() {
	local verb

	for verb in 'enable x' 'home x' 'move x 5mm' 'param set x 0x13A6 3000' 'disable x' reload \
		'record x --cycles 3'; do
		# shellcheck disable=SC2086 # It is a list of words.
		as_user member linmotctl $verb
	done
	assert_near "$(sim x show position_mm)" 5 0.001
	as_user member first-move y
	assert_eq "$(sim y show homings)" 1
}

test_a_stranger_reads_the_status() {
	assert_eq "$(as_user stranger linmotctl status x --json | json_field position_mm)" 5
	as_user stranger linmotctl stats x
	assert_match "$(as_user stranger linmotctl monitor --count 1)" 'main +plk0 +running +5000 +[0-9]'
}

test_a_stranger_opens_no_device() {
	assert_one_line 1 'only members of the group linmot' as_user stranger linmotctl record x
	assert_fails 'Permission denied' as_user stranger first-move x
}

test_a_stranger_cannot_be_the_daemon() {
	local user

	for user in stranger member; do
		assert_one_line 1 'D-Bus denies the name' as_user $user linmotd --config "$CONFIG"
	done
	is_online x
}

# refuses_every_method REGEX: all of dbus/*.xml but those that read the status.
refuses_every_method() {
	local count=0 member path
	local send=(dbus-send --system --print-reply --dest=io.linmotd1)

	sim x mark
	while read -r member; do
		case $member in
		*.GetCounters | *.GetHistograms) continue ;;
		*.Manager.* | *.Group.*) path= ;;
		*.Bus.*) path=/bus/main ;;
		*.Job.*) path=/job/1 ;;
		*) path=/drive/x ;;
		esac
		echo "${send[*]} $ROOT$path $member"
		count=$((count + 1))
	done < <(awk -F '"' '/<interface / { name = $2 } /<method / { print name "." $2 }' \
		"$LINMOT_TOP"/dbus/*.xml) >/tmp/calls
	echo "${send[*]} $ROOT/drive/x org.freedesktop.DBus.Properties.Set" >>/tmp/calls
	as_user stranger sh /tmp/calls >/tmp/answers 2>&1 || true
	assert_between $count 40 1000 'the number of methods'
	assert_eq "$(grep -cE "$1" /tmp/answers)" $((count + 1)) 'the number of refusals'
	assert_eq "$(sim x show enable_requests service_requests | paste -sd ' ')" '0 0'
	assert_one_line 1 'only members of the group linmot' as_user stranger linmotctl enable x
}

test_the_broker_refuses_a_stranger() {
	refuses_every_method '^Error org.freedesktop.DBus.Error.AccessDenied'
}

# set_policy [SED-SCRIPT]: the shipped one, with that change.
set_policy() {
	sed "${1-}" "$LINMOT_TOP/dbus/io.linmotd1.conf" >$POLICY
	busctl call org.freedesktop.DBus / org.freedesktop.DBus ReloadConfig
}

test_so_does_the_daemon_if_the_policy_is_lax() {
	set_policy 's|<policy group="linmot">|<policy context="default">|'
	refuses_every_method '^Error io.linmotd1.Error.AccessDenied'
	set_policy
}

# send_and_leave USER METHOD: the client is gone before the daemon sees its call.
send_and_leave() {
	kill -STOP "$(daemon_pid)"
	as_user "$1" dbus-send --system --type=method_call --dest=io.linmotd1 "$ROOT/drive/y" \
		"io.linmotd1.Motion.$2"
	sleep 0.05
	kill -CONT "$(daemon_pid)"
}

shows() {
	[ "$(sim y show "$1")" = "$2" ]
}

test_a_member_need_not_wait_for_a_stop() {
	local method

	for method in Stop Abort Disable; do
		make_ready y
		linmotctl move y 100mm 0.001m/s 2>/dev/null &
		sim y wait moving
		send_and_leave member $method
		wait_for 5 shows moving false
		assert_fails '' wait $!
	done
	wait_for 5 shows enabled false
	sim y mark
	send_and_leave member Enable
	sleep 0.2
	assert_eq "$(sim y show enable_requests)" 0
}

dropped() {
	[ "$(grep -c 'Disable of .* was not carried out.* may let strangers in' "$DAEMON_LOG")" = "$1" ]
}

test_a_stranger_who_leaves_stops_nothing() {
	local allow='<policy context="default"><allow send_destination="io.linmotd1"' count=0 change

	linmotctl enable y
	send_and_leave stranger Disable
	for change in 's|<policy group="linmot">|<policy context="default">|' \
		"s|^<busconfig>|&$allow/></policy>|" \
		"s|^</busconfig>|$allow send_path=\"$ROOT/drive/y\" send_member=\"Disable\"/></policy>&|"; do
		set_policy "$change"
		send_and_leave stranger Disable
		wait_for 5 dropped $((++count))
	done
	set_policy
	shows enabled true
	linmotctl disable y
}

# outcome NAME FIELD: of /tmp/burst; the count is field 2, and the time in ms field 3.
outcome() {
	awk -v name="$1" -v field="$2" '$1 == name { value = $field } END { print value + 0 }' /tmp/burst
}

test_a_client_gets_a_share_of_a_drive() {
	sim x fault slow delay=100ms
	as_user member dbus-burst 1 100 x parameter | tee /tmp/burst
	sim x heal
	assert_eq "$(outcome 'done' 2) $(outcome $REFUSED 2)" '8 92'
	assert_between "$(outcome $REFUSED 3)" 0 $(($(outcome 'done' 3) / 8)) 'the last refusal, in ms'
}

test_a_user_leaves_room_for_others_and_for_a_stop() {
	make_ready x
	linmotctl move x 100mm 0.01m/s 2>/dev/null &
	sim x wait moving
	sim x fault slow delay=100ms
	as_user member dbus-burst 6 8 x parameter >/tmp/burst &
	sleep 0.3
	as_user member linmotctl stop x
	assert_eq "$(sim x show moving)" false
	as_user member linmotctl param get y 0x13A6
	# All that passed the load by. Another user's call takes its turn.
	[ ! -s /tmp/burst ]
	assert_eq "$(linmotctl param get x 0x13A6 --json | json_field value)" 3000
	wait $!
	sim x heal
	assert_eq "$(outcome 'done' 2) $(outcome $REFUSED 2)" '24 24'
	linmotctl disable x
}

test_jobs_count_too() {
	local job

	sim y fault slow delay=100ms
	as_user member dbus-burst 1 20 y job | tee /tmp/burst
	assert_eq "$(outcome 'done' 2) $(outcome $REFUSED 2)" '8 12'
	for job in $(busctl tree --list io.linmotd1 | grep /job/); do
		busctl call io.linmotd1 "$job" io.linmotd1.Job Cancel
	done
	sim y heal
	linmotctl param get y 0x13A6
}

test_a_call_has_a_greatest_size() {
	as_user member dbus-burst 1 1 x $((5 << 20)) | tee /tmp/burst
	assert_eq "$(outcome $REFUSED 2)" 1
	as_user member dbus-burst 1 1 x 1000 | tee /tmp/burst
	assert_eq "$(outcome $REFUSED 2)" 0
}

test_a_strangers_reads_are_rationed() {
	sleep 2
	as_user stranger dbus-burst 3 100 x read | tee /tmp/burst
	assert_between "$(outcome 'done' 2)" 200 $((201 + $(outcome 'done' 3) / 10)) 'the calls served'
	assert_between "$(outcome $REFUSED 2)" 1 100 'the calls refused'
	as_user member dbus-burst 3 100 x read | tee /tmp/burst
	assert_eq "$(outcome 'done' 2)" 300
	sleep 0.1
	as_user stranger linmotctl list
}

run_quick 'the_unit* the_daemon* a_member* a_stranger_[row]* the_broker* a_client*' "$@"
