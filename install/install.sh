#!/usr/bin/env bash
# Installs getbased-mcp and connects a client. Given the source and not a release, it has the source's
# install/build.sh build it. It can be piped into bash, and it keeps to bash 3.2, which macOS ships
# (where set -u takes empty lists for unset).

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
		"                   GETBASED_MCP_SOURCE, or else the checkout or release that holds this script" \
		"  --with PART      From source, also install the libraries of an optional part: agentkeys," \
		"                   relay or run. It may be repeated"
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

# --- What --from names ---

# A release's URL looks like a git URL, so the server is asked.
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
	[[ ! -f $work/release/getbased-relay ]] || mv "$work/release/getbased-relay" "$stage/bin/"
	[[ ! -d $work/release/share ]] || cp -R "$work/release/share" "$stage/"
	rm -rf "$work/release/share"
	cp -R "$work/release/." "$stage/share/doc/getbased-mcp/"
}

# --- The source ---

need() {
	have "$1" || fail "$1 is missing, and that source needs it. Install $1, then run this again."
}

unpack() {
	need tar
	[[ ${from%%\?*} != *.xz || $(uname -s) == Darwin ]] || need xz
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
		need git
		logged git clone --depth 1 -- "$from" "$source" ||
			fail_with_log "No release is there, and git could not clone it as the source." \
				"Check its address and the network."
		;;
	download)
		have wget || need curl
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

# stage_build [ARGUMENT OF CONNECT...]
stage_build() {
	fetch_source "$kind"
	check_client "$@"
	[[ -f $source/install/build.sh ]] ||
		fail "That source is older than this installer. Run the install/install.sh that is in it."
	# shellcheck disable=SC2086 # A list of plain words.
	"$BASH" "$source/install/build.sh" "$work" "$prefix" $parts </dev/null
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

remove_file() {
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
	# What a release lacks of the optional programs stays, if it was built here.
	while read -r file; do
		if grep -qxF -- "$file" "$work/files"; then continue; fi
		case $kind:$file in
		release:*getbased-relay* | release:*getbased-run*) echo "$file" >>"$work/files" ;;
		*) remove_file "$file" || fail_to_write ;;
		esac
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

# A Mac marks what comes by browser or AirDrop, and cp and tar pass the mark on.
fail_to_start() {
	if [[ $kind == release && -d $from ]] && logged xattr -p com.apple.quarantine "$1"; then
		fail "Gatekeeper stopped the program, as it came from the internet and Apple has not checked" \
			"it. Nothing was installed. If you trust where it came from, run" \
			"\`xattr -dr com.apple.quarantine $(printf %q "$from")\`, then run this again."
	fi
	fail_with_log "The program does not start, so it was not installed. If the temporary" \
		"folder forbids running programs, set TMPDIR to another."
}

# run_install [ARGUMENT OF CONNECT...]
run_install() {
	local staged version

	check_prefix
	find_place
	if [[ $kind == release ]]; then stage_release; else stage_build "$@"; fi
	staged=$work/stage$prefix/bin/getbased-mcp
	version=$("$staged" --version 2>>"$log" </dev/null) || fail_to_start "$staged"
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
	[[ $kind != release ]] || fail "The demo needs the source, which no release has. Give it in --from."
	prefix=/usr/local parts+=' demo'
	stage_build
	set -m
	"$BASH" "$source/install/demo.sh" "$work/build" "$@" </dev/null &
	demo=$!
	set +m
	trap 'kill "$demo" 2>/dev/null || true' HUP INT TERM
	until wait "$demo"; status=$?; ! kill -0 "$demo" 2>/dev/null; do :; done
	return "$status"
}

# A relay that is too old to know the command exits with 2, and then has no entry to remove.
stop_personal_relay() {
	local output status=0

	output=$("$prefix/bin/getbased-relay" personal --no-login 2>&1 </dev/null) || status=$?
	[[ $status != 1 && $output != *'no longer'* ]] || echo "$output"
}

run_uninstall() {
	local file settings=${XDG_CONFIG_HOME:-$HOME/.config}/getbased/env
	local backups=${XDG_STATE_HOME:-$HOME/.local/state}/getbased/backups
	local summaries=${XDG_DATA_HOME:-$HOME/.local/share}/getbased/personal-relay

	if [[ ! -f $records/files ]]; then
		echo "This script has installed nothing under $prefix. If it is elsewhere, give --prefix."
		return
	fi
	step "Removing getbased-mcp from $prefix"
	! is_ours bin/getbased-relay || stop_personal_relay
	while read -r file; do
		remove_file "$file" || fail_to_write
	done <"$records/files"
	rm -f "$records/files" "$records/new"
	find "$records" -depth -type d -exec rmdir {} + 2>/dev/null || true
	echo "Removed. If a client is still connected, delete getbased from its MCP servers."
	[[ ! -e $settings ]] || echo "Your settings, with any token and key, are still in $settings"
	[[ ! -e $backups ]] || echo "Backups of configs, with any older token, are still in $backups"
	[[ ! -e $summaries ]] || echo "The personal relay's encrypted summaries are still in $summaries"
}

# run COMMAND PREFIX SOURCE PARTS [ARGUMENT...]
run() {
	set -eo pipefail
	unset CDPATH
	prefix=$2 from=$3 parts=$4 records=$2/share/getbased-mcp
	"run_$1" "${@:5}"
}

# --- The command line ---

take_option() {
	[[ $2 && $2 != --* ]] || wrong_usage "$1 needs a value."
	case $1 in
	--prefix) prefix=$2 ;;
	--from) from=$2 ;;
	--with)
		[[ $2 == agentkeys || $2 == relay || $2 == run ]] ||
			wrong_usage "--with takes agentkeys, relay or run."
		parts+=" $2"
		;;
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
		--prefix=* | --from=* | --with=* | --setup=*) take_option "${1%%=*}" "${1#*=}" ;;
		--prefix | --from | --with | --setup) take_option "$1" "$2" && shift ;;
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
	local script=$1 command='' code='' parts='' rest=() prefix=${HOME:+$HOME/.local}
	local from=$GETBASED_MCP_SOURCE

	export -n code
	if [[ -z $from && $script && -f $(dirname "$script")/../meson.build ]]; then
		from=$(dirname "$script")/..
	elif [[ -z $from && $script && -f $(dirname "$script")/SHA256SUMS ]]; then
		from=$(dirname "$script")
	fi
	shift
	read_arguments "$@"
	command=${command:-install}
	check_arguments
	from=${from%/SHA256SUMS}
	if [[ $from == \~/* || -e $from ]]; then from=$(absolute "$from"); fi
	set -- "$command" "$(absolute "$prefix")" "$from" "$parts" ${code:+--setup -} "${rest[@]}"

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
