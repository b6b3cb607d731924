#!/bin/sh
# embed.sh PAGE: prints the page's bytes for a C array, with each "@include FILE" line replaced by
# that file, less its comments and indentation.
set -eu

awk -v folder="$(dirname "$1")" '
	$1 != "@include" { print; next }
	{
		file = folder "/" $2
		while ((getline line < file) > 0) {
			sub(/^[ \t]+/, "", line)
			if (line != "" && line !~ /^(\/\/|\/\*|\*)/)
				print line
		}
	}' "$1" | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'
