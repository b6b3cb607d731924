#!/usr/bin/env bash
# Adds npm packages to a release: one with the programs for each target, and getbased-mcp, which
# depends on them all and runs the one that npm chose. It publishes nothing.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"

# pack FOLDER NAME MORE_FIELDS
pack() {
	local address=''

	[[ -z $repository ]] ||
		address="\"repository\": { \"type\": \"git\", \"url\": \"git+$repository.git\" }, "
	cat >"$1/package.json" <<END
{
	"name": "$2",
	"version": "$version",
	"description": "MCP server for end-to-end encrypted getbased health data",
	$address$3
}
END
	cd "$1"
	logged npm pack --ignore-scripts --pack-destination "$scratch"
	add_to_release "$scratch/$2-$version.tgz"
}

if [[ $# != 1 || $1 == -* ]]; then
	echo "Usage: $0 RELEASE_FOLDER" >&2
	exit 2
fi
need npm "Install Node.js."
name=$(registry_name)
open_release "$1"

programs=''
for target in "${targets[@]}"; do
	case $target in
	linux-*) os=linux cpus="\"${target#*-}\"" ;;
	macos) os=darwin cpus='"x64", "arm64"' ;;
	windows-x64) os=win32 cpus='"x64", "arm64"' ;; # Windows on Arm runs x64 programs.
	esac
	pack "$scratch/$target" "getbased-mcp-$target" "\"os\": [\"$os\"], \"cpu\": [$cpus]"
	programs+="${programs:+, }\"getbased-mcp-$target\": \"$version\""
done

mkdir "$scratch/launcher"
cp "$root/README.md" "$scratch/launcher/"
for program in getbased-mcp getbased-relay; do
	cp "$root/install/package/npm-launcher.cjs" "$scratch/launcher/$program.cjs"
done
fields='"bin": { "getbased-mcp": "getbased-mcp.cjs", "getbased-relay": "getbased-relay.cjs" }'
[[ -z $name ]] || fields+=", \"mcpName\": \"$name\""
pack "$scratch/launcher" getbased-mcp "$fields, \"optionalDependencies\": { $programs }"
