#compdef getbased-mcp

local program=$words[1] curcontext=$curcontext context state state_descr line
local -A opt_args
local -a commands limits specs tools
local clients='(claude-code claude-desktop cline codex cursor gemini hermes openclaw opencode
	vscode windsurf zed)'
local sources='(getbased ursalock vault1984 agentkeys)'

commands=(
	'serve:speak MCP on stdin and stdout'
	'connect:store your credentials and register with an AI client'
	'disconnect:take our entry out of the config of a client'
	'mcp-config:print the entry for a client, to merge by hand'
	'install:copy this program to a lasting place'
	'doctor:check the set-up'
	'sections:show what is shared and what is withheld'
	'activity:show which client read how much, and when'
	'chart:draw markers over time into a file'
	'call:run one tool'
	'tools:list the tools and their arguments'
	'pair:pair this device with an AgentKeys owner'
	'hook:run as the hook of a client, for AgentKeys'
)
limits=(
	'--profile=[profile that this client reads]:profile id: '
	'--deny-sections=[withhold these sections]:sections: '
	'--allow-sections=[share only these sections]:sections: '
	'--allow-profiles=[share only these profiles]:profile ids: '
	'--deny-tools=[turn these tools off]:tools: '
	'--allow-services=[offer only these services]:services: '
	'--hide-secrets[withhold passwords and keys]'
	'--no-hide-secrets[undo --hide-secrets]'
	'--read-only[turn off every tool that writes]'
	'--no-read-only[undo --read-only]'
	'--calls-per-minute=[refuse calls beyond this many]:calls: '
)

_arguments -C '(- 1 *)--help[show the commands]' '(- 1 *)--version[show the version]' \
	'1: :->command' '*:: :->rest' && return
if [[ $state == command ]]; then
	_describe command commands
	return
fi

case $words[1] in
connect)
	specs=(
		'--setup=[setup code from the app, or - for stdin]:setup code: '
		"--source=[set up another source]:source:$sources"
		'--no-verify[do not fetch and decrypt first]'
		'--dry-run[show the change, and make none]'
		$limits "1:client:$clients"
	)
	;;
disconnect)
	specs=(
		'--forget[also remove the stored token and key]'
		"--source=[forget the secrets of this source instead]:source:$sources"
		'--profile=[forget only this profile]:profile id: '
		'--dry-run[show which files would change]'
		"1:client:$clients"
	)
	;;
mcp-config)
	specs=('--from-windows[for a client on Windows, from WSL]' $limits "1:client:$clients")
	;;
doctor | tools) specs=('--json[print JSON]') ;;
sections)
	specs=("--client=[as this client sees them]:client:$clients" '--profile=[of this profile]:id: ')
	;;
activity) specs=('--days=[only this many days]:days: ') ;;
chart)
	specs=('--out=[the HTML file to write]:file:_files' '--from=[only from this date]:date: '
		'--to=[only up to this date]:date: ' '--units=[convert to these units]:units:(us si)'
		'--profile=[of this profile]:profile id: ' '1:marker or topic: ')
	;;
pair)
	specs=('--broker=[address of the broker]:URL: ' '--memory=[address of the memory worker]:URL: '
		'--wait=[how long to wait for the owner]:seconds: ')
	;;
hook)
	specs=('--namespace=[for check, require this grant too]:namespace: '
		'--namespaces=[for memory, what to read]:namespaces: ' '1:hook:(check memory audit)')
	;;
call)
	# The program knows which tools the user's settings turn on.
	tools=(${(M)${(f)"$($program tools 2>/dev/null </dev/null)"}:#[a-z][a-z0-9_]##})
	specs=('--json[print the MCP result]' "1:tool:($tools)" '*:name=value: ')
	;;
esac
_arguments '(- *)--help[show how the command is used]' $specs
