#compdef getbased-mcp
# The words come from the program's own tables: src/cli/completions.c describes the lines. Only
# the command is passed on, never a setup code.

local command= previous=$words[CURRENT-1] after choice help has_operand=
local -a values flags operands

((CURRENT > 2)) && command=$words[2]
[[ $command == *[^a-z-]* ]] && return 1
if [[ $PREFIX == --*=* ]]; then
	previous=${PREFIX%%=*}
	compset -P '*='
fi
while IFS=$'\t' read -r after choice help; do
	if [[ $after != - ]]; then
		[[ $after == $previous ]] && values+=($choice)
	elif [[ $choice == -* ]]; then
		flags+=("$choice:$help")
	else
		operands+=("$choice${help:+:$help}")
		((${words[(ie)$choice]} < CURRENT)) && has_operand=1
	fi
done < <($words[1] completions -- "$command" 2>/dev/null </dev/null)

if [[ $values == FILE ]]; then
	_files
elif (($#values)); then
	[[ $values != - ]] && _describe value values
elif [[ $PREFIX == -* ]]; then
	_describe option flags
else
	[[ -z $has_operand ]] && _describe word operands
fi
