# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The cache that all checkouts of a user share, and Debian packages unpacked into it.

readonly cache=${LINMOT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/linmot}
apt_options=(-o "APT::Sandbox::User=$(id -un)")
unset MAKEFLAGS MAKELEVEL O CC CFLAGS CPPFLAGS LDFLAGS

# cached NAME MESSAGE COMMAND...: prints the folder NAME, which the command fills the first time.
cached() {
	local dir=$cache/$1

	if [ ! -e "$dir/ready" ]; then
		mkdir -p "$cache"
		exec 9>"$dir.lock"
		flock 9
	fi
	if [ ! -e "$dir/ready" ]; then
		echo "$2 into $dir" >&2
		rm -rf "$dir"
		mkdir "$dir"
		cd "$dir" || exit
		"${@:3}" >&2
		touch ready
	fi
	echo "$dir"
}

# depends PACKAGE PATTERN: the packages that PACKAGE needs and whose names match.
depends() {
	LC_ALL=C apt-cache "${apt_options[@]}" depends "$1" | awk '$1 == "Depends:" { print $2 }' | grep -E "$2" || {
		echo "apt knows no package $1: this needs Debian 12, after 'apt-get update'" >&2
		return 1
	}
}

# contents PACKAGE: its files as a tar stream.
contents() {
	apt-get -qq "${apt_options[@]}" download "$1" >&2
	dpkg-deb --fsys-tarfile "$1"_*.deb
	rm "$1"_*.deb
}

fetch_headers() {
	local headers others package

	headers=$(depends "linux-headers-$1" '^linux-headers')
	others=$(depends "$headers" '^linux-(headers|kbuild)')
	for package in $headers $others; do
		contents "$package" | tar -x ./usr
	done
	sed -i "s|/usr/src|$PWD&|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build
}
