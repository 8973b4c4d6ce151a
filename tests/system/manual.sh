#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The manual says what the programs do: its examples run, its links lead somewhere, and the manual
# pages match the help. docs/testing.md says which examples are run. A case is named after its page.
. "$(dirname "$0")/lib.sh"

readonly man=$LINMOT_TOP/docs/man
build=${LINMOT_BUILD:-$LINMOT_TOP/build}
shopt -s nullglob
pages=("$LINMOT_TOP"/*.md "$LINMOT_TOP"/docs/*.md)

# split_blocks PAGE FOLDER: each fenced block becomes a file, NUMBER.LANGUAGE.
split_blocks() {
	awk -v to="$2" '
	/^ *```/ { file = file ? "" : sprintf("%s/%04d.%s", to, NR, substr($1, 4)); next }
	file { sub(/^ +/, ""); print >file }' "$1"
}

# The lines of the shell blocks in FOLDER that call one of our programs.
commands_in() {
	cat /dev/null "$1"/*.sh | sed -E ':a; /\\$/ { N; s/\\\n//; ba }' |
		sed -nE '/--host/d; s/^ *(\$ )?(sudo )?((linmotctl|busctl|linmot-sim ctl) )/\3/p'
}

build_program() {
	cc -Wall -Werror -I"$LINMOT_TOP"/{libclient/include,kernel/uapi} -o "${1%.c}.program" "$1" \
		"$build/lib/liblinmot.a" -lm -lsystemd
}

# The files of tests/vm/demo.d whose drives or buses the text on standard input names.
buses_in() {
	local text bus

	text=$(cat)
	for bus in "$LINMOT_TOP"/tests/vm/demo.d/*.sh; do
		! grep -qwFf <(demo_names "$bus") <<<"$text" || echo "$SHARE/demo/${bus##*/}"
	done
}

demo_names() {
	sed -nE 's/^\[(drive|bus) (.*)\]$/\2/p' "$@"
}

# Each process is dear in the guest, so the host sorts the examples.
sort_examples() {
	local source

	commands_in "$1" >"$1/commands"
	grep -wFf "$SHARE/names" "$1/commands" >"$1/to-run" || true
	buses_in <"$1/to-run" >"$1/buses"
	for source in "$1"/*.c; do
		! grep -q '^int main' "$source" || build_program "$source"
	done
}

# The guest runs the demo with quick drives, and with no cycle under 2 ms.
host_setup() {
	local page dir

	[ -n "${LINMOT_NO_BUILD-}" ] || make -s -C "$LINMOT_TOP" all
	cp -r "$LINMOT_TOP/tests/vm/demo.d" "$SHARE/demo"
	sed -i -E '/^start_sim/s/ [a-z0-9]+:[^ ]+/&,fast/g; s/^cycle = ([0-9]+us|1ms)/cycle = 2ms/' \
		"$SHARE"/demo/*.sh
	demo_names "$SHARE"/demo/*.sh >"$SHARE/names"
	for page in "${pages[@]}"; do
		dir=$SHARE/$(basename "$page" .md)
		cp -r "$LINMOT_TOP/tests/samples" "$dir"
		split_blocks "$page" "$dir"
		sort_examples "$dir"
	done
}

# What may run until Ctrl-C gets that after a while.
run_command() {
	echo "\$ $1"
	if [[ $1 =~ ^linmotctl\ (monitor|record|jog|run)\  ]]; then
		timeout -s INT 10 bash -c "$1" || [ $? = 124 ]
	else
		eval "$1"
	fi </dev/null
}

run_examples() {
	local commands buses each

	cd "$SHARE/$1"
	mapfile -t commands <to-run
	mapfile -t buses <buses
	[ -s to-run ] || compgen -G '*.program' || fail 'no example names a drive of the demo'
	if [ ${#buses[@]} -gt 0 ]; then
		stop_all
		start_demo "${buses[@]}"
	fi
	for each in "${commands[@]}"; do
		run_command "$each"
	done
	for each in *.program; do
		stop_all
		start_demo "$SHARE/demo/powerlink.sh"
		"./$each" plk1
	done
}

# With no bus to reach, a command fails either at its usage or after it.
check_usage() {
	local command output

	cd "$SHARE/$1"
	while read -r command; do
		[[ $command = linmotctl* ]] || continue
		output=$(DBUS_SYSTEM_BUS_ADDRESS=unix:path=$SHARE/none timeout 1 bash -c "$command" \
			</dev/null 2>&1) || true
		! [[ $output =~ is\ no\ (command|option)|too\ (few|many)\ arg|(no|its)\ value\;|not\ found ]] ||
			fail "$command: $output"
	done < <(grep -vxFf to-run commands || true)
}

# A block without a bus continues the one before.
check_configurations() {
	local block

	for block in "$SHARE/$1"/*.ini; do
		! grep -qE '^\[(Unit|Service|Match|Link)\]' "$block" || continue
		! grep -q '^\[bus ' "$block" || : >"$SHARE/$1/conf"
		cat "$block" >>"$SHARE/$1/conf"
		linmotd --check "$SHARE/$1/conf"
	done
}

check_links() {
	local link file anchor

	while read -r link; do
		file=${link%%#*} anchor=${link#"$file"}
		file=${1%/*}/${file:-${1##*/}}
		[ -e "$file" ] || fail "no such file: $link"
		[ -z "$anchor" ] || sed -nE '/^#+ /{ s/^#+ //; s/[^[:alnum:] _-]//g; s/ /-/g; p }' "$file" |
			grep -ix -- "${anchor#\#}" || fail "no such heading: $link"
	done < <(grep -oP '\]\(\K(?!https?:)[^) ]+(?=\))' "$1")
}

# The pages that have a program, or a shell block with a command for a drive or bus of the demo.
runnable=$(awk -v names="$(demo_names "$LINMOT_TOP"/tests/vm/demo.d/*.sh)" '
	BEGIN { gsub(/\n/, "|", names) }
	/^ *```/ { block = block ? "" : $1; next }
	/^int main/ || block == "```sh" && /^ *(\$ )?(sudo )?(linmotctl|busctl) / && !/--host/ &&
		$0 " " ~ "[^a-z0-9_](" names ")[^a-z0-9_]" { print FILENAME }' "${pages[@]}")
for page in "${pages[@]}"; do
	name=${page##*/} name=${name%.md}
	if [[ $runnable = *"$page"* ]]; then
		eval "test_$name() { run_examples $name; }"
	fi
	eval "host_test_$name-text() {
		check_usage $name
		check_configurations $name
		check_links ${page@Q}
	}"
done

host_test_manual_pages_are_well_formed() {
	local file

	for file in "$man"/*.[0-9] "$build"/man/*; do
		assert_eq "$(groff -man -Tutf8 -ww -z "$file" 2>&1)" '' "what groff says of $file"
	done
}

host_test_linmotctl_page_has_the_commands() {
	"$man/update-commands" linmotctl <"$man/linmotctl.1" >"$SHARE/linmotctl.1"
	diff "$man/linmotctl.1" "$SHARE/linmotctl.1" || fail "run 'make man-update'"
}

rendered() {
	groff -man -Tascii -P-cbou -rLL=1000n -rHY=0 "$man/$1"
}

options_in() {
	grep -oE -- '--[a-z-]+' | sort -u
}

host_test_pages_have_the_options() {
	diff <(linmotd --help | options_in) <(rendered linmotd.8 | options_in)
	diff <(linmot-sim --help | options_in) <(rendered linmot-sim.1 | options_in)
	diff <(linmotctl --help | sed -n '/^Options:/,$p' | options_in) \
		<(rendered linmotctl.1 | sed -n '/^OPTIONS/,/^COMMANDS/p' | options_in)
}

host_test_simulator_page_has_every_word_of_the_syntax() {
	local page word

	page=$(rendered linmot-sim.1)
	# A text that explains starts in a column of its own.
	for word in $(linmot-sim --help | sed -nE '/^BUS/,$ { s/^.{9}//; s/(  |, and ).*//; p }' |
		grep -oE '\b[A-Za-z][A-Za-z0-9_-]+'); do
		grep -qw -- "$word" <<<"$page" || fail "linmot-sim.1 lacks '$word'"
	done
}

# The page is made from the tables of the docs. A numbered key counts once, without its number.
host_test_configuration_page_has_the_keys() {
	diff <(grep -rohP '_KEY\("\K[a-z][a-z0-9_]*?(?=[1-4]?", )' "$LINMOT_TOP/daemon" \
		--exclude=key.h | cat - <(printf '%s\n' bus protocol) | sort -u) \
		<(sed -n '/^\.TP/{ n; p }' "$build/man/linmotd.conf.5" |
			grep -oP '\\fB\K[a-z][a-z0-9_]*?(?=[1-4N]?\\fR)' | sort -u)
}

run_quick 'test_README test_commissioning *-text *page*' "$@"
