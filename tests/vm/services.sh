# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Starts the parts of a running system inside a guest, for the demo and the system tests.
# All state is in files, so a part started in one shell can be stopped from another.

readonly CONFIG=/run/rig/linmotd.conf DAEMON_LOG=/run/rig/daemon.log SIM_LOG=/run/rig/sim.log

[ -z "${LINMOT_GUEST-}" ] || mkdir -p /run/rig

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

need_guest() {
	[ -n "${LINMOT_GUEST-}" ] || fail "${FUNCNAME[1]} would change the host: call it in a guest"
}

# wait_for SECONDS COMMAND...: repeats the command until it succeeds. Every try costs the host a
# process, so the pauses grow.
wait_for() {
	local limit_s=$1 waited_ms=0 pause_ms=10 pause

	shift
	until "$@"; do
		((waited_ms < limit_s * 1000)) || fail "not within $limit_s s: $*"
		printf -v pause '%d.%03d' $((pause_ms / 1000)) $((pause_ms % 1000))
		sleep "$pause"
		waited_ms=$((waited_ms + pause_ms))
		pause_ms=$((pause_ms + (pause_ms < 500 ? pause_ms / 2 : 0)))
	done
}

load_module() {
	need_guest
	[ ! -d /sys/module/linmot ] || return 0
	[ "$LINMOT_KERNEL" = uml ] || modprobe -a can can_raw can_dev
	insmod "$LINMOT_MODULE"
}

# add_veth NAME: a cable from NAME, for the master, to NAME-sim, whose IP stack stays silent.
add_veth() {
	need_guest
	ip link add "$1" type veth peer name "$1-sim"
	echo 1 >"/proc/sys/net/ipv6/conf/$1-sim/disable_ipv6"
	ip link set "$1-sim" up
	ip link set "$1" up
}

add_vcan() {
	need_guest
	ip link add "$1" up type vcan
}

# start_sim BUSTYPE IFACE [OPTION...] NAME:NODE:MODEL...
start_sim() {
	need_guest
	linmot-sim serve "$1" "$2" --background "${@:3}" >>$SIM_LOG 2>&1 ||
		fail "the simulator did not start: $(tail -n 3 $SIM_LOG)"
}

# The daemon's account, and two users: 'member' is in the group linmot and 'stranger' is not.
add_users() {
	need_guest
	! grep -q '^stranger:' /etc/passwd || return 0
	sed -i -E '/^(linmot|member):/d' /etc/passwd /etc/group
	printf '%s:x:%d:%d::/tmp:/bin/sh\n' linmot 60900 60900 member 60901 65534 \
		stranger 60902 65534 >>/etc/passwd
	echo linmot:x:60900:member >>/etc/group
}

# as_user NAME COMMAND...
as_user() {
	add_users
	setpriv --reuid "$1" --regid "$(id -g "$1")" --init-groups "${@:2}"
}

is_gone() {
	local state

	! read -r _ _ state _ 2>/dev/null <"/proc/$1/stat" || [ "$state" = Z ]
}

# stop_service NAME SIGNAL
stop_service() {
	local pid

	[ -e "/run/rig/$1.pid" ] || return 0
	pid=$(<"/run/rig/$1.pid")
	rm "/run/rig/$1.pid"
	kill -s "$2" "$pid" 2>/dev/null || return 0
	wait_for 30 is_gone "$pid"
}

# The system bus, with the project's own policy.
start_dbus() {
	[ ! -e /run/rig/dbus.pid ] || return 0
	add_users
	mkdir -p /run/dbus /etc/dbus-1/system.d
	cp "$LINMOT_TOP"/dbus/*.conf /etc/dbus-1/system.d/
	[ -s /etc/machine-id ] || dbus-uuidgen >/etc/machine-id
	dbus-daemon --system --fork --nopidfile --nosyslog --print-pid >/run/rig/dbus.pid
}

stop_dbus() {
	stop_service dbus TERM
}

# configure: appends standard input to the daemon's configuration.
configure() {
	cat >>$CONFIG
}

daemon_pid() {
	cat /run/rig/daemon.pid
}

daemon_answers() {
	! is_gone "$(</run/rig/daemon.pid)" || fail "the daemon ended: $(tail -n 5 $DAEMON_LOG)"
	linmotctl list >/dev/null 2>&1
}

# With the module and D-Bus, if they are not there yet.
start_daemon() {
	load_module
	start_dbus
	(
		setsid linmotd --config $CONFIG </dev/null >>$DAEMON_LOG 2>&1 &
		echo $! >/run/rig/daemon.pid
	)
	wait_for 30 daemon_answers
}

# stop_daemon [SIGNAL]
# shellcheck disable=SC2120
stop_daemon() {
	stop_service daemon "${1:-TERM}"
}

# stop_all: back to a guest with no daemon, configuration, simulator, module or link.
stop_all() {
	local pid link

	need_guest
	stop_daemon
	for pid in $(pidof linmot-sim); do
		kill "$pid"
		wait_for 10 is_gone "$pid"
	done
	for link in /sys/class/net/*/; do
		ip link delete "$(basename "$link")" 2>/dev/null || true
	done
	[ ! -d /sys/module/linmot ] || rmmod linmot
	rm -f $CONFIG $DAEMON_LOG $SIM_LOG
}

is_online() {
	[[ $(linmotctl status "$1" --json 2>&1) =~ \"online\":\ *true ]]
}

is_offline() {
	[[ $(linmotctl status "$1" --json 2>&1) =~ \"online\":\ *false ]]
}

wait_online() {
	linmotctl wait "$@" --timeout 30s || fail "$(tail -n 10 $DAEMON_LOG)"
}

# start_demo [BUS...]: the buses of tests/vm/demo.d, all by default, or files like them. Each sets up
# a link and a simulator, adds to the configuration and appends its drives' names to demo_drives.
# shellcheck disable=SC2120
start_demo() {
	local bus demo_drives=() dir=$LINMOT_TOP/tests/vm/demo.d

	[ $# -gt 0 ] || set -- "$dir"/*.sh
	for bus; do
		[[ $bus = /* ]] || bus=$dir/$bus.sh
		# shellcheck source=/dev/null
		. "$bus"
	done
	start_daemon
	wait_online "${demo_drives[@]}"
}
