#!/usr/bin/env bash
# Makes a Claude Desktop bundle of getbased-mcp, and prints its path.
#   mcpb.sh --from RELEASE_FOLDER   adds one for every system to a release
#   mcpb.sh [BUILD_FOLDER]          builds one for this system, against its libraries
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

# pack FILE SED_ARGUMENT..., which fill in the manifest.
pack() {
	sed -e "s/@VERSION@/$version/" "${@:2}" "$root/install/package/manifest.json.in" \
		>"$bundle/manifest.json"
	logged mcpb validate "$bundle/manifest.json"
	pack_zip "$bundle" "$1" # `mcpb pack` would stamp it with the present time.
}

# A manifest cannot choose by CPU, and Claude Desktop may unpack files without their executable
# bit, so on macOS and Linux it starts the program through sh.
bundle_release() {
	local target package

	open_release "$1"
	bundle=$scratch/bundle package=$scratch/getbased-mcp.mcpb
	mkdir -p "$bundle/server"
	for target in "${targets[@]}"; do
		rm -rf "$scratch/$target"/{share,getbased-relay*}
		mv "$scratch/$target" "$bundle/server/"
	done
	pack "$package" -e 's|@PROGRAM@|windows-x64/getbased-mcp.exe|' -e /@LIBRARY_PATH@/d \
		-e 's/@PLATFORMS@/"darwin", "linux", "win32"/'
	add_to_release "$package"
}

bundle_build() {
	local library_path package

	read_arguments "$@"
	case $(uname -s) in
	Linux) platform=linux library_path=LD_LIBRARY_PATH ;;
	Darwin) platform=darwin library_path=DYLD_LIBRARY_PATH ;;
	*) fail "A bundle can be built on Linux and macOS only." ;;
	esac
	build_and_stage
	bundle=$scratch/bundle package=$build/getbased-mcp-$version-$platform-$(uname -m).mcpb
	mkdir -p "$bundle/server/lib"
	cp "$stage/usr/bin/getbased-mcp" "$bundle/server/"
	copy_libraries_of "$bundle/server/getbased-mcp"
	pack "$package" -e s/@PROGRAM@/getbased-mcp/ -e "s/@LIBRARY_PATH@/$library_path/" \
		-e "s/@PLATFORMS@/\"$platform\"/" -e '/"platform_overrides"/,/^...},$/d'
	echo "$package"
}

PATH=$root/tests/node_modules/.bin:$PATH
need mcpb "Run \`npm ci --prefix tests --ignore-scripts\` in the checkout to get it."
if [[ $# == 2 && $1 == --from ]]; then bundle_release "$2"; else bundle_build "$@"; fi
