#!/usr/bin/env bash
# Builds a Claude Desktop bundle of getbased-mcp for this platform, and prints its path.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"

# The libraries that a desktop may lack. libcurl and OpenSSL stay the system's, which gets their
# security updates and knows its certificates.
libraries_on_linux() {
	ldd "$1" | sed -En 's/^\s*lib(cjson|sodium|utf8proc|yaml)\S* => (.*) \(0x.*/\2/p'
}

# Every library that is not Apple's.
libraries_on_darwin() {
	otool -L "$1" | sed -En 's|^[[:space:]]+(/.*) \(compatibility.*|\1|p' |
		sed -E '\,^/(usr/lib|System)/,d'
}

copy_libraries_of() {
	local library

	"libraries_on_$platform" "$1" | while read -r library; do
		[[ ! -e $bundle/server/lib/${library##*/} ]] || continue
		cp -L "$library" "$bundle/server/lib/"
		copy_libraries_of "$library"
	done
}

read_arguments "$@"
case $(uname -s) in
Linux) platform=linux library_path=LD_LIBRARY_PATH ;;
Darwin) platform=darwin library_path=DYLD_LIBRARY_PATH ;;
*) fail "A bundle can be built on Linux and macOS only." ;;
esac
PATH=$root/tests/node_modules/.bin:$PATH
need mcpb "Run \`npm ci --prefix tests --ignore-scripts\` in the checkout to get it."
build_and_stage

bundle=$scratch/bundle
mkdir -p "$bundle/server/lib"
cp "$stage/usr/bin/getbased-mcp" "$bundle/server/"
copy_libraries_of "$bundle/server/getbased-mcp"
sed -e "s/@VERSION@/$version/" -e "s/@PLATFORM@/$platform/" -e "s/@LIBRARY_PATH@/$library_path/" \
	"$root/install/package/manifest.json.in" >"$bundle/manifest.json"

package=$build/getbased-mcp-$version-$platform-$(uname -m).mcpb
logged mcpb validate "$bundle/manifest.json"
logged mcpb pack "$bundle" "$package"
echo "$package"
