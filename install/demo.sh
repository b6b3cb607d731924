#!/usr/bin/env bash
# Shows the whole system on this computer, with fictional data and no account. Everything lives in
# a temporary folder, and goes when the demo ends. `install/install.sh demo` builds and runs it.
#
# usage: demo.sh BUILD_DIR [--keep]
set -euo pipefail

folder=
relay_pid=
bold=
plain=

fail() {
	printf 'Error: %s\n' "$*" >&2
	exit 1
}

heading() {
	printf '\n%s%s%s\n' "$bold" "$*" "$plain"
}

# Prints text indented and wrapped, without its blank lines.
show() {
	local line

	printf '%s\n' "$1" | fold -s -w 77 | while IFS= read -r line; do
		[[ -z $line ]] || printf '   %s\n' "${line% }"
	done
}

clean_up() {
	if [[ -n $relay_pid ]]; then
		kill "$relay_pid" 2>/dev/null || true
		wait "$relay_pid" || true
	fi
	[[ -z $folder ]] || rm -rf "$folder"
}

# Neither program may see the user's own settings, files or token.
isolate() {
	local name

	folder=$(mktemp -d "${TMPDIR:-/tmp}/getbased-demo.XXXXXX")
	folder=$(cd "$folder" && pwd)
	for name in ${!GETBASED_*} ${!CONTEXT_*} ${!AGENT_CONTEXT_*} ${!LENS_*} ${!URSALOCK_*} \
		${!VAULT1984_*} ${!XDG_*}; do
		unset "$name"
	done
	export HOME=$folder CONTEXT_DATA_DIR=$folder/relay
}

start_relay() {
	local listening='listening on (http://[0-9.:]+)'

	: >"$folder/relay.log"
	CONTEXT_PORT=0 "$relay" serve >>"$folder/relay.log" 2>&1 &
	relay_pid=$!
	until [[ $(<"$folder/relay.log") =~ $listening ]]; do
		kill -0 "$relay_pid" 2>/dev/null || fail "The relay did not start. $(<"$folder/relay.log")"
		sleep 0.05
	done
	export GETBASED_GATEWAY=${BASH_REMATCH[1]}
}

# Makes an owner and pushes the sample. Only the token and the context key are handed on.
push_sample() {
	local name value

	"$relay" owner add >"$folder/owner.env" 2>>"$folder/relay.log" ||
		fail "No owner could be made. $(<"$folder/relay.log")"
	"$relay" push --secrets "$folder/owner.env" "$sample" >/dev/null
	while IFS='=' read -r name value; do
		case $name in
		GETBASED_TOKEN | GETBASED_AGENT_CONTEXT_KEY) export "$name=$value" ;;
		esac
	done <"$folder/owner.env"
}

show_ciphertext() {
	local reply field='ciphertext\\":\\"([^\\]+)'

	reply=$(printf 'header = "Authorization: Bearer %s"\n' "$GETBASED_TOKEN" |
		curl --disable --config - --noproxy '*' --fail --silent --show-error \
			"$GETBASED_GATEWAY/api/context")
	[[ $reply =~ $field && $reply != *Ferritin:* ]] || fail "The relay did not return ciphertext."
	show "${BASH_REMATCH[1]:0:54}… (${#BASH_REMATCH[1]} characters)"
}

# call EXPECTED TOOL ARGUMENTS: starts getbased-mcp, speaks to it as an AI client does, and shows
# the tool's text. EXPECTED is "answer" or "error", and anything else ends the demo.
call() {
	local expected=$1 outcome=answer reply text field='"text":"(([^"\\]|\\.)*)"' quote='"'
	local readings=';\n  20' hello='"protocolVersion":"2025-06-18","capabilities":{}'
	hello+=',"clientInfo":{"name":"demo","version":"1"}'

	reply=$(printf '{"jsonrpc":"2.0",%s}\n' \
		'"id":1,"method":"initialize","params":{'"$hello"'}' \
		'"method":"notifications/initialized"' \
		'"id":2,"method":"tools/call","params":{"name":"'"$2"'","arguments":'"$3"'}' |
		"$mcp" | tail -n 1)
	[[ $reply != *'"isError":true'* ]] || outcome=error
	[[ $reply =~ $field && $outcome == "$expected" ]] ||
		fail "getbased-mcp should have given an $expected, and said: $reply"
	text=${BASH_REMATCH[1]//\\$quote/$quote}
	# For a small screen: no closing remarks on the profile, and readings on their own line.
	text=${text%%\\nProfile default*}
	show "$(printf '%b' "${text//; 20/$readings}")"
}

tour() {
	heading "1. Fictional lab results were sealed and pushed to a relay. It holds only this:"
	show_ciphertext

	heading '2. "How is my ferritin?" An AI client calls getbased_markers over MCP:'
	call answer getbased_markers '{"query":"ferritin"}'

	heading '3. "What is out of range?"'
	call answer getbased_markers '{"status":"flagged"}'

	heading "4. With the right token but a wrong key, nothing comes out:"
	GETBASED_AGENT_CONTEXT_KEY=$(head -c 32 /dev/urandom | base64) \
		call error getbased_markers '{"query":"ferritin"}'

	heading "5. Once the token is revoked, the very next call is refused:"
	"$relay" revoke --secrets "$folder/owner.env" >/dev/null
	call error getbased_markers '{"query":"ferritin"}'
}

stay_up() {
	push_sample
	heading "The relay stays up at $GETBASED_GATEWAY, with the sample under new keys."
	printf 'To try it, run this in another terminal.\n'
	printf 'For another client, change claude-code to its name, such as claude-desktop.\n\n'
	printf '   %q setup --secrets %q claude-code | %q connect --setup -\n\n' \
		"$relay" "$folder/owner.env" "$mcp"
	printf 'That replaces any getbased token stored on this computer. When you are done:\n\n'
	printf '   %q disconnect claude-code\n\n' "$mcp"
	echo "Then press Ctrl-C here, which stops the relay and deletes its data."
	trap 'exit 0' INT TERM
	wait "$relay_pid" || fail "The relay stopped. $(<"$folder/relay.log")"
}

case $#:${2-} in
1: | 2:--keep) ;;
*)
	echo "usage: $0 BUILD_DIR [--keep]" >&2
	exit 2
	;;
esac
[[ -x $1/getbased-mcp && -x $1/getbased-relay ]] ||
	fail "$1 does not hold getbased-mcp and getbased-relay. Run: install/install.sh demo"
command -v curl >/dev/null || fail "The demo needs curl. Install it, and run this again."

unset CDPATH
build=$(cd "$1" && pwd)
mcp=$build/getbased-mcp
relay=$build/getbased-relay
sample=$(cd "$(dirname "$0")/.." && pwd)/examples/sample-context.txt
if [[ -t 1 && -z ${NO_COLOR-} && ${TERM:-dumb} != dumb ]]; then
	bold=$'\033[1m' plain=$'\033[0m'
fi

trap clean_up EXIT
trap 'exit 1' HUP INT PIPE TERM
isolate
start_relay
push_sample
tour
if (($# == 2)); then
	stay_up
else
	heading "That is all; the relay and its data are gone again."
	echo "To try it in your own AI client, run: install/install.sh demo --keep"
fi
