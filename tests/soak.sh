#!/usr/bin/env bash
# Makes 100,000 calls to one release build, and fails if its memory or descriptors grow.
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/prepare.sh"

no_arguments "$@"
need_build_packages openssl
need_node_modules
build_release

step "Soaking"
GETBASED_TEST_BUILD=$PWD/build-release exec node --test --test-reporter=spec tests/proofs/soak.mjs
