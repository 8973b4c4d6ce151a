# SPDX-License-Identifier: GPL-2.0-or-later
# The rows that lib.sh writes, as bench.json.

def number: if . == "" then null else tonumber end;

def judge:
	(if .reference == null then .value
	 elif .reference.value == 0 then null
	 else .value / .reference.value end) as $figure
	| . + (if .reference then { ratio: $figure } else {} end)
	+ (if .limit == null then {}
	   elif $figure == null then { met: (.value == 0) }
	   else { met: ($figure <= .limit) } end);

{
	version: 1,
	results: [
		inputs | split("\t") | {
			case: .[0],
			machine: .[1],
			scale_percent: (.[2] | number),
			what: .[3],
			value: (.[4] | number),
			unit: .[5],
			reference: (if .[6] == "" then null else { what: .[6], value: (.[7] | number) } end),
			limit: (.[8] | number),
		} | judge
	],
}
