# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Completion for bash. linmotctl itself lists what may follow; "/" in that list stands for files.

_linmotctl() {
	local current=${COMP_WORDS[COMP_CWORD]} word

	COMPREPLY=()
	# A key press must not log in to another host.
	[[ " ${COMP_WORDS[*]::COMP_CWORD}" != *' --host'* ]] || return 0
	while read -r word; do
		if [ "$word" = / ]; then
			compopt -o default
		elif [[ $word = "$current"* && ($word != -* || $current = -*) ]]; then
			COMPREPLY+=("$word")
		fi
	done < <(linmotctl --complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
}

complete -F _linmotctl linmotctl
