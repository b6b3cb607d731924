#!/usr/bin/env bash
# Builds this checkout against the system's libraries, and first installs those that are missing.
# install.sh runs it when it is given the source. It keeps to bash 3.2, which macOS ships.
set -eo pipefail
unset CDPATH

usage() {
	printf '%s\n' \
		"Usage: build.sh FOLDER PREFIX [PART...]" \
		"Builds in FOLDER/build, and gathers the files to install below FOLDER/stage/PREFIX." \
		"A PART is agentkeys, relay, run or demo. Its libraries are installed only if it is named." >&2
	exit 2
}

step() {
	printf '==> %s\n' "$*"
}

fail() {
	printf 'Error: %s\n' "$*" >&2
	exit 1
}

have() {
	command -v "$1" >/dev/null
}

logged() {
	printf '$ %s\n' "$*" >>"$log"
	"$@" >>"$log" 2>&1 </dev/null
}

fail_with_log() {
	trap - EXIT
	fail "$* The details are in $log"
}

# What is needed, then its packages for apt-get, dnf, pacman and brew; "-" if there is none.
package_table() {
	echo "
	cc            gcc,libc6-dev        gcc                 gcc             -
	meson         meson                meson               meson           meson
	ninja         ninja-build          ninja-build         ninja           ninja
	pkg-config    pkg-config           pkgconf-pkg-config  pkgconf         pkgconf
	certificates  ca-certificates      ca-certificates     ca-certificates ca-certificates
	libcjson      libcjson-dev         cjson-devel         cjson           cjson
	libcrypto     libssl-dev           openssl-devel       openssl         openssl@3
	libcurl       libcurl4-openssl-dev libcurl-devel       curl            curl
	libsodium     libsodium-dev        libsodium-devel     libsodium       libsodium
	libutf8proc   libutf8proc-dev      utf8proc-devel      libutf8proc     utf8proc
	yaml-0.1      libyaml-dev          libyaml-devel       libyaml         libyaml
	libsecp256k1  libsecp256k1-dev     libsecp256k1-devel  libsecp256k1    secp256k1
	nettle        nettle-dev           nettle-devel        nettle          nettle
	libmicrohttpd libmicrohttpd-dev    libmicrohttpd-devel libmicrohttpd   libmicrohttpd
	sqlite3       libsqlite3-dev       sqlite-devel        sqlite          sqlite
	curl          curl                 curl                curl            curl"
}

is_present() {
	case $1 in
	cc) echo '#include <stdio.h>' | ${CC:-cc} -E - ;;
	certificates) [[ -e /etc/ssl/certs/ca-certificates.crt || -e /etc/ssl/cert.pem ||
		-e /etc/pki/tls/certs/ca-bundle.crt || -e /etc/ssl/ca-bundle.pem ]] ;;
	nettle) pkg-config --exists 'libcrypto >= 3.2' || pkg-config --exists nettle ;; # For Keccak.
	lib* | yaml-* | sqlite3) pkg-config --exists "$1" ;;
	*) have "$1" ;;
	esac >/dev/null 2>&1 </dev/null
}

missing_among() {
	local need

	for need; do
		is_present "$need" || printf ' %s' "$need"
	done
}

find_package_manager() {
	local formula home

	for manager in apt-get dnf pacman brew ''; do
		if have "$manager"; then break; fi
	done
	if [[ $manager == brew ]] && home=$(brew --prefix </dev/null); then
		# Homebrew keeps these off pkg-config's path.
		for formula in curl openssl@3 sqlite; do
			PKG_CONFIG_PATH=${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$home/opt/$formula/lib/pkgconfig
		done
		export PKG_CONFIG_PATH
	fi
}

packages_for() {
	local need apt dnf pacman brew packages

	package_table | while read -r need apt dnf pacman brew; do
		case $manager in
		apt-get) packages=$apt ;;
		dnf) packages=$dnf ;;
		pacman) packages=$pacman ;;
		brew) packages=$brew ;;
		esac
		if [[ $need && "$1 " == *" $need "* && $packages != - ]]; then
			printf ' %s' "${packages//,/ }"
		fi
	done
}

# Prints a command and runs it. Its words come from this file alone. Another apt holds the lock for
# minutes after a first boot, and `apt-get update` has no option to wait for it.
announced() {
	local output status tries=0

	echo "    $1"
	while :; do
		status=0
		# shellcheck disable=SC2086
		output=$(LC_ALL=C $1 2>&1 </dev/null) || status=$?
		printf '$ %s\n%s\n' "$1" "$output" >>"$log"
		[[ $status != 0 && $output == *'Could not get lock'* ]] || return "$status"
		((++tries <= 300)) || fail_with_log "apt is still locked. Run this again later."
		((tries > 1)) || echo "    Another program holds apt's lock. Waiting for it, up to ten minutes"
		sleep 2
	done
}

install_packages() {
	local packages=$1 line sudo=''

	case $manager in
	apt-get) line="apt-get install --yes --no-install-recommends --no-remove$packages" ;;
	dnf) line="dnf install --assumeyes$packages" ;;
	pacman) line="pacman --sync --needed --noconfirm$packages" ;;
	brew) line="brew install$packages" ;;
	esac
	[[ $manager == brew || $(id -u) == 0 ]] || sudo='sudo '
	[[ -z $sudo ]] || have sudo || fail "Packages are missing, and so is sudo. Have an administrator" \
		"run \`$line\`, then run this again."

	step "Installing the missing packages${sudo:+ (sudo may ask for your password)}"
	if [[ $manager == apt-get ]]; then
		# One unreachable repository fails the update, though ours may be fine.
		announced "${sudo}apt-get update" || true
		sudo="${sudo}env DEBIAN_FRONTEND=noninteractive "
	fi
	announced "$sudo$line"
}

provide() {
	local missing packages

	missing=$(missing_among "$@")
	[[ $missing ]] || return 0
	[[ $manager ]] || fail "These are missing:$missing. Install them, the libraries with their" \
		"development files, or on macOS install Homebrew. Then run this again."
	packages=$(packages_for "$missing")
	[[ -z $packages ]] || install_packages "$packages" ||
		fail_with_log "$manager could not install them. Update the system and run this again."
	hash -r

	missing=$(missing_among "$@")
	if [[ $manager == brew && "$missing " == *" cc "* ]]; then
		fail "There is no C compiler. Run \`xcode-select --install\`, then run this again."
	fi
	[[ -z $missing ]] ||
		fail_with_log "These are still missing:$missing. Install them and run this again."
}

[[ $# -ge 2 && $1 != -* ]] || usage
source=$(cd "$(dirname "$0")/.." && pwd) folder=$1 options=("--prefix=$2")
needs=(cc meson ninja pkg-config certificates libcjson libcrypto libcurl libsodium libutf8proc yaml-0.1)
for part in "${@:3}"; do
	case $part in
	agentkeys) needs+=(libsecp256k1 nettle) ;;
	relay) needs+=(libmicrohttpd sqlite3) ;;
	run) needs+=(libmicrohttpd) ;;
	demo) needs+=(libmicrohttpd sqlite3 curl) part=relay ;;
	*) usage ;;
	esac
	options+=("-D$part=enabled")
done

mkdir -p "$folder"
folder=$(cd "$folder" && pwd)
log=$(mktemp "$(cd "${TMPDIR:-/tmp}" && pwd)/getbased-build-log.XXXXXX")
trap 'rm -f "$log"' EXIT
find_package_manager
provide "${needs[@]}"

step "Building, which can take a minute"
export CCACHE_DIR=$folder/ccache # Meson uses any ccache, which would write in the home folder.
[[ ! -f $folder/build/build.ninja ]] || options+=(--reconfigure)
{ logged meson setup "${options[@]}" "$folder/build" "$source" && logged meson compile -C "$folder/build"; } ||
	fail_with_log "The build failed, and nothing of getbased-mcp was changed."
# Meson installs into a folder of ours, since it would ask for root if the prefix refused it.
logged meson install -C "$folder/build" --no-rebuild --destdir "$folder/stage" ||
	fail_with_log "The built files could not be gathered. Check the disk's free space."
