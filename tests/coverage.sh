#!/usr/bin/env bash
# Runs every test on an instrumented build, and fails if under 90% of the lines in src/ ran.
set -euo pipefail

# shellcheck source=tests/suite.sh
. "$(dirname "$0")/suite.sh"

folder=build-coverage
profiles=$PWD/$folder/profiles
required=90

no_arguments "$@"
need_test_packages clang libclang-rt-dev llvm
# Landlock forbids the server to write its counts as it ends, and some tests end it by a signal.
# So every process counts straight into a file that it maps as it starts, which is what %c means.
counting="-fprofile-instr-generate=$profiles/%m%c.profraw"
CC=clang build "$folder" -Dbuildtype=debug -Dtests=enabled -Dc_link_args="'$counting'" \
	-Dc_args="'$counting' -fcoverage-mapping -fprofile-update=atomic \
		-mllvm -runtime-counter-relocation"
build_release

rm -rf "$profiles"
run_suite "$folder"

step "Lines covered"
quietly llvm-profdata merge -o "$folder/all.profdata" "$profiles"/*.profraw
programs=(-instr-profile="$folder/all.profdata" "$folder/getbased-mcp"
	-object "$folder/getbased-relay" -object "$folder/getbased-run")
llvm-cov show "${programs[@]}" src >"$folder/lines.txt"
llvm-cov export -summary-only -format=lcov "${programs[@]}" src |
	awk -F : -v required="$required" '
	$1 == "SF" { file = $0; sub(/.*\/src\//, "src/", file) }
	$1 == "LF" { lines = $2; all += lines }
	$1 == "LH" { ran += $2; if ($2 * 100 < lines * required) print "  " file ": " $2 " of " lines }
	END {
		printf "%d of %d lines in src/ ran: %.1f%%\n", ran, all, all ? 100 * ran / all : 0
		exit !(all > 0 && ran * 100 >= all * required)
	}' || fail "that is under $required%; $folder/lines.txt shows each line's count"
suite_passed || fail "some tests failed"
