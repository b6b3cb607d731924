#!/usr/bin/env bash
# Makes a whole release in build-archives/, shows that a second build gives the same bytes, and tests
# it. It is slow, so .ci/run leaves it out. Given a folder, it only tests the release that is there.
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

# Builds again from a copy of the source, with libraries that were built at another time and place.
# Only a Mac makes the real archive for macOS, so that one is taken as it is.
check_same_bytes() {
	local copy target cache=${GETBASED_RELEASE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/getbased-release}

	step "Building the release a second time"
	copy=$(mktemp -d)
	tar -cf - --exclude='./build*' --exclude=./.git --exclude=node_modules . | tar -xmf - -C "$copy"
	ln -s "$PWD/tests/node_modules" "$copy/tests/"
	mkdir "$copy/release"
	cp "$release/getbased-mcp-macos.tar.gz" "$copy/release/"
	grep ' getbased-mcp-macos.tar.gz$' "$release/SHA256SUMS" >"$copy/release/SHA256SUMS"
	for target in linux-x64 linux-arm64 windows-x64; do
		TZ=Asia/Tokyo GETBASED_RELEASE_CACHE=$cache-second \
			"$copy/install/package/release.sh" "$target" "$copy/release" >/dev/null
	done
	TZ=Asia/Tokyo "$copy/install/package/assemble.sh" "$copy/release" >/dev/null
	diff "$release/SHA256SUMS" "$copy/release/SHA256SUMS" || fail "the second build, in $copy, differs"
	rm -rf "$copy"
	step "Both builds gave the same bytes"
}

need_test_packages llvm qemu-user strace
if [[ -z $given ]]; then
	rm -rf "$release"
	for target in linux-x64 linux-arm64 windows-x64 macos; do
		install/package/release.sh "$target" "$release"
	done
	install/package/assemble.sh "$release"
	check_same_bytes
fi

step "The smoke test"
node tests/native.mjs "$release" </dev/null

# The tests find the released programs where they would find a build.
rm -rf "$folder" && mkdir "$folder"
tar -xzf "$release/getbased-mcp-linux-x64.tar.gz" -C "$folder" getbased-mcp getbased-relay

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

quietly unzip -o "$release/getbased-mcp-windows-x64.zip" '*.exe' -d "$folder"
GETBASED_TEST_ARCHIVES=$release tests/windows.sh "$folder/getbased-mcp.exe"
