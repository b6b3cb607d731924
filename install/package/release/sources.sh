# shellcheck shell=bash disable=SC2154
# Sourced by release.sh and pins.sh: fetches, checks and unpacks what sources.txt pins.

pins=$root/install/package/release/sources.txt

pin_of() {
	grep "^$1 " "$pins"
}

pinned_packages() {
	sed -e '/^#/d' -e 's/ .*//' "$pins"
}

# Sets $cache, the folder that keeps the sources and the built libraries between releases.
open_cache() {
	cache=${GETBASED_RELEASE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/getbased-release}
	mkdir -p "$cache/downloads"
	cache=$(cd "$cache" && pwd)
	[[ $cache != *[!A-Za-z0-9/._-]* ]] ||
		fail "The libraries cannot be built in $cache. Give GETBASED_RELEASE_CACHE a plainer path."
}

# with_own_lists apt-get|apt-cache ARGUMENT... leaves the system's lists of packages alone. A named
# mirror may be a snapshot, whose lists have expired.
with_own_lists() {
	"$1" -o "Dir::Etc::SourceList=$cache/apt/sources.list" -o Dir::Etc::SourceParts=- \
		-o "Dir::State::Lists=$cache/apt/lists" -o "Dir::Cache=$cache/apt/cache" \
		-o "Acquire::Check-Valid-Until=$([[ ${DEBIAN_MIRROR-} ]] && echo false || echo true)" "${@:2}"
}

system_mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' "Label: $1" | sed -n 1p
}

# Fetches Debian's lists of source packages, once a run. The mirrors are those of this system's apt,
# unless DEBIAN_MIRROR and DEBIAN_SECURITY_MIRROR name others, such as dated snapshots.
update_lists() {
	local entry='deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'
	local mirror security suite

	[[ -z ${lists_are_fresh-} ]] || return 0
	need apt-get "Run 'install/package/pins.sh fetch' on Debian, and copy $cache/downloads from there."
	mirror=${DEBIAN_MIRROR:-$(system_mirror Debian)}
	security=${DEBIAN_SECURITY_MIRROR:-$(system_mirror Debian-Security)}
	[[ -n $mirror && -n $security ]] || fail "apt knows no Debian mirror. Run apt-get update, or" \
		"name the mirrors in DEBIAN_MIRROR and DEBIAN_SECURITY_MIRROR."
	mkdir -p "$cache/apt/lists/partial" "$cache/apt/cache"
	awk '!/^#/ && !seen[$6]++ { print $6 }' "$pins" | while read -r suite; do
		echo "$entry $mirror $suite main"
		echo "$entry $security $suite-security main"
	done >"$cache/apt/sources.list"
	logged with_own_lists apt-get update
	lists_are_fresh=yes
}

# Prints the versions of a pinned package that are newer than its pin, the newest first.
newer_versions() {
	local version suite candidate

	read -r _ version _ _ _ suite <<<"$(pin_of "$1")"
	with_own_lists apt-cache madison "$1" |
		awk -v list=" $suite(-security)?/main Sources" '$0 ~ list { print $3 }' | sort -urV |
		while read -r candidate; do
			! dpkg --compare-versions "$candidate" gt "$version" || echo "$candidate"
		done
}

# warn_if_behind PACKAGE... A Mac has no apt to ask, so the release's other targets warn for it.
warn_if_behind() {
	local package newest

	command -v apt-get >/dev/null || return 0
	if ! (update_lists) 2>/dev/null; then
		echo "Warning: Debian could not be asked whether the pinned libraries have security updates." >&2
		return
	fi
	for package; do
		newest=$(newer_versions "$package" | sed -n 1p)
		[[ -z $newest ]] || echo "Warning: $package is pinned at $(pin_of "$package" | cut -d ' ' -f 2)," \
			"and Debian has updated it to $newest. Run install/package/pins.sh update." >&2
	done
}

# download PACKAGE VERSION, into the cache. apt checks the files against Debian's signed lists.
download() {
	(cd "$cache/downloads" &&
		with_own_lists apt-get source --download-only --only-source "$1=$2" >>"$log" 2>&1 </dev/null)
}

is_downloaded() {
	[[ -f $cache/downloads/$1 && $(sha256 <"$cache/downloads/$1") == "$2" ]]
}

# Sets $archive and $patches to the names of a package's two checked files in $cache/downloads.
fetch() {
	local version archive_sum patches_sum

	read -r _ version archive_sum archive patches_sum _ <<<"$(pin_of "$1")"
	patches=$1_$version.debian.tar.xz
	! { is_downloaded "$archive" "$archive_sum" && is_downloaded "$patches" "$patches_sum"; } ||
		return 0
	step "Fetching $1 $version"
	update_lists
	download "$1" "$version" || fail "$1 $version could not be fetched. Mirrors drop old versions:" \
		"run install/package/pins.sh update. The details are in $log"
	if ! is_downloaded "$archive" "$archive_sum" || ! is_downloaded "$patches" "$patches_sum"; then
		fail "What was fetched for $1 is not what sources.txt pins. Nothing was built from it."
	fi
}

# Makes the files that a package's source lacks, in the current folder, with this system's tools.
generate_sources() {
	case $1 in
	libsodium) logged autoreconf -fi ;;
	sqlite3)
		logged env -u CC -u CFLAGS make -f Makefile.linux-gcc TOP=. BCC=cc OPTS= sqlite3.c
		# SQLite is in the public domain, and says so at the top of this file.
		sed -n '1,/^\*\*\*\*/p' src/sqlite.h.in >LICENSE
		;;
	esac
}

# Sets $source to a folder with the package's patched source, which builds only read.
unpack() {
	local archive patches patch

	source=$cache/sources/$1-$(pin_of "$1" | cut -d ' ' -f 5 | cut -c 1-12)
	[[ ! -d $source ]] || return 0
	fetch "$1"
	rm -rf "$source.new"
	mkdir -p "$source.new"
	cd "$source.new" || exit
	logged tar -xf "$cache/downloads/$archive" --strip-components=1 --no-same-owner
	logged tar -xf "$cache/downloads/$patches" --no-same-owner
	if [[ -f debian/patches/series ]]; then
		sed -e 's/#.*//' -e '/^[[:space:]]*$/d' debian/patches/series | while read -r patch _; do
			logged patch -p1 -f -i "debian/patches/$patch"
		done
	fi
	generate_sources "$1"
	mv "$source.new" "$source"
}
