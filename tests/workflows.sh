#!/usr/bin/env bash
# Lints the GitHub workflows with actionlint, and checks that each script that they name exists, which
# actionlint does not. Debian has no actionlint, so one is fetched from conda-forge if PATH has none.
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/prepare.sh"

ACTIONLINT_VERSION=1.7.12

need_actionlint() {
	local conda

	PATH=$PATH:$PWD/build-actionlint/bin
	! command -v actionlint >/dev/null || return 0
	conda=$(command -v micromamba || command -v conda) ||
		fail "actionlint is missing. Install it, or micromamba or conda to fetch it with."
	step "Installing actionlint into build-actionlint/"
	quietly "$conda" create --yes --prefix "$PWD/build-actionlint" --override-channels \
		--channel conda-forge "actionlint=$ACTIONLINT_VERSION"
}

no_arguments "$@"
need_packages shellcheck
need_actionlint
step "Checking the workflows"
actionlint .github/workflows/*.yml

scripts=$(grep -h ' run: ' .github/workflows/*.yml | grep -Eo '(\.ci|install|tests)/[^ ]+' | sort -u)
for script in $scripts; do
	[[ -x $script || ($script == *.mjs && -f $script) ]] ||
		fail "a workflow runs $script, which does not exist or is not executable"
done
