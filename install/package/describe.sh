#!/usr/bin/env bash
# Adds to a release the list of its libraries, as CycloneDX. If GETBASED_REPOSITORY gives the project's
# address, it also adds server.json for the MCP registry, which needs the release's bundle.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"

# Each library that an archive names in its VERSIONS.txt. All come from Debian's source packages.
write_components() {
	local name pinned separator=''

	cat "$scratch"/*/VERSIONS.txt | grep -Ev '^(getbased-mcp|Compiled by) ' | LC_ALL=C sort -u |
		while read -r name pinned; do
			printf '%s\n\t\t{ "type": "library", "name": "%s", "version": "%s", "purl": "%s" }' \
				"$separator" "$name" "$pinned" "pkg:deb/debian/$name@${pinned//+/%2B}?arch=source"
			separator=,
		done
}

# The serial number is a UUID made from the contents, and not a random one, so that it repeats.
write_library_list() {
	local components id

	components=$(write_components)
	id=$(echo "$version$components" | sha256)
	cat <<END
{
	"bomFormat": "CycloneDX",
	"specVersion": "1.6",
	"serialNumber": "urn:uuid:${id:0:8}-${id:8:4}-8${id:12:3}-8${id:15:3}-${id:18:12}",
	"version": 1,
	"metadata": { "component": { "type": "application", "name": "getbased-mcp", "version": "$version" } },
	"components": [$components
	]
}
END
}

write_registry_entry() {
	cat <<END
{
	"\$schema": "https://static.modelcontextprotocol.io/schemas/2025-12-11/server.schema.json",
	"name": "$name",
	"title": "getbased",
	"description": "Reads your getbased lab results and health notes, decrypted on this computer.",
	"version": "$version",
	"repository": { "url": "$repository", "source": "github" },
	"packages": [
		{
			"registryType": "mcpb",
			"identifier": "$repository/releases/download/v$version/getbased-mcp.mcpb",
			"fileSha256": "$(sha256 <"$out/getbased-mcp.mcpb")",
			"transport": { "type": "stdio" }
		},
		{
			"registryType": "npm",
			"identifier": "getbased-mcp",
			"version": "$version",
			"transport": { "type": "stdio" },
			"environmentVariables": [
				{ "name": "GETBASED_TOKEN", "isSecret": true, "isRequired": true },
				{ "name": "GETBASED_AGENT_CONTEXT_KEY", "isSecret": true, "isRequired": true },
				{ "name": "GETBASED_GATEWAY", "description": "The relay's address, if it is not getbased's own" }
			]
		}
	]
}
END
}

if [[ $# != 1 || $1 == -* ]]; then
	echo "Usage: $0 RELEASE_FOLDER" >&2
	exit 2
fi
name=$(registry_name)
open_release "$1"
write_library_list >"$scratch/getbased-mcp.cdx.json"
add_to_release "$scratch/getbased-mcp.cdx.json"

if [[ -z $name ]]; then
	step "Leaving out server.json, since GETBASED_REPOSITORY does not give the project's address"
	exit 0
fi
[[ -f $out/getbased-mcp.mcpb ]] || fail "The bundle is missing. Run install/package/mcpb.sh --from $out"
write_registry_entry >"$scratch/server.json"
add_to_release "$scratch/server.json"
