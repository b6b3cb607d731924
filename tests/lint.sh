#!/usr/bin/env bash
# Installs the linters and runs them on all code, tests too. Every check runs, whichever fail.
# Name checks to run only those: tests/lint.sh format shell
set -euo pipefail

# shellcheck source=tests/prepare.sh
. "$(dirname "$0")/prepare.sh"

folder=build-lint
all_checks=(format headers windows tidy shell javascript workflows)

# The project's files that pass these tests of find(1), each ended by a NUL.
sources() {
	find . \( -name .git -o -name node_modules -o -path './build*' \) -prune -o \
		-type f \( "$@" \) -print0
}

# Runs a command once for each name on stdin, on every core.
for_each() {
	xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" "$@"
}

check_format() {
	sources -name '*.[ch]' | xargs -0 clang-format --dry-run --Werror
}

# A header must compile with nothing before it, and twice over.
check_headers() {
	local libraries

	read -ra libraries < <(pkg-config --cflags libcjson libcurl libsodium libcrypto)
	# shellcheck disable=SC2016 # The inner shell expands these.
	sources -name '*.h' ! -path './tests/*' ! -path '*/windows/*' | for_each bash -c 'header=${*: -1}
		printf "#include \"%s\"\n" "$header" "$header" | "${@:1:$#-1}" -x c -' header \
		"${CC:-cc}" -std=c11 -D_XOPEN_SOURCE=700 -Wall -Wextra -Werror -fsyntax-only \
		-Iinclude -Isrc -I"$folder" "${libraries[@]}"
}

# The released programs are compiled for Windows, by the build's own flags, but not linked. So the
# libraries need only their headers, and this system's will do. tests/windows.sh runs the result.
check_windows() {
	local cross=$PWD/$folder-windows

	rm -rf "$cross" && mkdir -p "$cross/include/openssl"
	ln -s /usr/include/{cjson/cJSON.h,*/curl,microhttpd.h,secp256k1*.h,sodium*,sqlite3.h,utf8proc.h,yaml.h} "$cross/include"
	ln -s /usr/include/{,*-linux-*/}openssl/*.h "$cross/include/openssl"
	cat >"$cross/cross.ini" <<-END
		[binaries]
		c = 'x86_64-w64-mingw32-gcc'
		ar = 'x86_64-w64-mingw32-ar'
		windres = 'x86_64-w64-mingw32-windres'
		pkgconfig = ['sh', '-c', 'case \$0 in *version) echo 99 ;; esac']
		[built-in options]
		c_args = ['-isystem', '$cross/include']
		[host_machine]
		system = 'windows'
		cpu_family = 'x86_64'
		cpu = 'x86_64'
		endian = 'little'
	END
	quietly meson setup --cross-file "$cross/cross.ini" -Dbuildtype=plain -Dwerror=true \
		-Dauto_features=disabled -Dagentkeys=enabled -Drelay=enabled "$cross/build"
	ninja -C "$cross/build" -t targets all | sed -En 's/(\.obj|\.o): .*/\1/p' |
		xargs ninja -C "$cross/build" --quiet -k 0
}

# A file that this build leaves out, such as a fuzzer, gets the flags of its nearest neighbour.
# Those for Windows are left to check_windows.
check_tidy() {
	# clang 14 refuses this one of gcc's hardening flags.
	mkdir -p "$folder/tidy"
	sed 's/ -ftrivial-auto-var-init=zero//' "$folder/compile_commands.json" \
		>"$folder/tidy/compile_commands.json"
	sources -name '*.c' ! -path '*/windows/*' |
		for_each clang-tidy -p "$folder/tidy" --quiet \
			--extra-arg=-Wno-unknown-warning-option 2>&1 |
		{ grep -Ev '^[0-9]+ warnings? generated\.$' || true; }
}

check_shell() {
	sources -name '*.sh' -o -name '*.bash' -o -path './.ci/*' |
		xargs -0 shellcheck --external-sources
}

check_javascript() {
	tests/node_modules/.bin/eslint --config tests/eslint.config.mjs --max-warnings 0 .
}

check_workflows() {
	tests/workflows.sh
}

(($# > 0)) || set -- "${all_checks[@]}"
for check; do
	if ! declare -F "check_$check" >/dev/null; then
		echo "usage: $0 [CHECK...], where a CHECK is one of: ${all_checks[*]}" >&2
		exit 2
	fi
done

need_build_packages clang-format clang-tidy shellcheck
case " $* " in *" windows "*) need_packages gcc-mingw-w64-x86-64-win32 ;; esac
case " $* " in *" javascript "*) need_node_modules ;; esac
case " $* " in *" tidy "* | *" headers "*) build "$folder" -Dtests=enabled -Dwerror=true ;; esac

failures=
for check; do
	step "Checking $check"
	"check_$check" || failures+=" $check"
done
[[ -z $failures ]] || fail "these checks failed:$failures"
step "No findings"
