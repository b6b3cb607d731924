#!/usr/bin/env bash
# Builds with ThreadSanitizer, and runs the tests in which threads work side by side.
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/prepare.sh"

folder=build-races
launcher=()

no_arguments "$@"
need_build_packages openssl
need_node_modules
build "$folder" -Dbuildtype=debug -Db_sanitize=thread -Db_lundef=false -Dtests=disabled

# ThreadSanitizer cannot start on kernels that randomise addresses more widely than it expects.
if setarch --addr-no-randomize true 2>/dev/null; then
	launcher=(setarch --addr-no-randomize)
fi

step "Looking for races"
GETBASED_TEST_BUILD=$PWD/$folder ${launcher[@]+"${launcher[@]}"} node --test --test-reporter=spec \
	tests/proofs/races.test.mjs tests/e2e/{mcp/concurrency,relay/storage,services/run}.test.mjs
