# shellcheck shell=bash disable=SC2154,SC2034
# Sourced by release.sh: the compiler, flags and libraries of each platform.

# Makes $CC a command of one word, which every build system can take. It keeps the cache's path out
# of what it compiles, so that the same source gives the same bytes on another machine.
write_compiler() {
	mkdir -p "$prefix/bin"
	CC=$prefix/bin/$platform-cc
	printf '#!/bin/sh\nexec %s"$@"\n' "$(printf '%q ' "$@" "-ffile-prefix-map=$cache=.")" >"$CC.new"
	chmod +x "$CC.new"
	mv "$CC.new" "$CC"
}

# Debian's gcc, turned from glibc to a musl of our own: a static glibc would still load the
# system's shared libraries to look up a name. musl-gcc cannot make a static PIE.
use_linux() {
	local kernel=/usr/include asm=/usr/include/x86_64-linux-gnu/asm

	system=Linux triple=$cpu-linux-gnu openssl_target=linux-$cpu
	if [[ $cpu == aarch64 ]]; then
		need_packages gcc-aarch64-linux-gnu linux-libc-dev-arm64-cross
		kernel=/usr/$triple/include asm=/usr/$triple/include/asm
		CFLAGS+=' -mbranch-protection=standard'
	fi
	CFLAGS+=' -fPIE -fstack-clash-protection'
	AR=$triple-ar RANLIB=$triple-ranlib strip=$triple-strip
	write_compiler "$triple-gcc" --sysroot="$prefix" -B"$prefix/lib" -static-pie -nostdinc \
		-isystem "$prefix/include" -isystem "$("$triple-gcc" -print-file-name=include)"
	# Without the kernel's headers the program would be built without Landlock.
	mkdir -p "$prefix/include"
	ln -sfn "$kernel/linux" "$kernel/asm-generic" "$asm" "$prefix/include/"

	libraries=(musl "${libraries[@]}" mimalloc)
	# The relay keeps musl's malloc, which is slower but returns memory as soon as it is free.
	allocator="'$prefix/lib/mimalloc.o'"
	curl_options=(-DCURL_CA_BUNDLE=/etc/ssl/certs/ca-certificates.crt -DCURL_CA_PATH=/etc/ssl/certs)
	# Meson's -pie undoes the compiler's -static-pie. musl gives a thread 128 KiB of stack unless the
	# program's header asks for more.
	link_arguments=(-static-pie '-Wl,--gc-sections,-z,stack-size=1048576')
}

use_windows() {
	need_packages gcc-mingw-w64-x86-64-win32
	system=Windows triple=x86_64-w64-mingw32 openssl_target=mingw64
	AR=$triple-ar RANLIB=$triple-ranlib strip=$triple-strip
	export RC=$triple-windres WINDRES=$triple-windres
	write_compiler "$triple-gcc"
	curl_options=(-DCURL_CA_BUNDLE=none -DCURL_CA_PATH=none -DENABLE_UNICODE=ON)
	link_arguments=(-static -fstack-protector-strong '-Wl,--gc-sections')
}

# Sets $sdk to macOS's C headers and libSystem's list of symbols, as zig carries them.
fetch_macos_headers() {
	# A later one has headers that Debian 12's clang cannot read.
	local version=0.13.0 name libc=$scratch/zig/lib/zig/libc

	sdk=$cache/sources/macos-from-zig-$version
	[[ ! -d $sdk ]] || return 0
	need micromamba "It fetches macOS's headers from conda-forge. Or build this target on a Mac."
	step "Fetching macOS's headers"
	logged micromamba create --yes --no-deps --prefix "$scratch/zig" --override-channels \
		--channel conda-forge "zig==$version"
	rm -rf "$sdk.new"
	mkdir -p "$sdk.new/usr/lib"
	cp -R "$libc/include/any-macos-any" "$sdk.new/usr/include"
	cp "$libc/darwin/libSystem.tbd" "$sdk.new/usr/lib/"
	for name in m pthread dl; do ln -s libSystem.tbd "$sdk.new/usr/lib/lib$name.tbd"; done
	# The one header that the program needs and zig lacks.
	printf '%s\n' '#include <sys/types.h>' '#define PT_DENY_ATTACH 31' \
		'int ptrace(int, pid_t, caddr_t, int);' >"$sdk.new/usr/include/sys/ptrace.h"
	mv "$sdk.new" "$sdk"
}

use_macos() {
	local arch=${cpu/aarch64/arm64} llvm

	system=Darwin triple=$cpu-apple-darwin openssl_target=darwin64-$arch-cc
	# The newest SDK declares pipe2 and accept4, which the older systems that we run on do not have.
	export mhd_cv_pipe2_usable=no mhd_cv_func_accept4=no ac_cv_func_accept4=no
	curl_options=(-DCURL_CA_BUNDLE=/etc/ssl/cert.pem -DCURL_CA_PATH=none -DHAVE_PIPE2=0)
	link_arguments=('-Wl,-dead_strip')
	if [[ $(uname -s) == Darwin ]]; then
		AR=ar RANLIB=ranlib strip=strip lipo=lipo nm=nm
		write_compiler /usr/bin/clang -arch "$arch" -mmacosx-version-min=11.0
		return
	fi

	# Elsewhere the build only proves that the code links, so it is not optimised. It has none of
	# Apple's frameworks, which curl wants for IPv6 and OpenSSL for random numbers, nor the compiler's
	# runtime, which knows the CPU's features.
	need_packages clang lld llvm
	fetch_macos_headers
	llvm=$(llvm-config --bindir)
	AR=$llvm/llvm-ar RANLIB=$llvm/llvm-ranlib lipo=$llvm/llvm-lipo nm=$llvm/llvm-nm
	strip=true # Stripping would spoil the linker's signature.
	write_compiler "$llvm/clang" -target "$arch-apple-macos11" -isysroot "$sdk" -fuse-ld=lld \
		-mlinker-version=600 -Wl,-adhoc_codesign -Qunused-arguments '-D__builtin_cpu_supports(x)=0'
	ln -sf "$llvm/llvm-install-name-tool" "$prefix/bin/install_name_tool" # CMake insists on one.
	CFLAGS='-O0 -DOPENSSL_NO_APPLE_CRYPTO_RANDOM'
	curl_options+=(-DENABLE_IPV6=OFF)
}

# A function that is newer than macOS 11 is imported weakly: the program starts without it, and
# crashes at the call. The two that are let through are tested before they are called, by Apple's own
# headers and runtime.
refuse_weak_imports() {
	local symbols weak

	symbols=$("$nm" -m -u "$1") || fail "The imports of $1 could not be listed."
	weak=$(sed -En 's/.* weak external (_[^ ]+).*/\1/p' <<<"$symbols" |
		sed -e /^___darwin_check_fd_set_overflow$/d -e /^__availability_version_check$/d)
	[[ -z $weak ]] || fail "${1##*/} calls what macOS 11 lacks: ${weak//$'\n'/, }. Tell the library" \
		"that found it to do without, in use_macos."
}

# join_for_macos OUTPUT INPUT...
join_for_macos() {
	local input

	for input in "${@:2}"; do
		refuse_weak_imports "$input"
	done
	logged "$lipo" -create "${@:2}" -output "$1"
	[[ $(uname -s) != Darwin ]] || logged codesign --force --sign - "$1"
}

# use_platform NAME sets what the recipes and the program's build read.
use_platform() {
	platform=$1 prefix=$cache/$1 allocator=''
	libraries=(openssl curl libsodium libsecp256k1 cjson utf8proc libyaml libmicrohttpd sqlite3)
	CFLAGS='-O2 -ffunction-sections -fdata-sections -fstack-protector-strong'
	case $platform in
	*-x64) cpu=x86_64 ;;
	*-arm64) cpu=aarch64 ;;
	esac
	"use_${platform%-*}"
	export CC CFLAGS AR RANLIB PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig
}

write_cross_file() {
	cat >"$prefix/cross.ini" <<END
[binaries]
c = '$CC'
ar = '$AR'
strip = '$strip'
windres = '$triple-windres'
pkgconfig = 'pkg-config'

[properties]
needs_exe_wrapper = true
allocator = [$allocator]
pkg_config_libdir = '$prefix/lib/pkgconfig'

[built-in options]
c_args = ['-ffunction-sections', '-fdata-sections']
c_link_args = [$(printf "'%s', " "${link_arguments[@]}")]

[host_machine]
system = '$(echo "$system" | tr '[:upper:]' '[:lower:]')'
cpu_family = '$cpu'
cpu = '$cpu'
endian = 'little'
END
}
