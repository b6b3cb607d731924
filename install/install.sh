#!/usr/bin/env bash
# Installs getbased-mcp, prebuilt or from source, and connects a client. It is one file so that it
# can be piped into bash, and it keeps to bash 3.2, which macOS ships (where set -u takes empty
# lists for unset).

[ -n "${BASH_VERSION-}" ] || { echo "Error: Run this installer with bash, not sh." >&2 && exit 2; }
set +o posix

# Bash reads up to the closing brace before it runs any of this, so a cut download does nothing.
{
set +auxv # The arguments may hold the setup code: never trace or export them.

usage() {
	printf '%s\n' \
		"Installs getbased-mcp, prebuilt or from source, and connects an AI client." \
		"" \
		"Usage: install.sh [command] [options]" \
		"" \
		"Commands:" \
		"  (none)                         Install, or upgrade" \
		"  connect [CLIENT] --setup CODE  Install, then connect; takes all of connect's options" \
		"  demo [--keep]                  Show it working on a sample, without installing it" \
		"  uninstall                      Remove what this script installed" \
		"" \
		"Options:" \
		"  --prefix FOLDER  Where to install (default: ~/.local)" \
		"  --from PLACE     A release: a folder or URL with SHA256SUMS. It needs no compiler." \
		"                   Or the source: a git URL, a tarball or a folder. The default is" \
		"                   GETBASED_MCP_SOURCE, or else the checkout that holds this script"
}

step() {
	printf '==> %s\n' "$*"
}

fail() {
	printf 'Error: %s\n' "$*" >&2
	exit 1
}

# No caller repeats an argument, since any of them may be a piece of the setup code.
wrong_usage() {
	printf 'Error: %s\nGive --help to see how the installer is used.\n' "$*" >&2
	exit 2
}

have() {
	command -v "$1" >/dev/null
}

# Runs a command with its output in the log, and away from stdin, which is kept for connect.
logged() {
	printf '$ %s\n' "$*" >>"$log"
	"$@" >>"$log" 2>&1 </dev/null
}

fail_with_log() {
	keep_log=yes
	fail "$* The details are in $log"
}

clean_up() {
	rm -rf "$work"
	[[ $keep_log ]] || rm -f "$log"
}

make_work_folder() {
	local temporary=${TMPDIR:-/tmp}

	work='' log='' keep_log=''
	trap clean_up EXIT
	trap 'exit 1' HUP INT TERM
	temporary=$(cd "$temporary" 2>/dev/null && pwd) &&
		work=$(mktemp -d "$temporary/getbased-build.XXXXXX") &&
		log=$(mktemp "$temporary/getbased-install-log.XXXXXX") && return
	fail "No temporary folder can be made. Set TMPDIR to a folder that you can write to."
}

# download URL FILE
download() {
	if have curl; then
		logged curl --fail --silent --show-error --location --proto-redir =https --globoff \
			--connect-timeout 30 --speed-limit 1 --speed-time 60 --output "$2" --url "$1"
	else
		logged wget --no-verbose --tries=1 --timeout=60 --output-document="$2" -- "$1"
	fi
}

# --- System packages ---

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
	git           git                  git                 git             git
	curl          curl                 curl                curl            curl
	tar           tar                  tar                 tar             -
	xz            xz-utils             xz                  xz              xz"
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

	updated=''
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

# Says a command and runs it. Its words come from this file alone. Another apt holds the lock for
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

may_install_packages() {
	[[ $manager == brew || $(id -u) == 0 ]] || have sudo
}

install_packages() {
	local packages=$1 line sudo=''

	case $manager in
	apt-get) line="apt-get install --yes --no-install-recommends --no-remove$packages" ;;
	dnf) line="dnf install --assumeyes$packages" ;;
	pacman) line="pacman --sync --needed --noconfirm$packages" ;;
	brew) line="brew install$packages" ;;
	esac
	may_install_packages || fail "Packages are missing, and so is sudo. Have an administrator run" \
		"\`$line\`, then run this again."
	[[ $manager == brew || $(id -u) == 0 ]] || sudo='sudo '

	step "Installing the missing packages${sudo:+ (sudo may ask for your password)}"
	if [[ $manager == apt-get ]]; then
		# One unreachable repository fails the update, though ours may be fine.
		[[ $updated ]] || announced "${sudo}apt-get update" || true
		updated=yes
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

provide_if_possible() {
	local missing

	missing=$(missing_among "$@")
	[[ $missing ]] || return 0
	[[ $manager ]] && may_install_packages && install_packages "$(packages_for "$missing")" && return
	echo "    Going on without$missing, which only AgentKeys needs."
}

# --- What --from names ---

# A release's URL looks like a git URL, so the server is asked. git is installed only for a
# repository that answers.
kind_of_url() {
	if download "${from%/}/SHA256SUMS" "$work/SHA256SUMS" &&
		grep -Eq '[0-9A-Fa-f]{64} +\*?getbased-mcp-' "$work/SHA256SUMS"; then
		echo release
	elif have git || { ! have curl && ! have wget; } ||
		download "${from%/}/info/refs?service=git-upload-pack" "$work/refs"; then
		echo git
	else
		echo unreachable
	fi
}

kind_of_place() {
	if [[ -f $from/meson.build ]]; then
		echo folder
	elif [[ -f $from/SHA256SUMS ]]; then
		echo release
	elif [[ -f $from ]]; then
		echo tarball
	elif [[ -e $from/.git || -f $from/HEAD ]]; then
		echo git
	else
		case ${from%%\?*} in
		*://*.tar | *://*.tar.* | *://*.tgz | *://*/tarball/*) echo download ;;
		*:*.git) echo git ;;
		http://* | https://* | file://*) kind_of_url ;;
		*:*) echo git ;;
		esac
	fi
}

find_place() {
	make_work_folder
	kind=$(kind_of_place)
	[[ $kind != unreachable ]] || fail_with_log "No SHA256SUMS of a release could be downloaded" \
		"from there. Check the address and the network; for a private repository, install git."
	[[ $kind || ! -d $from ]] ||
		fail "That folder holds neither the SHA256SUMS of a release nor the source of getbased-mcp."
	[[ $kind ]] || fail "The source is neither a URL nor a file or folder that exists." \
		"Check --from or GETBASED_MCP_SOURCE."
}

# --- A release ---

archive_for_this_machine() {
	case $(uname -s)/$(uname -m) in
	Darwin/*) echo getbased-mcp-macos.tar.gz ;;
	Linux/x86_64) echo getbased-mcp-linux-x64.tar.gz ;;
	Linux/aarch64 | Linux/arm64) echo getbased-mcp-linux-arm64.tar.gz ;;
	MINGW* | MSYS* | CYGWIN*) fail "On Windows, run install.ps1 in PowerShell." ;;
	*) fail "No release is built for $(uname -sm). Give --from the source, to build it here." ;;
	esac
}

sha256() {
	if have sha256sum; then sha256sum; else shasum -a 256; fi | cut -c 1-64
}

stage_release() {
	local name expected actual stage=$work/stage$prefix

	name=$(archive_for_this_machine)
	step "Fetching $name"
	[[ ! -d $from ]] || cp "$from/SHA256SUMS" "$work/"
	expected=$(tr -d '\r' <"$work/SHA256SUMS" | grep -Eo "[0-9A-Fa-f]{64} +\*?$name *\$" |
		cut -c 1-64 | tr A-F a-f) || fail "SHA256SUMS has no line for $name, which this machine needs."
	if [[ -d $from ]]; then
		logged cp "$from/$name" "$work/" || fail "$name is not beside SHA256SUMS. Download it too."
	else
		download "${from%/}/$name" "$work/$name" ||
			fail_with_log "The download failed, and nothing was changed. Check the network."
	fi
	actual=$(sha256 <"$work/$name") || fail "Install sha256sum or shasum, to check the download."
	[[ $actual == "$expected" ]] || fail "$name does not match its checksum in SHA256SUMS," \
		"so nothing was changed. It is damaged or cut short: download it again."

	mkdir -p "$work/release" "$stage/bin" "$stage/share/doc/getbased-mcp"
	logged tar -x --no-same-owner -f "$work/$name" -C "$work/release" ||
		fail_with_log "$name could not be unpacked. Check the disk's free space."
	logged mv "$work/release/getbased-mcp" "$stage/bin/" || fail "$name does not hold getbased-mcp."
	[[ ! -d $work/release/share ]] || cp -R "$work/release/share" "$stage/"
	rm -rf "$work/release/share"
	cp -R "$work/release/." "$stage/share/doc/getbased-mcp/"
}

# --- The source, and the build ---

tools_for_source() {
	case $1 in
	git) echo git certificates ;;
	tarball) echo tar ;;
	download) echo curl tar certificates ;;
	esac
	if [[ ${from%%\?*} == *.xz ]]; then echo xz; fi
}

unpack() {
	mkdir "$source"
	logged tar -x --no-same-owner -f "$1" -C "$source" ||
		fail_with_log "The tarball is damaged or cut short. Download it again."
	set -- "$source"/*
	if [[ $# == 1 ]]; then source=$1; fi
}

fetch_source() {
	source=$work/source
	[[ $1 == folder ]] || step "Fetching the source"
	case $1 in
	folder) source=$(cd "$from" && pwd) ;;
	tarball) unpack "$from" ;;
	git)
		logged git clone --depth 1 -- "$from" "$source" ||
			fail_with_log "No release is there, and git could not clone it as the source." \
				"Check its address and the network."
		;;
	download)
		download "$from" "$work/download" ||
			fail_with_log "The download failed. Check its address and the network."
		unpack "$work/download"
		;;
	esac
	grep -qs "^project('getbased-mcp'" "$source/meson.build" ||
		fail "That is not the source of getbased-mcp. Check --from or GETBASED_MCP_SOURCE." \
			"For a release, name the place that holds SHA256SUMS."
}

# As connect compares names: only by their letters and digits.
folded() {
	LC_ALL=C tr '[:upper:]' '[:lower:]' | LC_ALL=C tr -cd 'a-z0-9\n'
}

# check_client ARGUMENT..., of connect. A word that may be an option's value is left to connect.
check_client() {
	local word before='' client='' names known

	for word; do
		case $before in
		--*=* | --dry-run | --no-verify | --*read-only | --*hide-secrets | - | [!-]* | '')
			[[ $word == -* ]] || client+=$word
			;;
		esac
		before=$word
	done
	[[ $client && -d $source/clients ]] || return 0
	names=$(cd "$source/clients" && printf '%s\n' *.conf | cut -d . -f 1)
	known=$(echo "$names" && grep -Eh '^(title|alias) *=' "$source"/clients/*.conf | cut -d = -f 2-)
	[[ $'\n'$(echo "$known" | tr , '\n' | folded)$'\n' == *$'\n'"$(echo "$client" | folded)"$'\n'* ]] ||
		wrong_usage "There is no client of that name. The clients are: ${names//$'\n'/, }."
}

# build "MORE NEEDS" MESON_OPTION [ARGUMENT OF CONNECT...]
build() {
	find_package_manager
	# shellcheck disable=SC2046 # A list of plain words.
	provide $(tools_for_source "$kind")
	fetch_source "$kind"
	check_client "${@:3}"
	# shellcheck disable=SC2086 # Likewise.
	provide cc meson ninja pkg-config certificates libcjson libcrypto libcurl libsodium \
		libutf8proc yaml-0.1 $1
	[[ $1 ]] || provide_if_possible libsecp256k1 nettle

	step "Building, which can take a minute"
	export CCACHE_DIR=$work/ccache # Meson uses any ccache, which would write in the home folder.
	logged meson setup "$2" "$work/build" "$source" && logged meson compile -C "$work/build" &&
		return
	fail_with_log "The build failed, and nothing of getbased-mcp was changed."
}

# Meson installs into a folder of ours, since it would ask for root if the prefix refused it.
stage_build() {
	build '' "--prefix=$prefix" "$@"
	logged meson install -C "$work/build" --no-rebuild --destdir "$work/stage" ||
		fail_with_log "The built files could not be gathered. Check the disk's free space."
}

# --- Installed files, each named by its path below the prefix ---

is_ours() {
	[[ ! -L $prefix/$1 ]] && grep -qsxF -- "$1" "$records/files"
}

is_there() {
	[[ -e $1 || -L $1 ]]
}

move() {
	mkdir -p "${2%/*}" && mv -f "$1" "$2"
}

# The Python server has our name, so its file or link is kept, for uninstall to put back.
set_aside() {
	move "$prefix/$1" "$records/replaced/$1" &&
		echo "    Another program's $prefix/$1 is kept in $records/replaced"
}

# By rename, so that a server that is running, or starting, never sees half a program.
place() {
	local target=$prefix/$1

	mkdir -p "${target%/*}" && cp -p "$work/stage$target" "$records/new" || return
	if ! is_ours "$1"; then
		if is_there "$target"; then set_aside "$1" || return; fi
		echo "$1" >>"$records/files" || return
	fi
	mv -f "$records/new" "$target"
}

take_away() {
	if is_ours "$1"; then rm -f "$prefix/$1" || return; fi
	if is_there "$records/replaced/$1" && ! is_there "$prefix/$1"; then
		move "$records/replaced/$1" "$prefix/$1" && echo "    Put back the earlier $prefix/$1"
	fi
}

fail_to_write() {
	fail "$prefix cannot be written to. Check its owner and free space, or give another --prefix."
}

install_files() {
	local file

	step "Installing under $prefix"
	(cd "$work/stage$prefix" && find . -type f) | cut -c 3- >"$work/files"

	mkdir -p "$records" || fail_to_write
	while read -r file; do
		place "$file" || fail_to_write
	done <"$work/files"
	# A release has neither optional program, so one that was built here stays.
	[[ $kind != release ]] || grep -E 'getbased-(relay|run)' "$records/files" >>"$work/files" || true
	while read -r file; do
		grep -qxF -- "$file" "$work/files" || take_away "$file" || fail_to_write
	done <"$records/files"
	cp "$work/files" "$records/files" || fail_to_write
}

# --- Commands ---

# With sudo, HOME may still be the user's, who could then not change what root leaves there.
refuse_root_in_home() {
	local folder=$1

	[[ $(id -u) == 0 ]] || return 0
	while [[ $folder == /?* ]]; do
		if [[ ($folder -ef $HOME || ${folder%/*} == /home || ${folder%/*} == /Users) &&
			-d $folder && ! -O $folder ]]; then
			fail "This would leave root's files in $folder, which is another user's home." \
				"Run it as that user, without sudo."
		fi
		folder=${folder%/*}
	done
}

# The prefix is made last, so that a failure leaves nothing.
check_prefix() {
	local above=${prefix%/} below=''

	refuse_root_in_home "$prefix"
	while [[ $above && ! -e $above ]]; do
		below=/${above##*/}$below above=${above%/*}
	done
	[[ -d $above/ && -w $above/ ]] || fail_to_write
	if [[ $below/ == */../* ]]; then
		mkdir -p "$prefix" || fail_to_write
		above=$prefix below=''
	fi
	above=$(cd "$above/" && pwd)
	prefix=${above%/}$below
	prefix=${prefix:-/}
}

# run_install [ARGUMENT OF CONNECT...]
run_install() {
	local version

	check_prefix
	find_place
	if [[ $kind == release ]]; then stage_release; else stage_build "$@"; fi
	version=$("$work/stage$prefix/bin/getbased-mcp" --version 2>>"$log" </dev/null) ||
		fail_with_log "The program does not start, so it was not installed. If the temporary" \
			"folder forbids running programs, set TMPDIR to another."
	install_files
	echo "Installed ${version%%$'\n'*} as $prefix/bin/getbased-mcp"
	[[ $(command -v getbased-mcp) -ef $prefix/bin/getbased-mcp ]] ||
		echo "To run it by name, put $prefix/bin first in your PATH. AI clients do not need that."
}

run_connect() {
	local status=0

	refuse_root_in_home "$HOME"
	run_install "$@"
	step "Connecting"
	if [[ ${SUDO_USER:-root} != root && $(id -u) == 0 ]]; then
		echo "This connects root's client. For $SUDO_USER's, run it again without sudo."
	fi
	"$prefix/bin/getbased-mcp" connect "$@" || status=$?
	[[ $status == 0 ]] ||
		printf 'It is installed, so you can try again, with the same client and options: %q connect\n' \
			"$prefix/bin/getbased-mcp" >&2
	return "$status"
}

# The demo is a job of its own, which hears of any signal from us and ends before its files go.
run_demo() {
	local demo status=0

	find_place
	[[ $kind != release ]] || fail "The demo needs the relay, which no release has. Give --from the source."
	build 'libmicrohttpd sqlite3 curl' -Drelay=enabled
	set -m
	"$BASH" "$source/install/demo.sh" "$work/build" "$@" </dev/null &
	demo=$!
	set +m
	trap 'kill "$demo" 2>/dev/null || true' HUP INT TERM
	until wait "$demo"; status=$?; ! kill -0 "$demo" 2>/dev/null; do :; done
	return "$status"
}

run_uninstall() {
	local file settings=${XDG_CONFIG_HOME:-$HOME/.config}/getbased/env
	local backups=${XDG_STATE_HOME:-$HOME/.local/state}/getbased/backups

	if [[ ! -f $records/files ]]; then
		echo "This script has installed nothing under $prefix. If it is elsewhere, give --prefix."
		return
	fi
	step "Removing getbased-mcp from $prefix"
	while read -r file; do
		take_away "$file" || fail_to_write
	done <"$records/files"
	rm -f "$records/files" "$records/new"
	find "$records" -depth -type d -exec rmdir {} + 2>/dev/null || true
	echo "Removed. If a client is still connected, delete getbased from its MCP servers."
	[[ ! -e $settings ]] || echo "Your settings, with any token and key, are still in $settings"
	[[ ! -e $backups ]] || echo "Backups of configs, with any older token, are still in $backups"
}

# run COMMAND PREFIX SOURCE [ARGUMENT...]
run() {
	set -eo pipefail
	unset CDPATH
	prefix=$2 from=$3 records=$2/share/getbased-mcp
	"run_$1" "${@:4}"
}

# --- The command line ---

take_option() {
	[[ $2 && $2 != --* ]] || wrong_usage "$1 needs a value."
	case $1 in
	--prefix) prefix=$2 ;;
	--from) from=$2 ;;
	--setup)
		[[ -z $code ]] || wrong_usage "--setup is given twice."
		code=$2
		;;
	esac
}

read_arguments() {
	while [[ $# -gt 0 ]]; do
		case $1 in
		-h | --help) usage && exit ;;
		--prefix=* | --from=* | --setup=*) take_option "${1%%=*}" "${1#*=}" ;;
		--prefix | --from | --setup) take_option "$1" "$2" && shift ;;
		*) if [[ $command ]]; then rest+=("$1"); else command=$1; fi ;;
		esac
		shift
	done
}

check_arguments() {
	[[ "$command $prefix $from ${rest[*]}" != *gbsetup_* ]] ||
		wrong_usage "The setup code is in the wrong place. Write: connect CLIENT --setup 'CODE'"
	case $command in
	connect) ;;
	demo) [[ ${rest[*]} == '' || ${rest[*]} == --keep ]] || wrong_usage "demo takes only --keep." ;;
	install | uninstall) [[ ${#rest[@]} == 0 ]] || wrong_usage "$command takes no more words." ;;
	*) wrong_usage "The command must be connect, demo or uninstall, or none to install." ;;
	esac
	[[ -z $code || $command == connect ]] || wrong_usage "--setup goes with connect."
	[[ $from || $command == uninstall ]] ||
		wrong_usage "The installer is not in a checkout, so it needs to be told where the source" \
			"is. Add --from with its git URL or tarball, or set GETBASED_MCP_SOURCE. Either may" \
			"name the folder or URL of a release instead."
	[[ $prefix || $command == demo ]] || wrong_usage "HOME is not set. Set it, or give --prefix."
}

# The shell leaves a ~ alone in --prefix=~/apps.
absolute() {
	case $1 in
	/*) echo "$1" ;;
	\~ | \~/*) echo "$HOME${1#\~}" ;;
	*) echo "$PWD/$1" ;;
	esac
}

# main SCRIPT [ARGUMENT...], where SCRIPT is empty if bash reads it from stdin.
main() {
	local script=$1 command='' code='' rest=() prefix=${HOME:+$HOME/.local}
	local from=$GETBASED_MCP_SOURCE

	export -n code
	if [[ -z $from && $script && -f $(dirname "$script")/../meson.build ]]; then
		from=$(dirname "$script")/..
	fi
	shift
	read_arguments "$@"
	command=${command:-install}
	check_arguments
	from=${from%/SHA256SUMS}
	if [[ $from == \~/* || -e $from ]]; then from=$(absolute "$from"); fi
	set -- "$command" "$(absolute "$prefix")" "$from" ${code:+--setup -} "${rest[@]}"

	if [[ $code && $code != - ]]; then
		# Other users can list our arguments, so go on in a bash that has the code in a pipe.
		exec "$BASH" -c "$(declare -f); run \"\$@\"" install.sh "$@" < <(printf '%s\n' "$code")
	elif [[ $script || -n $BASH_EXECUTION_STRING ]]; then
		run "$@"
	elif (: </dev/tty) 2>/dev/null; then
		run "$@" </dev/tty
	else
		run "$@" </dev/null
	fi
}

main "${BASH_SOURCE[0]}" "$@"
}
