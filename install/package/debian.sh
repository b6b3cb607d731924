# shellcheck shell=bash
# Sourced by the scripts that install their own tools. They define `step` and `fail`.

# Runs an apt-get command. Another one holds the lock for minutes after a first boot, and
# `apt-get update` has no option to wait for it.
when_apt_is_free() {
	local output tries=0

	until output=$("$@" 2>&1 </dev/null); do
		if [[ $output != *'Could not get lock'* ]] || ((++tries > 300)); then
			printf '%s\n' "$output" >&2
			return 1
		fi
		((tries > 1)) || step "Another program holds apt's lock. Waiting for it, up to ten minutes"
		sleep 2
	done
}

# Installs whichever of the named Debian packages are missing.
need_packages() {
	local package missing=() apt=(env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get)

	if ! command -v apt-get >/dev/null; then
		step "No apt-get here; assuming that the equivalents of these are installed: $*"
		return
	fi
	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
			missing+=("$package")
	done
	((${#missing[@]} > 0)) || return 0

	step "Installing with apt-get: ${missing[*]}"
	if ((EUID != 0)); then
		command -v sudo >/dev/null ||
			fail "sudo is missing. As root, run: apt-get install ${missing[*]}"
		apt=(sudo "${apt[@]}")
	fi
	# One unreachable repository fails the update, though ours may be fine.
	when_apt_is_free "${apt[@]}" update || true
	when_apt_is_free "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" ||
		fail "apt-get could not install: ${missing[*]}"
}
