#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What `make install` leaves in a prefix is a working set, and `make uninstall` takes it away.
. "$(dirname "$0")/lib.sh"

# Debian 12's own kernel, which no other test boots.
guest --kernel 6.1

top_make() {
	local build=${LINMOT_BUILD:-$LINMOT_TOP/build}

	MAKEFLAGS='' make -s -C "$LINMOT_TOP" O="${build#"$LINMOT_TOP"/}" "$@"
}

package() {
	PKG_CONFIG_PATH=$SHARE/prefix/lib/pkgconfig pkg-config "$@" liblinmot
}

# shellcheck disable=SC2046 # pkg-config prints several words.
host_setup() {
	local example=$SHARE/prefix/share/doc/linmot/examples/first-move.c

	top_make install PREFIX="$SHARE/prefix"
	cc -o "$SHARE/shared" "$example" $(package --cflags --libs)
	cc -static -o "$SHARE/static" "$example" $(package --static --cflags --libs)
}

test_installed_programs_move_a_drive() {
	local program

	PATH=$SHARE/prefix/bin:$SHARE/prefix/sbin:/usr/sbin:/usr/bin:/sbin:/bin
	add_veth eth0
	start_sim powerlink eth0-sim shared:1:C1250,fast static:2:C1250,fast
	cp "$SHARE/prefix/etc/linmot/linmotd.conf" "$CONFIG"
	printf '[bus line]\nprotocol = powerlink\ninterface = eth0\ncycle = 4ms\n' | configure
	printf '[drive %s]\nbus = line\nnode = %d\n' shared 1 static 2 | configure
	start_daemon
	wait_online shared static
	for program in shared static; do
		LD_LIBRARY_PATH=$SHARE/prefix/lib "$SHARE/$program" $program
		assert_near "$(linmot-sim ctl $program show position_mm)" 50 0.1
	done
}

# complete_line WORD...: what bash offers for the last word.
complete_line() {
	local COMP_WORDS=(linmotctl "$@") COMP_CWORD=$# COMPREPLY

	compopt() { COMPREPLY+=(FILES); }
	_linmotctl
	echo "${COMPREPLY[*]}"
}

test_bash_completes_commands_options_and_drives() {
	# shellcheck source=/dev/null
	. "$SHARE/prefix/share/bash-completion/completions/linmotctl"
	assert_eq "$(complete_line doc)" doctor
	assert_eq "$(complete_line param ge)" get
	assert_eq "$(complete_line status '')" 'shared static'
	assert_eq "$(complete_line wait --t)" --timeout
	assert_eq "$(complete_line restore shared '')" FILES
	assert_eq "$(complete_line --host elsewhere.invalid status '')" ''
}

# shellcheck disable=SC2046
host_test_each_header_compiles_alone_as_c99_and_cxx() {
	local headers=("$SHARE"/prefix/include/{linmot.h,linux/*.h}) compiler

	for compiler in 'cc -x c -std=c99' 'c++ -x c++ -std=c++11'; do
		$compiler -Wall -Wextra -Werror -fsyntax-only $(package --cflags) "${headers[@]}"
	done
	printf '#include <linmot.h>\nint main() { linmot_axis_close(nullptr); }\n' |
		c++ -x c++ -o "$SHARE/cxx" - $(package --cflags --libs)
}

host_test_the_library_is_versioned_and_exports_its_own_names_only() {
	local library=$SHARE/prefix/lib/liblinmot.so shared static

	shared=$(nm -D --defined-only "$library")
	static=$(nm -g --defined-only "${library%so}a")
	assert_match "$(readelf -d "$library")" 'SONAME.*\[liblinmot\.so\.1\]'
	assert_eq "$(grep -vE ' (linmot_\w+@@)?LINMOT_[0-9.]+$' <<<"$shared")" ''
	assert_eq "$(grep -E '^[0-9a-f]+ ' <<<"$static" | grep -v ' linmot_')" ''
}

host_test_no_placeholder_is_left() {
	assert_eq "$(grep -rIE '@(VERSION|PREFIX|[a-z]+dir)@' "$SHARE/prefix")" ''
}

host_test_staging_and_uninstalling_spare_an_edited_configuration() {
	local stage="$SHARE/a stage"

	top_make install PREFIX=/usr DESTDIR="$stage"
	assert_eq "$(grep -rlF "$stage" "$stage")" '' 'the files that name the staging folder'
	grep -q '^ExecStart=/usr/sbin/linmotd' "$stage/usr/lib/systemd/system/linmotd.service"
	echo '; mine' >>"$stage/etc/linmot/linmotd.conf"
	top_make install PREFIX=/usr DESTDIR="$stage"
	top_make uninstall PREFIX=/usr DESTDIR="$stage"
	assert_eq "$(find "$stage" ! -type d)" "$stage/etc/linmot/linmotd.conf"
	assert_eq "$(tail -n 1 "$stage/etc/linmot/linmotd.conf")" '; mine'
}

host_test_uninstall_leaves_no_file() {
	top_make uninstall PREFIX="$SHARE/prefix"
	assert_eq "$(find "$SHARE/prefix" -mindepth 1 ! -type d -o -name '*linmot*')" ''
}

run_tests "$@"
