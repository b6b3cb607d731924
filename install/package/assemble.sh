#!/usr/bin/env bash
# Completes a release from its four archives: the installers, the bundle, the npm packages, the list
# of libraries and server.json. Archives that release.sh put into other folders are copied in first.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"

add_copy() {
	cp "$1" "$scratch/"
	add_to_release "$scratch/${1##*/}"
}

if [[ $# == 0 || $1 == -* ]]; then
	echo "Usage: $0 RELEASE_FOLDER [ARCHIVE_FOLDER...]" >&2
	exit 2
fi
mkdir -p "$1"
out=$(cd "$1" && pwd)
start_work
for folder in "${@:2}"; do
	[[ -f $folder/SHA256SUMS ]] || fail "$folder has no SHA256SUMS. Fill it with install/package/release.sh."
	while read -r sum name; do
		[[ $(sha256 <"$folder/$name") == "$sum" ]] ||
			fail "$folder/$name does not match its line in SHA256SUMS. Build it again."
		add_copy "$folder/$name"
	done <"$folder/SHA256SUMS"
done

"$root/install/package/mcpb.sh" --from "$out"
"$root/install/package/npm.sh" "$out"
"$root/install/package/describe.sh" "$out"
add_copy "$root/install/install.sh"
add_copy "$root/install/install.ps1"
