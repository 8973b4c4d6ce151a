#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The receive path and tshark must read the same from the captures in $LINMOT_CAPTURES/powerlink.
. "$(dirname "$0")/lib.sh"

fields=(frame.number epl.mtyp epl.src epl.dest epl.asnd.svid epl.pres.{stat,rd,size}
	epl.asnd.ires.{vendorid,productcode,revisionno,serialno,mtu,resptime} epl.asnd.sres.{stat,ec}
	epl.asnd.sdo.cmd.{response,abort,segmentation,command.id,segment.size} _ws.col.Info)

# What tests/fuzz/replay/powerlink.c should print, from tshark's fields.
expected() {
	tshark -r "$1" -T fields -E occurrence=f "${fields[@]/#/-e}" 2>/dev/null | awk -F '\t' '
	$2 == 4 && $3 < 240 { print $1, "pres", $3, $6, ($6 == "0xfd" && $7 ? $8 : 0), "whole" }
	$5 == "0x01" { print $1, "ident", $3, $9, $10, $11, $12, $13, $14 }
	$5 == "0x02" { print $1, "status", $3, $15, $16 }
	$5 != "0x05" { next }
	$3 == 240 && $17 == "0" && ($20 == 1 || $20 == 2) {
		print $1, "request", $4, "same"
		asked[$4] = 1
		size[$4] = 0
	}
	$3 < 240 && $17 == "1" && asked[$3] {
		if (!$18)
			size[$3] += $21 - ($19 == 1 ? 4 : 0)
		if ($19 == 1 || $19 == 2)
			next
		# The field of the abort code has only its first byte.
		code = $18 && match($22, /Abort:0x[0-9A-F]+/) ? substr($22, RSTART + 6, 10) : "0x00000000"
		print $1, "response", $3, ($18 ? "refused" : "done"), tolower(code), size[$3]
		asked[$3] = 0
	}'
}

host_test_real_nodes() {
	local replay=${LINMOT_BUILD:-$LINMOT_TOP/build}/fuzz/replay/powerlink capture

	[ -n "${LINMOT_CAPTURES-}" ] || skip "LINMOT_CAPTURES names no folder of captures"
	[ -n "${LINMOT_NO_BUILD-}" ] || make -s -C "$LINMOT_TOP" fuzz-programs TEST=kernel_powerlink
	for capture in "$LINMOT_CAPTURES"/powerlink/*.pcap*; do
		expected "$capture" >"$SHARE/expected"
		[ -s "$SHARE/expected" ] || fail "tshark finds no node's frame in $capture"
		editcap -F pcap "$capture" - | "$replay" | diff "$SHARE/expected" - | head -n 20
		note "${capture##*/}:$(awk '{ n[$2]++ } END { for (k in n) printf " %d %s", n[k], k }' \
			"$SHARE/expected")"
	done
}

run_tests "$@"
