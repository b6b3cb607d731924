# shellcheck shell=bash
# Sourced by the package scripts, which share one release build of getbased-mcp.

unset CDPATH
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

fail() {
	printf 'Error: %s\n' "$*" >&2
	exit 1
}

# need PROGRAM "HOW TO GET IT"
need() {
	command -v "$1" >/dev/null || fail "$1 is missing. $2"
}

logged() {
	"$@" >>"$build/package.log" 2>&1 </dev/null ||
		fail "$1 $2 failed. The details are in $build/package.log"
}

# Takes the script's arguments and sets $build, the folder that also receives the package.
read_arguments() {
	if [[ $# -gt 1 || ${1-} == -* ]]; then
		echo "Usage: $0 [BUILD_FOLDER]   (default: build-package in the checkout)" >&2
		exit 2
	fi
	build=${1:-$root/build-package}
}

# Builds, sets $version, and installs below $stage/usr in a folder that goes when the script ends.
build_and_stage() {
	local again=''

	need meson "install/install.sh installs it, with all else that the build needs."
	mkdir -p "$build"
	build=$(cd "$build" && pwd)
	: >"$build/package.log"
	[[ ! -f $build/build.ninja ]] || again=--reconfigure
	logged meson setup $again --prefix=/usr --buildtype=release -Drelay=disabled "$build" "$root"

	umask 022
	scratch=$(mktemp -d "$build/package.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	stage=$scratch/stage
	logged meson install -C "$build" --strip --destdir "$stage"
	version=$("$stage/usr/bin/getbased-mcp" --version)
	version=${version##* }
}
