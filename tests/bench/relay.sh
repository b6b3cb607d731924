#!/usr/bin/env bash
# Measures reads from a release build of getbased-relay with 1,000 and with 10,000 owners, and says
# whether each target holds. Run it on an idle Linux machine with 1 GB free in $TMPDIR.
#
# usage: tests/bench/relay.sh [SECONDS [OWNERS]]
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/../prepare.sh"

folder=build-bench
seconds=${1:-5}
owners=${2:-1000}
if (($# > 2)) || [[ ! "$seconds $owners" =~ ^[1-9][0-9]*\ [1-9][0-9]*$ ]]; then
	echo "usage: $0 [SECONDS [OWNERS]]" >&2
	exit 2
fi

need_build_packages wrk
need_node
build "$folder" -Dbuildtype=release -Dtests=disabled -Drelay=enabled

step "Measuring"
GETBASED_TEST_BUILD=$PWD/$folder exec node tests/bench/relay.mjs "$seconds" "$owners"
