#!/usr/bin/env bash
# Measures getbased-mcp beside a server on the official SDK and the floor that curl sets, and exits
# 1 if a target is missed. Run it on an idle machine. It measures a build against the system's
# libraries, or with --from the linux-x64 program of a release, whose targets are stricter.
set -euo pipefail

usage() {
	echo "usage: $0 [--from RELEASE_FOLDER] [ROUNDS]" >&2
	exit 2
}

kind=source
if [[ ${1-} == --from ]]; then
	[[ -f ${2-}/getbased-mcp-linux-x64.tar.gz ]] || usage
	kind=prebuilt archive=$(realpath "$2/getbased-mcp-linux-x64.tar.gz")
	shift 2
fi
rounds=${1:-30}
[[ $# -le 1 && $rounds =~ ^[1-9][0-9]*$ ]] || usage

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/../prepare.sh"

need_build_packages openssl curl
need_node_modules
if [[ $kind == prebuilt ]]; then
	folder=build-bench-prebuilt
	mkdir -p "$folder"
	tar -xzf "$archive" -C "$folder" getbased-mcp
else
	folder=build-bench
	build "$folder" -Dbuildtype=release -Dtests=disabled
fi
read -ra libcurl < <(pkg-config --cflags --libs libcurl)
quietly "${CC:-cc}" -O2 -o "$folder/stopwatch" tests/bench/stopwatch.c
quietly "${CC:-cc}" -O2 -o "$folder/get" tests/bench/get.c "${libcurl[@]}"

step "Measuring"
GETBASED_TEST_BUILD=$PWD/$folder exec node tests/bench/main.mjs "$rounds" "$kind"
