#!/usr/bin/env bash
# Installs what is missing, builds with ASan and UBSan, and runs every test.
# Name areas to run only those: tests/run.sh labs scope
# The last line counts single test cases. The exit status is 0 only if some ran and none failed.
set -euo pipefail

# shellcheck source=tests/suite.sh
. "$(dirname "$0")/suite.sh"

known=$(list_areas | xargs)
for area; do
	if [[ " $known " != *" $area "* ]]; then
		echo "usage: $0 [AREA...], where an AREA is one of: $known" >&2
		exit 2
	fi
done

# shellcheck disable=SC2119 # These tests need no packages but the usual ones.
need_test_packages
build build-test -Dbuildtype=debug -Db_sanitize=address,undefined -Db_lundef=false \
	-Dtests=enabled -Dwerror=true
if [[ " ${*:-proofs} " == *" proofs "* ]]; then
	build_release
fi
run_suite build-test "$@"
suite_passed
