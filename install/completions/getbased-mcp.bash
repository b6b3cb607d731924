# shellcheck shell=bash
# Completion of getbased-mcp for bash 3.2 and later.

_getbased_mcp_options() {
	local limits='--profile --deny-sections --allow-sections --allow-profiles --deny-tools
		--allow-services --hide-secrets --no-hide-secrets
		--read-only --no-read-only --calls-per-minute'

	case $1 in
	connect) echo "--setup --source --no-verify --dry-run $limits" ;;
	disconnect) echo --forget --source --profile --dry-run ;;
	mcp-config) echo "--from-windows $limits" ;;
	doctor | call | tools) echo --json ;;
	sections) echo --client --profile ;;
	activity) echo --days ;;
	pair) echo --broker --memory --wait ;;
	hook) echo --namespace --namespaces ;;
	chart) echo --out --from --to --units --profile ;;
	esac
	echo --help
}

# The program knows which tools the user's settings turn on.
_getbased_mcp_tools() {
	"$1" tools 2>/dev/null </dev/null | sed -n '/^[a-z][a-z0-9_]*$/p'
}

_getbased_mcp() {
	local word=$2 previous=$3 command=${COMP_WORDS[1]} choices='' choice
	local commands='serve connect disconnect mcp-config install doctor sections activity chart
		call tools pair hook'
	local clients='claude-code claude-desktop cline codex cursor gemini hermes openclaw opencode
		vscode windsurf zed'

	((COMP_CWORD > 1)) || command=
	[[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
	case $previous in
	--client) choices=$clients ;;
	--units) choices='us si' ;;
	--source) choices='getbased ursalock vault1984 agentkeys' ;;
	--setup | --profile | --deny-* | --allow-* | --calls-per-minute | --days) ;;
	--broker | --memory | --wait | --namespace*) ;;
	*)
		case $command:$word in
		:-*) choices='--help --version' ;;
		:* | help:*) choices=$commands ;;
		*:-*) choices=$(_getbased_mcp_options "$command") ;;
		connect:* | disconnect:* | mcp-config:*) choices=$clients ;;
		hook:*) choices='check memory audit' ;;
		call:*)
			[[ $previous != call && $previous != --json ]] || choices=$(_getbased_mcp_tools "$1")
			;;
		esac
		;;
	esac

	COMPREPLY=()
	for choice in $choices; do
		[[ $choice != "$word"* ]] || COMPREPLY+=("$choice")
	done
}

complete -F _getbased_mcp getbased-mcp
