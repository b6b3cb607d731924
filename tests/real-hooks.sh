#!/usr/bin/env bash
# Optional, and not part of CI: runs the AgentKeys hooks under the real Claude Code, in a scratch
# home folder and a network that has only loopback, where the model and the servers are stand-ins.
#
#   tests/real-hooks.sh BUILD_FOLDER
#
# It needs Linux on x86-64, unshare(1) and ip(8), and shares its client with real-clients.sh.
set -euo pipefail

if (($# != 1)); then
	echo "usage: $0 BUILD_FOLDER" >&2
	exit 2
fi
GETBASED_TEST_BUILD=$(cd "$1" && pwd)
store=${GETBASED_TEST_CLIENTS:-/tmp/getbased-real-clients}/claude-code
package=@anthropic-ai/claude-code-linux-x64
export GETBASED_TEST_BUILD GETBASED_TEST_CLAUDE=$store/node_modules/$package/claude

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/prepare.sh"

need_node_modules
if [[ ! -e $store/installed ]]; then
	mkdir -p "$store"
	npm install --prefix "$store" --ignore-scripts --no-audit --no-fund --loglevel=error \
		"$package@2.1.353"
	touch "$store/installed"
fi
unshare --map-root-user --net sh -c 'ip link set lo up && exec node --test tests/real-hooks.mjs'
