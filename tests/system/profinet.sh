#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The PROFINET controller against simulated drives, and its frames under tshark and scapy.
. "$(dirname "$0")/lib.sh"

# Time-outs and repeats take much of the guest's time, which costs less in QEMU.
guest --kernel 6.12

readonly GSDML=$LINMOT_TOP/tests/sim/profinet/GSDML-linmot-sim.xml

setup() {
	add_veth pn0
	start_sim profinet pn0-sim x:1:E1250,fast
	write_config
	start_daemon
}

# write_config [BUS_KEY...]
write_config() {
	printf '%s\n' '[bus b]' protocol=profinet interface=pn0 cycle=8ms address=10.1.0.1/24 "$@" >$CONFIG
}

# add_drive NAME NODE [KEY=VALUE...]
add_drive() {
	local order=(parameter_order=not-reversed)

	[[ $* != *parameter_order* ]] || order=()
	printf '%s\n' "[drive $1]" bus=b "address=10.1.0.$2" "gsdml=$GSDML" "${order[@]}" "${@:3}" >>$CONFIG
}

# new_drive OPTIONS [DRIVE...]: an empty bus in the daemon, and a new drive x at its far end.
new_drive() {
	write_config
	linmotctl reload
	sim quit
	start_sim profinet pn0-sim "x:1:E1250,fast${1:+,$1}" "${@:2}"
	: >$DAEMON_LOG
}

# configure_x [KEY=VALUE...]
configure_x() {
	add_drive x 10 "$@"
	linmotctl reload
}

# begin OPTIONS [KEY=VALUE...]
begin() {
	new_drive "$1"
	configure_x "${@:2}"
}

sim() {
	linmot-sim ctl x "$@"
}

# await_log REGEX
await_log() {
	local tries=20

	until logged "$1"; do
		((tries--)) || fail "the daemon has not logged '$1'"
		sleep 0.4
	done
}

test_starts_moves_and_releases() {
	local capture status

	tcpdump -i pn0 -Z root -U --immediate-mode -w "$SHARE/start.pcap" not ip6 2>/dev/null &
	capture=$!
	wait_for 10 test -s "$SHARE/start.pcap"
	configure_x
	wait_online x
	assert_eq "$(first-move x)" 'at 50.000 mm'
	status=$(linmotctl status x)
	assert_match "$status" 'model: +E1250-PN.*serial: +SIM000186A1.*firmware: +V1\.0\.0'

	# The record is FA4Eh, and the default 7 of its one field.
	assert_eq "$(sim show position_mm ip test_record alarms_sent alarms_acknowledged)" \
		"50.0000 10.1.0.10 $((0xfa4e0007)) 2 2"
	write_config
	linmotctl reload
	sim wait bus_state=idle
	assert_eq "$(sim show error_code connections refusals violations)" '0 1 0 0'
	sleep 0.1
	kill $capture
	wait $capture
}

test_returns_after_power_cycle_and_pulled_cable() {
	begin homed
	wait_online x
	linmotctl enable x
	sim power-cycle
	sim wait operational
	wait_online x
	assert_eq "$(sim show enabled control_word)" 'false 62'

	linmotctl enable x
	sim fault unplug
	await_log 'x: lost: it went silent'
	sim wait bus_state=idle
	sim heal
	wait_online x
	assert_eq "$(sim show enabled error_code)" "false $((0xc3))"

	# The carrier is lost for less than the drive's watchdog time.
	linmotctl ack x
	sim mark
	ip -batch - <<<$'link set pn0 down\nlink set pn0 up'
	sim wait bus_losses=1 operational
	wait_online x
	assert_eq "$(sim show enable_requests travel_mm violations)" '0 0.0000 0'
}

test_drive_that_hears_nothing_says_so() {
	begin ''
	wait_online x
	sim fault lose in cyclic
	await_log 'x: lost: it ended the connection with the status CF81FD05h: its watchdog expired'
	sim heal
	wait_online x
}

# check_orders OPTIONS KEY=VALUE...: a position whose four bytes differ, there and back.
check_orders() {
	begin "homed,position=-1.2345,monitor1=0x1b8d,$1" read_upids=0x1b8d "${@:2}"
	wait_online x
	assert_match "$(linmotctl status x)" 'position_mm: +-1\.2345'
	linmotctl enable x
	linmotctl move x 12.3456mm
	assert_match "$(linmotctl record x --cycles 2)" $',12\\.3456,.*,123456\r?$'
	assert_match "$(linmotctl param get x actual_position)" '^123456 '
	assert_eq "$(sim show position_mm violations)" '12.3456 0'
}

tests_orders() {
	run_case little_endian check_orders byte-order=normal,word-order=normal,rpc-order=same \
		byte_order=not-reversed word_order=not-reversed
	run_case only_bytes_reversed check_orders word-order=normal,parameter-order=reversed \
		word_order=not-reversed parameter_order=reversed
	run_case only_words_reversed check_orders byte-order=normal,parameter-order=reversed \
		byte_order=not-reversed parameter_order=reversed rt_class=1
}

# check_refusal OPTIONS REGEX [KEY=VALUE...]: the drive never sees a control word but 0000h.
check_refusal() {
	local rows

	new_drive "$1"
	sim record start 5000
	configure_x "${@:3}"
	await_log "x: cannot start: .*$2"
	rows=$(sim record dump cycles)
	assert_match "$rows" ',cycle,0x....,0x0000,'
	[[ ! $rows =~ ,cycle,0x....,0x0*[1-9A-F] ]] || fail "it was sent a control word: $rows"
	assert_fails "$2" linmotctl enable x
}

tests_refusals() {
	run_case wrong_byte_order check_refusal byte-order=normal 'set byte_order = not-reversed'
	run_case wrong_byte_order_by_state_var check_refusal '' 'StateVar.*set byte_order = reversed' \
		byte_order=not-reversed modules=state_var
	run_case wrong_word_order check_refusal word-order=normal,position=0.0003 \
		'set word_order = not-reversed'
}

test_foreign_device_is_not_connected() {
	begin foreign
	await_log 'x: cannot start: .*the GSDML file is for 01CDh and FA4Eh'
	assert_eq "$(sim show connections ip)" '0 0.0.0.0'
}

test_wrong_word_order_that_shows_only_in_motion() {
	begin homed,word-order=normal
	wait_online x
	linmotctl enable x
	assert_fails . linmotctl move x 200mm
	await_log 'x: stopped: its position has the other word order'
	sim wait enabled=false moving=false
	assert_between "$(sim show position_mm)" 0 20 'the position at which it was stopped'
}

test_missing_module_is_named_and_released() {
	begin missing-slot=3
	await_log 'slot 3 \(state_var\) has no module'
	sim set missing-slot=0
	wait_online x
	assert_eq "$(sim show error_code bus_losses refusals violations)" '0 0 0 0'
}

test_alarms_and_diagnosis() {
	begin homed,diagnosis=high
	wait_online x
	sim error 0x0b
	sim wait alarms_acknowledged=1
	sim warn 0x0004
	sim wait alarms_acknowledged=2
	assert_match "$(linmotctl profinet diagnosis x)" 'warn word 0004h, error code 0Bh'
	sleep 0.6

	# Our two frames for this one are lost, so both ends have to repeat.
	sim fault lose in acyclic count=2
	sim set alarm=2
	sim wait alarms_acknowledged=3
	await_log 'x: reports alarm 0002h \(process\)'
	assert_eq "$(sim show connections violations)" '1 0'
}

test_next_daemon_adopts_the_connection() {
	begin ''
	wait_online x
	stop_daemon
	sim set alarm=2
	start_daemon
	wait_online x
	logged 'x: online, E1250-PN \(simulated\), adopted'
	sim wait alarms_acknowledged=2 --timeout=12s
	assert_match "$(linmotctl profinet diagnosis x)" 'warn word 0080h'
	assert_eq "$(sim show connections bus_losses violations)" '1 0 0'
}

test_lost_and_doubled_requests() {
	new_drive vlan=off
	write_config vlan=no
	sim fault lose out acyclic skip=2 every=3 count=2
	sim fault double in acyclic
	configure_x
	wait_online x
	sim heal
	assert_eq "$(sim show connections violations)" '1 0'
}

test_twin_is_not_started() {
	new_drive ''
	sim fault twin
	configure_x
	await_log 'x: two devices are called x, .* and '
	assert_eq "$(sim show connections)" 0
	sim heal
	wait_online x
}

test_commissioning() {
	local found mac

	new_drive '' y:2:E1450,fast
	configure_x
	wait_online x
	mac=$(linmot-sim ctl y show mac)
	found=$(linmotctl scan b)
	assert_match "$found" "E1450-PN.* $mac.station = y.# address = a free one in 10.1.0.0/24"
	[[ $found != *E1250* ]] || fail "the configured drive is listed: $found"

	assert_fails 'is called x already' linmotctl profinet name b y x
	assert_fails 'no station name' linmotctl profinet name b y Left_Axis
	assert_fails 'x, which is online' linmotctl profinet address b x 10.1.0.30/24
	assert_fails 'no device is called z' linmotctl profinet flash b z
	linmotctl profinet flash b y
	linmotctl profinet name b "$mac" left.axis
	linmotctl profinet address b left.axis 10.1.0.20/24
	linmot-sim ctl y power-cycle
	assert_eq "$(linmot-sim ctl y show station ip led_flashes)" 'left.axis 10.1.0.20 1'

	add_drive y 20 station=left.axis 'modules=config demand_current error_code'
	linmotctl reload
	wait_online y
	linmot-sim ctl y error 0x0b
	await_log 'y: error 0Bh'
	assert_eq "$(sim show connections bus_losses)" '1 0'
}

# fields FILTER FIELD...
fields() {
	tshark -r "$SHARE/start.pcap" -Y "$1" -T fields -E separator=/s "${@:2}" 2>/dev/null
}

host_test_tshark_decodes_the_start() {
	local faults info step

	faults=$(fields '_ws.malformed || _ws.expert.severity >= warning' -e frame.number)
	assert_eq "$faults" ''
	info=$(fields 'pn_dcp || dcerpc || pn_rt.frame_id == 0xfe01' -e _ws.col.Info)
	for step in 'Ident Req' 'Ident Ok' 'Set Req' 'Set Ok' 'Connect request' 'Connect response, OK' \
		'Write request' 'Write response, OK' 'Prm End.req' 'Prm End.rsp' \
		'Application Ready.req' 'Application Ready.rsp' 'Alarm Notification Low' \
		'Alarm Ack Low' 'Release request' 'Release response, OK'; do
		[[ $info = *"$step"* ]] || fail "no '$step' in its place in: $info"
		info=${info#*"$step"}
	done
	assert_match "$(fields 'pn_io.opnum == 0 && dcerpc.pkt_type == 0' \
		-epn_io.{send_clock_factor,reduction_ratio,data_hold_factor,frame_id})" \
		'^32,32 8,8 10,10 0x800a,0xffff'
	assert_eq "$(fields 'pn_rt.cycle_counter && pn_rt.frame_id != 0x800a' \
		-e vlan.priority -e pn_rt.ds -e pn_rt.transfer_status | sort -u)" '6 0x35 0'
}

host_test_scapy_decodes_the_start() {
	local read_by_scapy

	read_by_scapy=$(/usr/bin/python3 "$LINMOT_TOP/tests/system/profinet-scapy.py" "$SHARE/start.pcap")
	assert_eq "$(LC_ALL=C sort <<<"$read_by_scapy")" "$(printf '%s\n' \
		'ARBlockReq IOCRBlockReq ExpectedSubmoduleBlockReq AlarmCRBlockReq' \
		'ARBlockRes IOCRBlockRes AlarmCRBlockRes' IODControl{Req,Res} IODReadReq \
		'IODReadRes IM0Block' IODWrite{Req,Res} {Identify,Set}' '{Request,'Response Success'} \
		alarm cyclic)"
}

run_tests "$@"
