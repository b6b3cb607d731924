#!/usr/bin/env bash
# Installs what is missing, builds with ASan and UBSan, and runs every test.
# The last line counts single test cases. The exit status is 0 only if some ran and none failed.
set -euo pipefail

# shellcheck source=tests/suite.sh
. "$(dirname "$0")/suite.sh"

no_arguments "$@"
need_test_packages "$@"
build build-test -Dbuildtype=debug -Db_sanitize=address,undefined -Db_lundef=false \
	-Dtests=enabled -Dwerror=true
build_release
run_suite build-test
suite_passed
