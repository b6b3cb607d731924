#!/usr/bin/env bash
# Builds the harnesses with libFuzzer, ASan and UBSan, and runs them one after another: briefly and
# from a fixed seed, or for a time from a random one. Name harnesses to run only those.
#
# usage: tests/fuzz/run.sh [--seconds N] [HARNESS...]
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/../prepare.sh"

folder=build-fuzz
limits=(-seed=1 -runs=10000)
corpus=$folder/brief-corpus

usage() {
	echo "usage: $0 [--seconds N] [HARNESS...], where a HARNESS is a folder in tests/fuzz/seeds" >&2
	exit 2
}

dictionary_of() {
	case $1 in
	config_*) echo config ;;
	context | scope | env_file) echo "$1" ;;
	service_*) echo service ;;
	*) echo json ;;
	esac
}

fuzz() {
	local name=$1 log=$folder/$1.log

	mkdir -p "$corpus/$name"
	if UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 "$folder/tests/fuzz/fuzz_$name" \
		"${limits[@]}" -max_len=4096 -timeout=20 -artifact_prefix="$folder/$name-" \
		-dict="tests/fuzz/dictionaries/$(dictionary_of "$name").dict" \
		"$corpus/$name" "tests/fuzz/seeds/$name" >"$log" 2>&1 </dev/null; then
		printf 'ok    %-14s %s\n' "$name" "$(tail -n 1 "$log")"
	else
		printf 'FAIL  %s\n' "$name"
		grep -v '^#[0-9]*	' "$log" | tail -n 60
		return 1
	fi
}

if [[ ${1-} == --seconds ]]; then
	[[ ${2-} =~ ^[1-9][0-9]*$ ]] || usage
	limits=(-max_total_time="$2")
	corpus=$folder/corpus # kept, so that the next run goes on from this one
	shift 2
fi
(($# > 0)) || set -- tests/fuzz/seeds/*
set -- "${@##*/}"
for name; do
	[[ -n $name && -d tests/fuzz/seeds/$name ]] || usage
done

need_build_packages clang libclang-rt-dev llvm
CC=clang BUILD_TARGETS=$(printf 'fuzz_%s ' "$@") build "$folder" -Dbuildtype=debug \
	-Doptimization=1 -Db_sanitize=address,undefined -Db_lundef=false -Dtests=enabled \
	-Dc_args=-fsanitize=fuzzer-no-link

step "Fuzzing"
rm -rf "$folder/brief-corpus"
failures=
for name; do
	fuzz "$name" || failures+=" $name"
done
[[ -z $failures ]] || fail "these harnesses found a fault:$failures"
