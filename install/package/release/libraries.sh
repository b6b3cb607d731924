# shellcheck shell=bash disable=SC2154,SC2086
# Sourced by release.sh: how each library is built, with only the parts that the program uses.
# A recipe runs in an empty folder, reads $source and installs below $prefix.

build_musl() {
	logged "$source/configure" --prefix="$prefix" --target="$triple" --disable-shared \
		--disable-wrapper CC="$triple-gcc" CFLAGS="$CFLAGS"
	logged make -j"$jobs" install
}

build_openssl() {
	local part parts=()

	for part in shared module dso engine tests apps docs legacy autoload-config makedepend filenames \
		quic dtls ssl3 tls1 tls1_1 comp cms cmp ct ts ocsp srp srtp psk http ui-console async aria bf \
		blake2 camellia cast cmac des dsa ec2m idea md4 mdc2 ocb rc2 rc4 rmd160 scrypt seed siphash \
		siv sm2 sm3 sm4 whirlpool argon2 slh-dsa ml-dsa gost rfc3779 afalgeng capieng winstore \
		thread-pool; do
		parts+=("no-$part")
	done
	# The library records its compiler's name, its build date and two folders, so these are fixed.
	local make=(env SOURCE_DATE_EPOCH=1 make ENGINESDIR=/nonexistent MODULESDIR=/nonexistent)

	logged env CC="${CC##*/}" perl "$source/Configure" "$openssl_target" --prefix="$prefix" \
		--libdir=lib --openssldir=/etc/ssl "${parts[@]}"
	logged "${make[@]}" -j"$jobs" build_libs
	logged "${make[@]}" install_dev
}

with_cmake() {
	logged cmake -G Ninja "$source" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
		-DCMAKE_SYSTEM_NAME="$system" -DCMAKE_SYSTEM_PROCESSOR="$cpu" -DCMAKE_BUILD_TYPE=None \
		-DCMAKE_FIND_ROOT_PATH="$prefix" -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_AR="$(command -v "$AR")" \
		-DCMAKE_RANLIB="$(command -v "$RANLIB")" -DBUILD_SHARED_LIBS=OFF "$@"
	logged ninja -j"$jobs" install
}

build_curl() {
	local name options=()

	for name in HTTP_ONLY ENABLE_THREADED_RESOLVER CURL_USE_OPENSSL OPENSSL_USE_STATIC_LIBS \
		CMAKE_UNITY_BUILD CURL_DISABLE_{ALTSVC,COOKIES,HSTS,DOH,NETRC,MIME,FORM_API,AWS,NTLM,SRP} \
		CURL_DISABLE_{KERBEROS_AUTH,NEGOTIATE_AUTH,DIGEST_AUTH,WEBSOCKETS,IPFS,PROGRESS_METER} \
		CURL_DISABLE_{GETOPTIONS,OPENSSL_AUTO_LOAD_CONFIG}; do
		options+=("-D$name=ON")
	done
	for name in BUILD_{CURL_EXE,TESTING,EXAMPLES,LIBCURL_DOCS,MISC_DOCS} ENABLE_CURL_MANUAL \
		CURL_USE_{LIBPSL,LIBSSH2} USE_{LIBIDN2,NGHTTP2} CURL_{ZLIB,BROTLI,ZSTD} PICKY_COMPILER; do
		options+=("-D$name=OFF")
	done
	with_cmake -DOPENSSL_ROOT_DIR="$prefix" "${options[@]}" "${curl_options[@]}"
}

with_configure() {
	logged "$source/configure" --prefix="$prefix" --host="$triple" --disable-shared \
		--disable-dependency-tracking "$@"
	logged make -j"$jobs" install
}

build_libsodium() {
	with_configure --enable-minimal
}

build_libmicrohttpd() {
	with_configure --disable-{https,doc,examples,tools,curl,messages,postprocessor,bauth,dauth} \
		--disable-{cookie,httpupgrade,epoll,sendfile,thread-names}
}

build_libsecp256k1() {
	with_cmake -DSECP256K1_ENABLE_MODULE_RECOVERY=ON -DSECP256K1_ECMULT_WINDOW_SIZE=4 \
		-DSECP256K1_ECMULT_GEN_KB=2 -DSECP256K1_VALGRIND=OFF \
		-DSECP256K1_ENABLE_MODULE_{ECDH,EXTRAKEYS,SCHNORRSIG,ELLSWIFT}=OFF \
		-DSECP256K1_BUILD_{BENCHMARK,TESTS,EXHAUSTIVE_TESTS,CTIME_TESTS}=OFF
	describe libsecp256k1 secp256k1 -DSECP256K1_STATIC
}

# describe PKG_CONFIG_NAME LIBRARY CFLAGS
describe() {
	cat >"$prefix/lib/pkgconfig/$1.pc" <<END
Name: $1
Description: $1
Version: $upstream_version
Cflags: -I$prefix/include $3
Libs: -L$prefix/lib -l$2
END
}

# from_files LIBRARY COMPILER_ARGUMENT...
from_files() {
	local library=$prefix/lib/lib$1.a
	shift

	logged "$CC" $CFLAGS -c "$@"
	rm -f "$library"
	logged "$AR" rcs "$library" ./*.o
}

build_cjson() {
	from_files cjson -DCJSON_HIDE_SYMBOLS "$source/cJSON.c"
	mkdir -p "$prefix/include/cjson"
	cp "$source/cJSON.h" "$prefix/include/cjson/"
	describe libcjson cjson "-I$prefix/include/cjson -DCJSON_HIDE_SYMBOLS"
}

build_utf8proc() {
	from_files utf8proc -DUTF8PROC_STATIC "$source/utf8proc.c"
	cp "$source/utf8proc.h" "$prefix/include/"
	describe libutf8proc utf8proc -DUTF8PROC_STATIC
}

build_sqlite3() {
	from_files sqlite3 -O1 -DSQLITE_OMIT_{LOAD_EXTENSION,DEPRECATED,SHARED_CACHE,JSON} \
		-DSQLITE_{DQS,DEFAULT_MEMSTATUS,ENABLE_LOCKING_STYLE}=0 -DSQLITE_WITHOUT_ZONEMALLOC \
		"$source/sqlite3.c"
	cp "$source/sqlite3.h" "$prefix/include/"
	describe sqlite3 sqlite3 ''
}

build_libyaml() {
	local major minor patch

	IFS=. read -r major minor patch <<<"$upstream_version"
	from_files yaml -DYAML_DECLARE_STATIC -DYAML_VERSION_STRING="\"$upstream_version\"" \
		-DYAML_VERSION_MAJOR="$major" -DYAML_VERSION_MINOR="$minor" -DYAML_VERSION_PATCH="$patch" \
		-I"$source/include" "$source"/src/*.c
	cp "$source/include/yaml.h" "$prefix/include/"
	describe yaml-0.1 yaml -DYAML_DECLARE_STATIC
}

# musl's own malloc maps and unmaps memory in every call, which triples the time of one.
build_mimalloc() {
	logged "$CC" $CFLAGS -DNDEBUG -DMI_MALLOC_OVERRIDE -DMI_STATIC_LIB -fno-builtin-malloc \
		-ftls-model=initial-exec -I"$source/include" -c "$source/src/static.c" \
		-o "$prefix/lib/mimalloc.o"
}

# Builds a library unless the cache has it from the same source, recipe and flags.
provide() {
	local stamp=$prefix/built/$1 inputs upstream_version

	inputs=$(pin_of "$1" && declare -f "build_$1" && echo "$CFLAGS" && cat "$CC")
	[[ $1 != curl ]] || inputs+=${curl_options[*]}
	unpack "$1"
	[[ ! -f $stamp || $(<"$stamp") != "$inputs" ]] || return 0

	step "Building $1 for $platform"
	upstream_version=$(pin_of "$1" | sed -E 's/^[^ ]+ ([0-9.]+).*/\1/')
	rm -rf "$prefix/work" "$stamp"
	mkdir -p "$prefix"/{work,built,include,lib/pkgconfig}
	cd "$prefix/work" || exit
	PATH=$PATH:$prefix/bin "build_$1"
	cd "$prefix" || exit
	rm -rf work
	echo "$inputs" >"$stamp"
}
