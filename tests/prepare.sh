# shellcheck shell=bash
# Sourced by the test, lint and benchmark commands: installs what they need, and builds.
# Leaves the shell in the project's root.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1
# shellcheck source=install/package/debian.sh
. install/package/debian.sh

BUILD_PACKAGES=(build-essential meson ninja-build pkg-config libcjson-dev libcurl4-openssl-dev
	libsodium-dev libssl-dev libutf8proc-dev libyaml-dev libmicrohttpd-dev libsqlite3-dev
	libsecp256k1-dev libcmocka-dev ca-certificates)
# Fetched when the system's Node is older than the official MCP clients allow, as Debian 12's is.
NODE_VERSION=22.20.0

step() {
	printf '==> %s\n' "$*"
}

fail() {
	printf '%s: %s\n' "$0" "$*" >&2
	exit 1
}

if [[ $EUID == 0 && ${SUDO_UID:-0} != 0 && ! -O $HOME ]]; then
	fail "run this without sudo, or root's files would be left in $HOME. It calls sudo itself."
fi

no_arguments() {
	(($# > 0)) || return 0
	echo "usage: $0" >&2
	exit 2
}

# Runs a command and shows its output only if it fails.
quietly() {
	local output
	output=$("$@" 2>&1 </dev/null) && return
	printf '%s\n' "$output" >&2
	fail "this failed: $*"
}

need_build_packages() {
	need_packages "${BUILD_PACKAGES[@]}" "$@"
}

node_is_new_enough() {
	node -e 'const [major, minor] = process.versions.node.split(".").map(Number);
		process.exit(major > 20 || (major === 20 && minor >= 19) ? 0 : 1)' 2>/dev/null
}

# Puts a new enough Node on PATH. npm's "node" package only installs one of the packages for each
# platform from a script, so that one is asked for directly, and no script runs.
need_node() {
	local package

	command -v npm >/dev/null || need_packages nodejs npm
	node_is_new_enough && return

	package=node-$(node -p 'process.platform + "-" + process.arch')
	PATH=$PWD/build-node/node_modules/$package/bin:$PATH
	hash -r
	node_is_new_enough && return

	step "Installing Node $NODE_VERSION into build-node/"
	quietly npm install --prefix build-node --ignore-scripts --no-save "$package@$NODE_VERSION"
	hash -r
	node_is_new_enough || fail "the tests need Node 20.19 or newer; install it and run this again"
}

# Installs tests/node_modules, unless it was installed from today's lock file.
need_node_modules() {
	local stamp=tests/node_modules/.installed-from

	need_node
	cmp -s tests/package-lock.json "$stamp" && return
	step "Installing the tests' npm packages into tests/node_modules/"
	quietly npm ci --prefix tests --ignore-scripts
	cp tests/package-lock.json "$stamp"
}

# build FOLDER [MESON OPTION...]. It always configures anew, since sources are found by name.
# It builds everything, or only the targets that BUILD_TARGETS names.
build() {
	local folder=$1 targets
	shift

	step "Building in $folder/"
	if [[ -f $folder/build.ninja ]]; then
		quietly meson setup --reconfigure "$folder" "$@"
	else
		quietly meson setup "$folder" "$@"
	fi
	read -ra targets <<<"${BUILD_TARGETS-}"
	quietly meson compile -C "$folder" ${targets[@]+"${targets[@]}"}
}

# The server as users get it, for the tests that look into its memory.
build_release() {
	BUILD_TARGETS=getbased-mcp build build-release -Dbuildtype=release -Dtests=disabled
}
