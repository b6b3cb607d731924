#!/usr/bin/env bash
# Makes a whole release in build-archives/ and tests it. It is slow, so .ci/run leaves it out.
# Given a folder, it tests the release that is there.
set -euo pipefail

if (($# > 1)) || [[ $# == 1 && ! -f $1/SHA256SUMS ]]; then
	echo "usage: $0 [RELEASE_FOLDER]" >&2
	exit 2
fi
given=${1:+$(realpath "$1")}

# shellcheck source=tests/suite.sh
. "$(dirname "$0")/suite.sh"

release=${given:-$PWD/build-archives}
folder=build-prebuilt

need_test_packages llvm qemu-user strace
if [[ -z $given ]]; then
	for target in linux-x64 linux-arm64 windows-x64 macos; do
		install/package/release.sh "$target" "$release"
	done
	install/package/mcpb.sh --from "$release"
	install/package/npm.sh "$release"
fi

# The tests find the released program beside a relay that is built as usual.
BUILD_TARGETS=getbased-relay build "$folder" -Drelay=enabled
tar -xzf "$release/getbased-mcp-linux-x64.tar.gz" -C "$folder" getbased-mcp

# Left out are the tests that never start this program.
files=(tests/release/*.test.mjs)
for file in tests/e2e/*/*.test.mjs; do
	case ${file#tests/e2e/} in
	layout/* | install/install* | install/package.* | install/package-release.*) ;;
	*) files+=("$file") ;;
	esac
done
step "Testing the archives, and linux-x64 with the end-to-end tests"
GETBASED_TEST_ARCHIVES=$release GETBASED_TEST_BUILD=$PWD/$folder \
	node --test --test-reporter=spec "${files[@]}" </dev/null

quietly unzip -o "$release/getbased-mcp-windows-x64.zip" getbased-mcp.exe -d "$folder"
tests/windows.sh "$folder/getbased-mcp.exe"
