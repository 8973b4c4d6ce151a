# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the tests and benchmarks of the CAN buses share.

bus_drives=() bus_lines=()

# add_drive NAME MODEL[,OPTION...] [KEY=VALUE...]: at the next address of the next start_bus.
add_drive() {
	local node=$((${#bus_drives[@]} + 1))

	bus_drives+=("$1:$node:$2,fast")
	bus_lines+=("[drive $1]" bus= "node=$node" "${@:3}")
}

# start_bus NAME PROTOCOL BITRATE CYCLE [KEY=VALUE...]: on the interface NAME. The simulator is there
# too, or on NAME-sim if that exists.
start_bus() {
	local far_end=$1-sim

	[ -e "/sys/class/net/$1" ] || add_vcan "$1"
	[ -e "/sys/class/net/$far_end" ] || far_end=$1
	start_sim "$2" "$far_end" "--bitrate=$3" --priority=78 "${bus_drives[@]}"
	printf '%s\n' "[bus $1]" "protocol=$2" "interface=$1" "bitrate=$3" "cycle=$4" "${@:5}" \
		"${bus_lines[@]/#bus=/bus=$1}" >>"$CONFIG"
	bus_drives=() bus_lines=()
}

# start_empty_bus PROTOCOL: can0, for use_drive.
start_empty_bus() {
	add_vcan can0
	printf '%s\n' '[bus can0]' "protocol=$1" interface=can0 cycle=20ms >"$CONFIG"
	start_daemon
}

# use_drive MODEL[,OPTION...] [KEY=VALUE...]: becomes the drive d at node 1, in place of the last.
use_drive() {
	local lines

	mapfile -t lines <"$CONFIG"
	if [ ${#lines[@]} -gt 4 ]; then
		printf '%s\n' "${lines[@]::4}" >"$CONFIG"
		linmotctl reload
		sim d quit
	fi
	start_sim "${lines[1]#protocol=}" can0 "d:1:$1,fast"
	printf '%s\n' '[drive d]' bus=can0 node=1 "${@:2}" >>"$CONFIG"
	linmotctl reload
	wait_online d
}

# use_ready_drive: as use_drive, and enables it. The simulator has it homed.
use_ready_drive() {
	use_drive "$1,homed" "${@:2}"
	linmotctl enable d
}

# assert_sim DRIVE KEY=VALUE...: as the drive sees it.
assert_sim() {
	sim "$1" wait "${@:2}" --timeout=1s
}

# assert_status DRIVE KEY=VALUE...: as the master sees it. An empty value says that it has none.
assert_status() {
	local status pair value

	status=$(linmotctl status "$1" --json)
	for pair in "${@:2}"; do
		[[ $status =~ \"${pair%%=*}\":\ *\"?([^\",[:space:]]*) ]] || true
		value=${BASH_REMATCH[1]-}
		assert_eq "${value#null}" "${pair#*=}" "${pair%%=*} of $1"
	done
}

# assert_parameter DRIVE UPID VALUE: in the drive's RAM.
assert_parameter() {
	assert_match "$(sim "$1" param "$2")" "\"ram\": *$3,"
}

# assert_kept_out DRIVE REGEX: the daemon says why, and the drive is not online.
assert_kept_out() {
	wait_for 15 logged "$1.*$2"
	is_offline "$1"
}

get_ready() {
	linmotctl enable "$1"
	linmotctl home "$1"
}

# assert_move DRIVE ASKED_MM REACHED_MM COMMAND [OPTION...]: COMMAND is the header's first three digits.
assert_move() {
	local said position_mm header violations

	said=$(linmotctl move "$1" "$2mm" "${@:5}" 2>&1) || fail "$said"
	if [ "$2" = "$3" ]; then
		assert_eq "$said" '' 'the message'
	else
		assert_match "$said" "rounded to $3 mm"
	fi
	read -r position_mm header violations < <(sim "$1" show position_mm command_header violations)
	printf -v said '%g mm by %03X' "$position_mm" $((header >> 4))
	assert_eq "$said" "$3 mm by $4" "the move of $1"
	((violations == 0)) || fail "$(sim "$1" show last_violation)"
}

# assert_refused DRIVE REGEX VERB ARGUMENT...: the drive gets no command.
assert_refused() {
	sim "$1" mark
	assert_fails "$2" linmotctl "$3" "$1" "${@:4}"
	assert_sim "$1" commands=0 travel_mm=0 enabled
}

# assert_in FILE FRAME...: candump logged a frame that starts so.
assert_in() {
	local log frame

	log=$(<"$1")
	for frame in "${@:2}"; do
		[[ $log = *" $frame"* ]] || fail "$frame was not on the bus"
	done
}

# start_dump FILE INTERFACE[,FILTER]
start_dump() {
	candump -D -L "$2" >"$1" &
	dump_pid=$!
	sleep 0.05
}

stop_dump() {
	kill "$dump_pid"
	wait "$dump_pid" || true
}
