#!/usr/bin/env bash
# Looks after the libraries that release/sources.txt pins. It runs on Debian.
#   pins.sh check    warns of each pin that Debian has since updated
#   pins.sh update   moves each pin to the newest version that can be fetched
#   pins.sh fetch    puts every pinned source in the cache's downloads/, which a Mac needs a copy of
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=install/package/release/sources.sh
. "$root/install/package/release/sources.sh"

# move_pin PACKAGE VERSION, which has been downloaded. Its .dsc file names upstream's archive.
move_pin() {
	local files=$cache/downloads archive sums

	archive=$(grep -Eo "$1_[^ ]+\.orig\.tar\.[a-z0-9]+$" "$files/$1_$2.dsc" | sed -n 1p)
	sums="$(sha256 <"$files/$archive") $archive $(sha256 <"$files/$1_$2.debian.tar.xz")"
	awk -v package="$1" -v pin="$2 $sums" '$1 == package { $0 = $1 " " pin " " $6 } 1' "$pins" \
		>"$scratch/pins"
	cat "$scratch/pins" >"$pins"
}

# A mirror may list a version that it does not serve yet.
update_pin() {
	local version

	for version in $(newer_versions "$1"); do
		if download "$1" "$version"; then
			move_pin "$1" "$version"
			echo "$1 is now pinned at $version."
			return
		fi
		echo "$1 $version is listed, but could not be fetched."
	done
}

if [[ $# != 1 || ! $1 =~ ^(check|update|fetch)$ ]]; then
	echo "Usage: $0 check|update|fetch" >&2
	exit 2
fi
open_cache
start_work
[[ $1 == fetch ]] || update_lists
for package in $(pinned_packages); do
	case $1 in
	check) warn_if_behind "$package" ;;
	update) update_pin "$package" ;;
	fetch) fetch "$package" ;;
	esac
done
