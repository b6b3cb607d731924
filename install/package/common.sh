# shellcheck shell=bash disable=SC2034
# Sourced by the package scripts. Each prints the paths of what it made, and only those, on stdout.

unset CDPATH
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" "$root/meson.build")
targets=(linux-x64 linux-arm64 macos windows-x64)

step() {
	printf '==> %s\n' "$*" >&2
}

fail() {
	printf 'Error: %s\n' "$*" >&2
	exit 1
}

# need PROGRAM "HOW TO GET IT"
need() {
	command -v "$1" >/dev/null || fail "$1 is missing. $2"
}

logged() {
	"$@" >>"$log" 2>&1 </dev/null || fail "${1##*/} ${2##*/} failed. The details are in $log"
}

# Sets $log, which stays if the script fails, and $scratch, a folder that goes when it ends.
start_work() {
	local temporary

	temporary=$(cd "${TMPDIR:-/tmp}" && pwd)
	log=$(mktemp "$temporary/getbased-package-log.XXXXXX")
	scratch=$(mktemp -d "$temporary/getbased-package.XXXXXX")
	trap '[[ $? != 0 && -s $log ]] || rm -f "$log"; rm -rf "$scratch"' EXIT
	umask 022
}

# --- Packages of a build against this system's libraries ---

# Takes the script's arguments and sets $build, the folder that also receives the package.
read_arguments() {
	if [[ $# -gt 1 || ${1-} == -* ]]; then
		echo "Usage: $0 [BUILD_FOLDER]   (default: build-package in the checkout)" >&2
		exit 2
	fi
	build=${1:-$root/build-package}
}

# Builds, and installs below $stage/usr.
build_and_stage() {
	local again=''

	need meson "install/install.sh installs it, with all else that the build needs."
	mkdir -p "$build"
	build=$(cd "$build" && pwd)
	start_work
	stage=$scratch/stage
	[[ ! -f $build/build.ninja ]] || again=--reconfigure
	logged meson setup $again --prefix=/usr --buildtype=release -Drelay=disabled "$build" "$root"
	logged meson install -C "$build" --strip --destdir "$stage"
}

# --- A release: the folder $out, with its SHA256SUMS ---

sha256() {
	if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -c 1-64
}

archive_of() {
	case $1 in
	windows-*) echo "getbased-mcp-$1.zip" ;;
	*) echo "getbased-mcp-$1.tar.gz" ;;
	esac
}

# Moves a file into the release, in place of any earlier one of its name.
add_to_release() {
	local name=${1##*/}

	touch "$out/SHA256SUMS"
	{
		awk -v name="$name" '$2 != name' "$out/SHA256SUMS"
		echo "$(sha256 <"$1")  $name"
	} | LC_ALL=C sort -k 2 >"$scratch/SHA256SUMS"
	mv -f "$1" "$scratch/SHA256SUMS" "$out/"
	echo "$out/$name"
}

# Checks every target's archive in a release, and unpacks it into $scratch/TARGET.
open_release() {
	local target archive

	[[ -f $1/SHA256SUMS ]] || fail "$1 has no SHA256SUMS. Fill it with install/package/release.sh."
	out=$(cd "$1" && pwd)
	start_work
	for target in "${targets[@]}"; do
		archive=$(archive_of "$target")
		[[ -f $out/$archive ]] ||
			fail "$archive is missing. Run install/package/release.sh $target $out"
		grep -qxF "$(sha256 <"$out/$archive")  $archive" "$out/SHA256SUMS" ||
			fail "$archive does not match its line in SHA256SUMS. Build it again."
		mkdir "$scratch/$target"
		case $archive in
		*.zip) logged unzip "$out/$archive" -d "$scratch/$target" ;;
		*) logged tar -xzf "$out/$archive" -C "$scratch/$target" ;;
		esac
		grep -qxF "getbased-mcp $version" "$scratch/$target/VERSIONS.txt" ||
			fail "$archive is not of version $version. Build it again."
	done
}
