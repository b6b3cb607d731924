#!/usr/bin/env bash
# Installs what is missing, builds with ASan and UBSan, and runs every test.
# The last line counts single test cases. The exit status is 0 only if some ran and none failed.
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/prepare.sh"

folder=build-test
passed=0
failed=0
skipped=0

# A program that crashes, leaks or runs no case is a failure even if no case says so.
run_unit_program() {
	local program=$1 output status=0 good bad left_out

	output=$(CMOCKA_MESSAGE_OUTPUT=TAP UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
		"$program" 2>&1 </dev/null) || status=$?
	read -r good bad left_out < <(awk '
		/^(not )?ok [0-9]+.*# SKIP/ { left_out++; next }
		/^ok [0-9]/ { good++ }
		/^not ok [0-9]/ { bad++ }
		END { print good + 0, bad + 0, left_out + 0 }' <<<"$output")
	if ((bad == 0 && (status != 0 || good + left_out == 0))); then
		bad=1
	fi

	if ((bad == 0)); then
		printf 'ok    %s (%d)\n' "${program##*/}" "$good"
	else
		printf 'FAIL  %s, exit status %d\n%s\n' "${program##*/}" "$status" "$output"
	fi
	add_counts "$good" "$bad" "$left_out"
}

run_end_to_end() {
	local counts=$folder/end-to-end-counts status=0 good=0 bad=0 left_out=0

	rm -f "$counts"
	# The tests mostly wait on other processes, so there is room for one more file than cores.
	GETBASED_TEST_BUILD=$PWD/$folder node --test \
		--test-concurrency=$(($(getconf _NPROCESSORS_ONLN) + 1)) \
		--test-reporter=spec --test-reporter-destination=stdout \
		--test-reporter=./tests/e2e/support/count.mjs --test-reporter-destination="$counts" \
		tests/e2e/*.test.mjs </dev/null || status=$?
	if [[ -s $counts ]]; then
		read -r good bad left_out <"$counts"
	fi
	if ((bad == 0 && (status != 0 || good == 0))); then
		bad=1
	fi
	add_counts "$good" "$bad" "$left_out"
}

add_counts() {
	passed=$((passed + $1))
	failed=$((failed + $2))
	skipped=$((skipped + $3))
}

if (($# > 0)); then
	echo "usage: $0" >&2
	exit 2
fi

need_build_packages openssl curl git zip unzip dpkg-dev file zsh fish mandoc bsdutils
need_node_modules
build "$folder" -Dbuildtype=debug -Db_sanitize=address,undefined -Db_lundef=false \
	-Dtests=enabled -Dwerror=true

step "Unit tests"
for source in tests/unit/test_*.c; do
	run_unit_program "$folder/${source%.c}"
done

step "End-to-end tests"
run_end_to_end

echo
((skipped == 0)) || echo "Skipped here: $skipped"
echo "$passed passed, $failed failed"
((passed > 0 && failed == 0))
