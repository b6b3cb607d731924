# Completion of getbased-mcp for fish.

# __getbased_mcp_after 'COMMANDS' [ARGUMENT OF complete...]
function __getbased_mcp_after -a commands
    complete -c getbased-mcp -n "__fish_seen_subcommand_from $commands" $argv[2..-1]
end

function __getbased_mcp_command -a name summary
    complete -c getbased-mcp -n __fish_use_subcommand -a $name -d $summary
end

# The program knows which tools the user's settings turn on.
function __getbased_mcp_tools
    set -l words (commandline -opc)
    contains -- $words[-1] call --json
    and $words[1] tools 2>/dev/null </dev/null | string match -r '^[a-z][a-z0-9_]*$'
end

set -l clients 'claude-code claude-desktop cline codex cursor gemini hermes openclaw opencode' \
    'vscode windsurf zed'
set -l sources getbased ursalock vault1984 agentkeys

complete -c getbased-mcp -f
complete -c getbased-mcp -l help -d 'Show how it is used'
complete -c getbased-mcp -n __fish_use_subcommand -l version -d 'Show the version'

__getbased_mcp_command serve 'Speak MCP on stdin and stdout'
__getbased_mcp_command connect 'Store your credentials and register with an AI client'
__getbased_mcp_command disconnect 'Take our entry out of the config of a client'
__getbased_mcp_command mcp-config 'Print the entry for a client, to merge by hand'
__getbased_mcp_command install 'Copy this program to a lasting place'
__getbased_mcp_command doctor 'Check the set-up'
__getbased_mcp_command sections 'Show what is shared and what is withheld'
__getbased_mcp_command activity 'Show which client read how much, and when'
__getbased_mcp_command chart 'Draw markers over time into a file'
__getbased_mcp_command call 'Run one tool'
__getbased_mcp_command tools 'List the tools and their arguments'
__getbased_mcp_command pair 'Pair this device with an AgentKeys owner'
__getbased_mcp_command hook 'Run as the hook of a client, for AgentKeys'

__getbased_mcp_after 'connect disconnect mcp-config' -a "$clients"
__getbased_mcp_after connect -l setup -x -d 'Setup code from the app, or - for stdin'
__getbased_mcp_after 'connect disconnect' -l source -x -a "$sources" -d 'For another source'
__getbased_mcp_after connect -l no-verify -d 'Do not fetch and decrypt first'
__getbased_mcp_after 'connect disconnect' -l dry-run -d 'Show the change, and make none'
__getbased_mcp_after disconnect -l forget -d 'Also remove the stored token and key'
__getbased_mcp_after disconnect -l profile -x -d 'Forget only this profile'
__getbased_mcp_after mcp-config -l from-windows -d 'For a client on Windows, from WSL'

__getbased_mcp_after 'connect mcp-config sections' -l profile -x -d 'Profile to read'
__getbased_mcp_after 'connect mcp-config' -l deny-sections -x -d 'Withhold these sections'
__getbased_mcp_after 'connect mcp-config' -l allow-sections -x -d 'Share only these sections'
__getbased_mcp_after 'connect mcp-config' -l allow-profiles -x -d 'Share only these profiles'
__getbased_mcp_after 'connect mcp-config' -l deny-tools -x -d 'Turn these tools off'
__getbased_mcp_after 'connect mcp-config' -l allow-services -x -d 'Offer only these services'
__getbased_mcp_after 'connect mcp-config' -l hide-secrets -d 'Withhold passwords and keys'
__getbased_mcp_after 'connect mcp-config' -l no-hide-secrets -d 'Undo --hide-secrets'
__getbased_mcp_after 'connect mcp-config' -l read-only -d 'Turn off every tool that writes'
__getbased_mcp_after 'connect mcp-config' -l no-read-only -d 'Undo --read-only'
__getbased_mcp_after 'connect mcp-config' -l calls-per-minute -x -d 'Refuse calls beyond this many'

__getbased_mcp_after 'doctor call tools' -l json -d 'Print JSON'
__getbased_mcp_after sections -l client -x -a "$clients" -d 'As this client sees them'
__getbased_mcp_after activity -l days -x -d 'Only this many days'
__getbased_mcp_after chart -l out -r -F -d 'The HTML file to write'
__getbased_mcp_after chart -l from -x -d 'Only from this date'
__getbased_mcp_after chart -l to -x -d 'Only up to this date'
__getbased_mcp_after chart -l units -x -a 'us si' -d 'Convert to these units'
__getbased_mcp_after chart -l profile -x -d 'Of this profile'
__getbased_mcp_after pair -l broker -x -d 'Address of the broker'
__getbased_mcp_after pair -l memory -x -d 'Address of the memory worker'
__getbased_mcp_after pair -l wait -x -d 'Seconds to wait for the owner'
__getbased_mcp_after hook -a 'check memory audit'
__getbased_mcp_after hook -l namespace -x -d 'For check: require this grant too'
__getbased_mcp_after hook -l namespaces -x -d 'For memory: what to read'
__getbased_mcp_after call -a '(__getbased_mcp_tools)'

functions -e __getbased_mcp_after __getbased_mcp_command
