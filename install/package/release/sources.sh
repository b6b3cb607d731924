# shellcheck shell=bash disable=SC2154
# Sourced by release.sh: fetches, checks and unpacks what sources.txt pins.

pin_of() {
	grep "^$1 " "$root/install/package/release/sources.txt"
}

# Asks the mirror that this system's apt uses, through lists of our own. A few of the pinned
# versions are from the release before.
fetch_with_apt() {
	local apt=$cache/apt mirror suite
	local options=(-o "Dir::Etc::SourceList=$apt/sources.list" -o Dir::Etc::SourceParts=-
		-o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt/cache")

	if [[ -z ${apt_lists_are_fresh-} ]]; then
		# shellcheck disable=SC2016
		mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
		[[ -n $mirror ]] || fail "apt knows no Debian mirror. Name one in DEBIAN_MIRROR."
		mkdir -p "$apt/lists/partial" "$apt/cache"
		for suite in trixie bookworm; do
			echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
		done >"$apt/sources.list"
		logged apt-get "${options[@]}" update
		apt_lists_are_fresh=yes
	fi
	logged apt-get "${options[@]}" source --download-only --only-source "$1=$2"
}

# fetch_from_mirror PACKAGE FILE...
fetch_from_mirror() {
	local package=$1 shelf=${1:0:1} file
	shift

	[[ $package != lib* ]] || shelf=${package:0:4}
	for file; do
		logged curl --fail --location --output "$file" \
			"$DEBIAN_MIRROR/pool/main/$shelf/$package/$file"
	done
}

has_checksum() {
	[[ -f $1 && $(sha256 <"$1") == "$2" ]]
}

# Sets $source to a folder with the package's patched source, which builds only read.
unpack() {
	local package version archive archive_sum patches patches_sum patch

	read -r package version archive_sum archive patches_sum <<<"$(pin_of "$1")"
	patches=${package}_$version.debian.tar.xz
	source=$cache/sources/$package-${patches_sum:0:12}
	[[ ! -d $source ]] || return 0

	mkdir -p "$cache/downloads"
	cd "$cache/downloads" || exit
	if ! has_checksum "$archive" "$archive_sum" || ! has_checksum "$patches" "$patches_sum"; then
		step "Fetching $package $version"
		if [[ -n ${DEBIAN_MIRROR-} ]]; then
			fetch_from_mirror "$package" "$archive" "$patches"
		else
			need apt-get "Name a Debian mirror in DEBIAN_MIRROR."
			fetch_with_apt "$package" "$version"
		fi
		if ! has_checksum "$archive" "$archive_sum" || ! has_checksum "$patches" "$patches_sum"; then
			fail "What was fetched for $package is not what sources.txt pins. Nothing was built from it."
		fi
	fi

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
	[[ $package != libsodium ]] || logged autoreconf -fi
	mv "$source.new" "$source"
}
