# SPDX-License-Identifier: GPL-2.0-or-later
# bench.json as a Markdown table for each case.

def short: if . >= 100 then round else (. * 100 | round) / 100 end | tostring;

def amount($unit):
	if . == null then "not measured"
	elif $unit == "ns" then (. / 1000 | short) + " us"
	else short + (if $unit == "" then "" else " " + $unit end) end;

def row: .unit as $unit | [
	.what,
	(.value | amount($unit)),
	(if .reference then "\(.reference.what): \(.reference.value | amount($unit))" else "" end),
	(if .ratio then .ratio | short else "" end),
	(if .limit == null then ""
	 elif .reference then "at most \(.limit)"
	 else "at most " + (.limit | amount($unit)) end),
	(if .met == null then "" elif .met then "met" else "MISSED" end)
];

def table:
	(transpose | map(map(length) | max)) as $widths
	| [.[0], ($widths | map("-" * .))] + .[1:]
	| .[] | [to_entries[] | .value + (" " * ($widths[.key] - (.value | length)) // "")]
	| "| " + join(" | ") + " |";

.results | group_by(.case)[]
| "### \(.[0].case): \(.[0].machine)"
	+ (.[0].scale_percent | if . == 100 then "" else ", at \(.)% of the full size" end),
  "",
  ([["What", "Measured", "Reference", "Ratio", "Goal", "Result"]] + map(row) | table),
  ""
