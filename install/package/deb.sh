#!/usr/bin/env bash
# Builds a Debian package of getbased-mcp for this system's release, and prints its path.
# DEBFULLNAME and DEBEMAIL name its maintainer.
set -euo pipefail

# shellcheck source=install/package/common.sh
. "$(dirname "$0")/common.sh"

# dpkg-shlibdeps works only inside a source package, so it is given an empty one.
# getbased-run is optional, so what only it needs is only recommended.
library_packages() {
	local run=$stage/usr/bin/getbased-run optional=()

	[[ ! -e $run ]] || optional=(-dRecommends "$run")
	mkdir "$scratch/debian"
	touch "$scratch/debian/control"
	cd "$scratch"
	logged dpkg-shlibdeps -Tlibraries "$stage/usr/bin/getbased-mcp" "${optional[@]}"
	sed -n 's/^shlibs:Depends=/Depends: ca-certificates, /p; s/^shlibs:Recommends=/Recommends: /p' libraries
}

read_arguments "$@"
need dpkg-shlibdeps "Install the dpkg-dev package."
build_and_stage

gzip -9n "$stage"/usr/share/man/man1/*.1
mv "$stage/usr/share/zsh/site-functions" "$stage/usr/share/zsh/vendor-completions"
architecture=$(dpkg --print-architecture)
libraries=$(library_packages)
kibibytes=$(du -sk --apparent-size "$stage" | cut -f 1)

mkdir "$stage/DEBIAN"
(cd "$stage" && find usr -type f -exec md5sum {} + | sort -k 2) >"$stage/DEBIAN/md5sums"
cat >"$stage/DEBIAN/control" <<END
Package: getbased-mcp
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The getbased-mcp project}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $kibibytes
$libraries
Section: utils
Priority: optional
Description: MCP server for end-to-end encrypted getbased health data
 Lets an AI client read the lab results and health notes kept in the getbased
 app. It fetches ciphertext from a relay and decrypts it on this computer.
 .
 After installing, run "getbased-mcp connect" as the user of the client.
END

package=$build/getbased-mcp_${version}_$architecture.deb
logged dpkg-deb --build --root-owner-group "$stage" "$package"
echo "$package"
