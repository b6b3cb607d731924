# shellcheck shell=bash
# Sourced by the commands that run every test, each on a build of its own.

# shellcheck source=tests/prepare.sh
. "$(dirname "${BASH_SOURCE[0]}")/prepare.sh"

passed=0
failed=0
skipped=0

# A program that crashes, leaks or runs no case is a failure even if no case says so.
run_program() {
	local program=$1 output status=0 good bad left_out

	output=$(CMOCKA_MESSAGE_OUTPUT=TAP UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
		"$@" 2>&1 </dev/null) || status=$?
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

# run_end_to_end FOLDER FILE...
run_end_to_end() {
	local folder=$1 counts=$1/end-to-end-counts status=0 good=0 bad=0 left_out=0
	shift

	rm -f "$counts"
	# The tests mostly wait on other processes, so there is room for one more file than cores.
	GETBASED_TEST_BUILD=$PWD/$folder node --test \
		--test-concurrency=$(($(getconf _NPROCESSORS_ONLN) + 1)) \
		--test-reporter=spec --test-reporter-destination=stdout \
		--test-reporter=./tests/e2e/support/count.mjs --test-reporter-destination="$counts" \
		"$@" </dev/null || status=$?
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

need_test_packages() {
	need_build_packages openssl curl git zip unzip dpkg-dev file zsh fish mandoc bsdutils \
		chromium fonts-dejavu-core "$@"
	need_node_modules
}

# Each folder of end-to-end tests is an area, and so are the unit tests and the proofs.
list_areas() {
	echo unit proofs
	printf '%s\n' tests/e2e/*/*.test.mjs | cut -d/ -f3 | uniq
}

run_unit_tests() {
	local folder=$1 source seeds

	step "Unit tests"
	for source in tests/unit/test_*.c; do
		run_program "$folder/${source%.c}"
	done

	if [[ $(uname) == Linux ]]; then
		step "The fuzzers' seeds"
		for seeds in tests/fuzz/seeds/*; do
			run_program "$folder/tests/fuzz/fuzz_${seeds##*/}" "$seeds"/*
		done
	fi
}

# run_suite FOLDER [AREA...]. With no area it runs all. Its last line counts single test cases.
run_suite() {
	local folder=$1 area areas=("${@:2}") files=()
	shift

	(($# > 0)) || read -ra areas < <(list_areas | xargs)
	for area in "${areas[@]}"; do
		case $area in
		unit) run_unit_tests "$folder" ;;
		proofs) files+=(tests/proofs/*.test.mjs) ;;
		*) files+=("tests/e2e/$area"/*.test.mjs) ;;
		esac
	done
	if ((${#files[@]} > 0)); then
		step "End-to-end tests and proofs"
		run_end_to_end "$folder" "${files[@]}"
	fi

	echo
	((skipped == 0)) || echo "Skipped here: $skipped"
	echo "$passed passed, $failed failed"
}

suite_passed() {
	((passed > 0 && failed == 0))
}
