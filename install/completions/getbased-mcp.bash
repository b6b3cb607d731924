# shellcheck shell=bash
# Completion of getbased-mcp for bash 3.2 and later. The words come from the program's own tables:
# src/cli/completions.c describes the lines. Only the command is passed on, never a setup code.

_getbased_mcp() {
	local word=$2 previous=$3 command='' after choice is_value=''
	local -a values=() options=() operands=() choices

	((COMP_CWORD < 2)) || command=${COMP_WORDS[1]}
	[[ $command != *[!a-z-]* ]] || return
	[[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
	while IFS=$'\t' read -r after choice _; do
		if [[ $after != - ]]; then
			[[ $after != "$previous" ]] || is_value=1 values+=("$choice")
		elif [[ $choice == -* ]]; then
			options+=("$choice")
		else
			operands+=("$choice")
		fi
	done < <("$1" completions -- "$command" 2>/dev/null </dev/null)

	choices=("${operands[@]}")
	for choice in "${operands[@]}"; do
		[[ " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" $choice "* ]] || choices=()
	done
	[[ $word != -* ]] || choices=("${options[@]}")
	[[ -z $is_value ]] || choices=("${values[@]}")

	COMPREPLY=()
	for choice in "${choices[@]}"; do
		if [[ $choice == FILE ]]; then
			while read -r choice; do COMPREPLY+=("$choice"); done < <(compgen -f -- "$word")
		elif [[ $choice != - && $choice == "$word"* ]]; then
			COMPREPLY+=("$choice")
		fi
	done
}

complete -F _getbased_mcp getbased-mcp
