# shellcheck shell=bash disable=SC2034
# Sourced by the package scripts. Each prints the paths of what it made, and only those, on stdout.

unset CDPATH
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" "$root/meson.build")
targets=(linux-x64 linux-arm64 macos windows-x64)

# The project's public address, such as https://github.com/OWNER/getbased-mcp. It has no default.
repository=${GETBASED_REPOSITORY-}

# Every date in a package is this one, so that the same source gives the same bytes. npm uses it too.
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-499162500}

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

	need meson "install/build.sh installs it, with all else that the build needs."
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

# pack_tar FOLDER FILE and pack_zip FOLDER FILE, where FILE is absolute. They leave out all that would
# differ between two builds: owners, times and the order of a folder's names.
pack_tar() {
	local tar=tar

	[[ $(uname -s) != Darwin ]] || tar=gtar
	(cd "$1" && LC_ALL=C && "$tar" --format=ustar --sort=name --mtime="@$SOURCE_DATE_EPOCH" --owner=0 \
		--group=0 --numeric-owner --mode=u+w,go=rX -cf - -- *) | gzip -9n >"$2"
}

pack_zip() {
	rm -f "$2"
	chmod -R u+w,go=rX "$1"
	find "$1" -exec perl -e 'utime $ENV{SOURCE_DATE_EPOCH}, $ENV{SOURCE_DATE_EPOCH}, @ARGV' {} +
	(cd "$1" && find . -type f | cut -c 3- | LC_ALL=C sort | TZ=UTC zip -q -X -@ "$2")
}

# Prints the name that the MCP registry knows the server by, or nothing if there is no address.
registry_name() {
	[[ $repository ]] || return 0
	[[ $repository =~ ^https://github\.com/([A-Za-z0-9-]+)/[A-Za-z0-9._-]+$ ]] ||
		fail "GETBASED_REPOSITORY must have the form https://github.com/OWNER/NAME."
	echo "io.github.${BASH_REMATCH[1]}/getbased-mcp"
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
