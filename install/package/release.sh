#!/usr/bin/env bash
# Builds getbased-mcp and getbased-relay with their libraries inside, for a machine that has no
# compiler, and prints the archive's path.
# It runs on Debian for x86-64; the macos target also on a Mac.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=install/package/release/sources.sh
. "$root/install/package/release/sources.sh"
# shellcheck source=install/package/release/libraries.sh
. "$root/install/package/release/libraries.sh"
# shellcheck source=install/package/release/toolchains.sh
. "$root/install/package/release/toolchains.sh"
# shellcheck source=install/package/debian.sh
. "$root/install/package/debian.sh"

usage() {
	cat >&2 <<END
Usage: $0 TARGET OUT
TARGET is linux-x64, linux-arm64, windows-x64 or macos. The archive goes into the folder OUT.
The libraries are kept in GETBASED_RELEASE_CACHE (default: ~/.cache/getbased-release).
END
	exit 2
}

need_tools() {
	if [[ $(uname -s) == Darwin && $target == macos ]]; then
		need brew "Install Homebrew, which brings Apple's compiler too."
		logged brew install autoconf automake cmake gnu-tar gpatch libtool meson ninja pkgconf tcl-tk@8
		# Debian's patches copy files in git's way, which needs GNU patch. SQLite's source is put
		# together by Tcl 8.
		PATH=$(brew --prefix gpatch)/libexec/gnubin:$(brew --prefix tcl-tk@8)/bin:$PATH
	elif [[ $(uname -sm) == 'Linux x86_64' ]]; then
		need_packages autoconf automake build-essential cmake debian-archive-keyring libtool meson \
			ninja-build pkg-config tcl xz-utils zip
	else
		fail "$target is built on Debian for x86-64."
	fi
}

# Installs the programs below $scratch/$platform.
build_programs() {
	local library build=$scratch/build-$platform

	for library in "${libraries[@]}"; do
		provide "$library"
	done
	step "Building the programs for $platform"
	write_cross_file
	logged meson setup --cross-file "$prefix/cross.ini" --buildtype=release --prefer-static \
		--prefix=/ -Dauto_features=disabled -Dagentkeys=enabled -Drelay=enabled "$build" "$root"
	logged ninja -C "$build" -j"$jobs"
	logged meson install -C "$build" --strip --destdir "$scratch/$platform"
}

add_licences() {
	local library file

	mkdir "$contents/licences"
	for library in "${libraries[@]}"; do
		unpack "$library"
		for file in COPYING COPYRIGHT LICENSE LICENSE.md LICENSE.txt License ''; do
			[[ ! -f $source/$file ]] || break
		done
		[[ $file ]] || fail "The source of $library has no licence that this script knows of."
		cp "$source/$file" "$contents/licences/$library.txt"
		pin_of "$library" | cut -d ' ' -f 1,2 >>"$contents/VERSIONS.txt"
	done
	if [[ $target == windows-x64 ]]; then
		cp /usr/share/doc/mingw-w64-common/copyright "$contents/licences/mingw-w64.txt"
		dpkg-query -W -f 'mingw-w64 ${Version}\n' mingw-w64-common >>"$contents/VERSIONS.txt"
	fi
	echo "Compiled by $("$CC" --version | sed -n 1p)" >>"$contents/VERSIONS.txt"
}

[[ $# == 2 && $2 != -* ]] || usage
target=$1 programs=(getbased-mcp getbased-relay)
case $target in
linux-x64 | linux-arm64 | macos) ;;
windows-x64) programs=(getbased-mcp.exe getbased-relay.exe getbased-relayw.exe) ;;
*) usage ;;
esac

open_cache
mkdir -p "$2"
out=$(cd "$2" && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)
start_work
contents=$scratch/getbased-mcp-$target
mkdir "$contents"
need_tools

if [[ $target == macos ]]; then
	for half in macos-x64 macos-arm64; do
		use_platform "$half"
		build_programs
	done
	for program in "${programs[@]}"; do
		join_for_macos "$contents/$program" "$scratch"/macos-{x64,arm64}/bin/"$program"
	done
else
	use_platform "$target"
	build_programs
	for program in "${programs[@]}"; do
		mv "$scratch/$target/bin/$program" "$contents/"
	done
fi
[[ $target == windows-x64 ]] || mv "$scratch/$platform/share" "$contents/"
echo "getbased-mcp $version" >"$contents/VERSIONS.txt"
add_licences

archive=$scratch/$(archive_of "$target")
case $archive in
*.zip) pack_zip "$contents" "$archive" ;;
*) pack_tar "$contents" "$archive" ;;
esac
add_to_release "$archive"
warn_if_behind "${libraries[@]}"
