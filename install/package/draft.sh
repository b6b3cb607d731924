#!/usr/bin/env bash
# Makes a draft release on GitHub from a tested release folder. Only the owner can publish the draft.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"

if [[ $# != 2 || $1 == -* ]]; then
	echo "Usage: $0 RELEASE_FOLDER TAG" >&2
	exit 2
fi
[[ $2 == "v$version" ]] || fail "The tag is $2, but meson.build says $version. Tag it v$version."
[[ $repository ]] || fail "Set GETBASED_REPOSITORY to the project's address."
need gh "Install GitHub's command line."
open_release "$1"
gh release create "$2" --repo "$repository" --draft --verify-tag --generate-notes \
	--title "getbased-mcp $version" "$out"/*
