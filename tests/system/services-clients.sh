#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The services as their clients see them: several at once, foreign ones, terminals and odd strings.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/lib-services.sh"

readonly INTERFACES='Parameters Curves CommandTable System Backup Objects'

setup() {
	go_resident
	start_drive plk1 powerlink C1250
}

test_python_needs_only_the_xml() {
	sim error 3
	"$LINMOT_TOP/tests/system/services-client.py" "$LINMOT_TOP/dbus" plk1
	assert_no_violation
}

new_drive() {
	sim swap C1250 fast
	wait_for 10 has_left
	linmotctl wait plk1 --timeout 30s
}

# expect INTERFACE METHOD REGEX [ARGUMENT...]: with the signature that the XML gives.
expect() {
	local method signature='' xml

	IFS= read -rd '' xml <"$LINMOT_TOP/dbus/io.linmotd1.$1.xml" || true
	method=${xml#*<method name=\""$2"\"}
	method=${method%%<method *}
	while [[ $method =~ type=\"([^\"]*)\"\ direction=\"in\"(.*) ]]; do
		signature+=${BASH_REMATCH[1]}
		method=${BASH_REMATCH[2]}
	done
	assert_says '' busctl call -- io.linmotd1 /io/linmotd1/drive/plk1 "io.linmotd1.$1" "$2" \
		"$signature" "${@:4}"
	if [[ $method = *'name="job"'* ]]; then
		assert_match "$out" '^o "(.*)"$'
		assert_says '' busctl call io.linmotd1 "${BASH_REMATCH[1]}" io.linmotd1.Job Wait
	fi
	assert_match "$out" "$3"
	used+=("$1.$2")
}

# The "data" of the last reply, as busctl takes an array of bytes.
data_of_reply() {
	[[ $out =~ \"data\"\ ay\ ([0-9 ]+) ]]
	read -ra data <<<"${BASH_REMATCH[1]}"
}

test_busctl_needs_only_the_xml() {
	local used=() data interface line

	[ -n "${LINMOT_LONG-}" ] || skip 'it starts 60 processes, and runs with LINMOT_LONG=1'
	new_drive
	expect Parameters ListKnown '5030 "maximal_current" "s32" "A" 0.001 0'
	expect Parameters Write '^$' 0x13A6 2500 both
	expect Parameters Read '^x 2500$' 0x13A6 rom
	expect Parameters WriteMany '^$' 2 0x146E -1 0x146F 7 ram
	expect Parameters ReadMany '^ax 2 7 -1$' 2 0x146F 0x146E ram
	expect Parameters WriteString '^$' 0x3F2 left ram
	expect Parameters ReadString '^s "left"$' 0x3F2 ram
	expect Parameters ReadInfo '"default" x 8000' 0x13A6
	expect Parameters List 'a\(qqv\) 1 5030 271 x 2500$' true

	expect Curves Write '0$' 7 lift time 3000 4 0 -5 10 20
	expect Curves Modify '0$' 7 1 1 5
	expect Curves Read '"points" ai 4 0 5 10 20' 7
	expect Curves Export '"data"' 7 pvl
	data_of_reply
	expect Curves Import '"notes" as 0' 8 "${data[@]}" 1 name s copy
	expect Curves Delete '0$' 7
	expect Curves List 'a\(qssuu\) 1 8 "copy" "time" 3000 4$'
	expect Curves Save '"written" b true'

	expect CommandTable Write '^$' 3 out "$GO" 0
	expect CommandTable Read "\"out\" \"$GO\" 0" 3
	expect CommandTable Export '"data"'
	data_of_reply
	expect CommandTable Delete '^$' 3
	expect CommandTable List 'a\(qssq\) 0$'
	expect CommandTable Import '"notes" as 0' "${data[@]}"
	expect CommandTable List ' 1 3 "out" '
	expect CommandTable Save '"written" b true'

	expect Backup Create '"curves" u 1 "entries" u 1' 0
	data_of_reply
	expect System LoadDefaults '"kept"' mc
	expect Curves DeleteAll '^$'
	expect CommandTable DeleteAll '^$'
	expect Backup Restore '"differences" as 3 ' "${data[@]}" 0
	expect System StopSoftware '^$'
	expect System StartSoftware '^$'
	expect System Reset '0$'
	expect Backup Compare '"differences" as 0 ' "${data[@]}" 0

	sim error 0x64
	expect System ReadErrorLog ' 100 "mc" "Cfg Err: No Motor Defined" "[a-z]'
	expect System ReadTrees '"mc" 4612 3 0'
	expect Objects Write '^$' 0x6081 0 4 1 2 3 0
	expect Objects Read '^ay 4 1 2 3 0$' 0x6081 0

	for interface in $INTERFACES; do
		while read -r line; do
			[[ ! $line =~ \<method\ name=\"([A-Za-z]*) ]] ||
				assert_match " ${used[*]} " " $interface.${BASH_REMATCH[1]} "
		done <"$LINMOT_TOP/dbus/io.linmotd1.$interface.xml"
	done
	assert_no_violation
}

# at_once ARGUMENTS...: linmotctl with each string of them. All succeed, and print to /tmp/0 and on.
at_once() {
	local line pids=() pid

	for line; do
		# shellcheck disable=SC2086 # They are words.
		env linmotctl $line >/tmp/${#pids[@]} &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do
		wait "$pid"
	done
}

curves_at_once() {
	ramp 30 1 >/tmp/a.csv
	ramp 25 -2 >/tmp/b.csv
	put_curve 3 20 3
	at_once "curve put $drive 1 /tmp/a.csv" "curve put $drive 2 /tmp/b.csv" "curve get $drive 3"
	assert_prints "$(</tmp/2)" ramp 20 3
	assert_curve 1 30 1
	assert_curve 2 25 -2
	assert_no_violation
}

test_curve_transfers_never_cross() {
	linmotctl curve delete plk1 --all
	curves_at_once
}

# on_terminal COMMAND_LINE: with the standard input as what is typed.
on_terminal() {
	script -qec "$1" /dev/null
}

test_only_a_terminal_gets_progress_and_questions() {
	ramp 130 >/tmp/long.csv
	assert_says 'writing curve 4: 98%.*reading curve 4' \
		on_terminal 'linmotctl curve put plk1 4 /tmp/long.csv' </dev/null

	linmotctl table put plk1 1 "$GO"
	assert_refused 'command table of plk1\?.*nothing was changed' \
		on_terminal 'linmotctl table delete plk1 --all' <<<n
	assert_says '[1-9]' memory_of entries
	assert_prints '' linmotctl table delete plk1 --all <<<n
	assert_prints 0 memory_of entries
}

# Escape sequences, markup, a formula, separators, and bytes that are no UTF-8.
test_a_drive_with_hostile_strings() {
	local format words text

	new_drive
	sim param 0x3F3 0x4A325B1B
	sim param 0x3F4 0x22FF0A07
	sim param 0x3F5 0x0000819B
	sim error 0x70 $'\e]0;x\a<\xfe\xc3>'
	text=$(<"$SAMPLES/backup-1.pvl")
	replace 6D617845h 3E613C3Dh 5F656C70h 0A1B2C22h 76727543h FF272640h
	linmotctl curve put plk1 23 - <<<"$text"
	linmotctl table put plk1 - <<<"$text"

	cd "$SHARE"
	for format in txt --json; do
		# shellcheck disable=SC2086 # They are words.
		for words in 'param get plk1 user_comment' 'param info plk1 user_comment' \
			'log plk1' 'curve list plk1' 'table list plk1'; do
			linmotctl $words ${format/txt/} >"${words// /-}.${format#--}"
		done
	done
	linmotctl curve plot plk1 23 >plot.txt
	linmotctl curve plot plk1 23 plot.svg
	linmotctl backup plk1 backup.pvl
	linmotctl diff plk1 backup.pvl
}

host_test_hostile_strings_arrive_as_plain_text() {
	local name='=<a>",\x1b\x0a@&'\''ÿe' file

	cd "$SHARE"
	[ -e backup.pvl ] || skip 'it needs a_drive_with_hostile_strings'
	for file in *.txt *.json plot.svg backup.pvl; do
		iconv -f UTF-8 -t UTF-8 "$file" >/dev/null
		! LC_ALL=C.UTF-8 grep -n '[[:cntrl:]]' "$file" || fail "a control character in $file"
	done
	assert_eq "$(<param-get-plk1-user_comment.txt)" '\x1b[2J\x07\x0aÿ"›\x81'
	assert_eq "$(jq -r .value param-get-plk1-user_comment.json)" '\x1b[2J\x07\x0aÿ"›\x81'
	assert_eq "$(jq -r '.entries[0].text' log-plk1.json)" '\x1b]0;x\x07<þÃ>'
	assert_eq "$(jq -r '.[0].name' curve-list-plk1.json)" "$name"
	assert_eq "$(jq -r '.[2].name' table-list-plk1.json)" '\x1b[2J'
	assert_eq "$(grep ^@CurveName backup.pvl)" "@CurveName,\"'${name//\"/\"\"}\""
	assert_eq "$(python3 -c 'import sys, xml.etree.ElementTree as tree
print(tree.parse(sys.argv[1]).findtext("{*}text"))' plot.svg)" "plk1, curve 23 $name"
}

test_curve_transfers_never_cross_on_canopen() {
	start_drive co1 canopen E1100
	curves_at_once
}

# assert_only FILE COUNT VALUE: what `param get` printed for that many UPIDs.
assert_only() {
	local rows row

	mapfile -ts 1 rows <"$1"
	assert_eq ${#rows[@]} "$2" rows
	for row in "${rows[@]}"; do
		assert_match "$row" "^[^ ]+ +[^ ]+ +$3 "
	done
}

# A B1100 selects a UPID with one request, and reads or writes it with the next. Each UPID of
# `param get` is a call of its own, so the clients take turns.
test_clients_of_a_b1100_never_cross() {
	local reads=${LINMOT_READS:-80} positions='' currents='' value

	start_drive co2 canopen B1100,position=12.5
	for ((value = 0; value < reads; value++)); do
		positions+=' actual_position' currents+=' maximal_current'
	done
	at_once "param get co2 $positions" "param get co2 --rom $currents" &
	for ((value = 1000; value < 1000 + reads / 4; value++)); do
		linmotctl param set co2 maximal_current $value
		assert_says "^$value " linmotctl param get co2 maximal_current
	done
	wait $!
	assert_only /tmp/0 "$reads" 125000
	assert_only /tmp/1 "$reads" 8000
	assert_no_violation
}

test_a_missing_service_has_a_named_error() {
	assert_refused io.linmotd1.Error.NotSupported dbus-send --system --print-reply \
		--dest=io.linmotd1 /io/linmotd1/drive/co2 io.linmotd1.System.ReadErrorLog
}

run_tests "$@"
