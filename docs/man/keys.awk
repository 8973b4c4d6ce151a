# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: awk -f keys.awk PAGE.md... linmotd.conf.5.in
#
# Copies the manual page, and fills its section KEYS from those tables of the other pages whose
# first column is headed "Key", "Bus key" or "Drive key".

function roff(text)
{
	while (match(text, /\[[^]]*\]\([^)]*\)/)) {
		link = substr(text, RSTART + 1, RLENGTH - 1)
		sub(/\]\(.*/, "", link)
		text = substr(text, 1, RSTART - 1) link substr(text, RSTART + RLENGTH)
	}
	gsub(/\*\*/, "", text)
	gsub(/-/, "\\-", text)
	gsub(/×/, "x", text)
	while (sub(/`/, "\\fB", text))
		sub(/`/, "\\fR", text)
	gsub(/\001/, "|", text)
	return "\\&" text
}

function split_row(cells)
{
	gsub(/\\\|/, "\001")
	gsub(/^\| *| *\|$/, "")
	return split($0, cells, / *\| */)
}

FILENAME !~ /\.md$/ {
	print
	if ($0 == ".SH KEYS")
		printf "%s", keys
	next
}

/^```/ { fenced = !fenced }
fenced { next }
/^# / { title = substr($0, 3) }
/^##+ / { heading = $0; sub(/^#+ /, "", heading) }
!/^\|/ { columns = 0 }

/^\| (Bus k|Drive k|K)ey \|/ {
	columns = split_row(head)
	name = heading ~ /^`\[/ ? heading : title ": " (head[1] == "Key" ? heading : head[1] "s")
	gsub(/`/, "", name)
	if (name != last_name)
		keys = keys ".SS \"" name "\"\n"
	last_name = name
	next
}

# A row that only points to another page is left to that page.
columns && /^\| `/ && !/\| See \[[^]]*\]\([^)]*\) \|$/ {
	split_row(cell)
	keys = keys ".TP\n" roff(cell[1]) "\n"
	if (head[columns] == "Meaning")
		keys = keys roff(cell[columns]) ".\n"
	for (i = 2; i <= columns; i++)
		if (cell[i] != "" && head[i] != "Meaning")
			keys = keys head[i] ": " roff(cell[i]) ".\n"
}
