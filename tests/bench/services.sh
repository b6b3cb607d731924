#!/usr/bin/env bash
# Measures the scrubber, and what service_get adds to its two requests, and exits 1 if a target is
# missed. Run it on an idle machine.
set -euo pipefail

rounds=${1:-30}
if (($# > 1)) || [[ ! $rounds =~ ^[1-9][0-9]*$ ]]; then
	echo "usage: $0 [ROUNDS]" >&2
	exit 2
fi

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/../prepare.sh"

folder=build-bench
need_build_packages openssl
need_node_modules
BUILD_TARGETS='getbased-mcp scrub' build "$folder" -Dbuildtype=release -Dtests=disabled
read -ra libcurl < <(pkg-config --cflags --libs libcurl)
quietly "${CC:-cc}" -O2 -o "$folder/stopwatch" tests/bench/stopwatch.c
quietly "${CC:-cc}" -O2 -o "$folder/get" tests/bench/get.c "${libcurl[@]}"

step "Measuring"
GETBASED_TEST_BUILD=$PWD/$folder exec node tests/bench/services.mjs "$rounds"
