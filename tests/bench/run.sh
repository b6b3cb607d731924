#!/usr/bin/env bash
# Measures a release build beside a server on the official SDK and the floor that curl sets, and
# says whether each target holds. Run it on an idle machine.
#
# usage: tests/bench/run.sh [ROUNDS]
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/../prepare.sh"

folder=build-bench
rounds=${1:-30}
if (($# > 1)) || [[ ! $rounds =~ ^[1-9][0-9]*$ ]]; then
	echo "usage: $0 [ROUNDS]" >&2
	exit 2
fi

need_build_packages openssl curl
need_node_modules
build "$folder" -Dbuildtype=release -Dtests=disabled
read -ra libcurl < <(pkg-config --cflags --libs libcurl)
quietly "${CC:-cc}" -O2 -o "$folder/stopwatch" tests/bench/stopwatch.c
quietly "${CC:-cc}" -O2 -o "$folder/get" tests/bench/get.c "${libcurl[@]}"

step "Measuring"
GETBASED_TEST_BUILD=$PWD/$folder exec node tests/bench/main.mjs "$rounds"
