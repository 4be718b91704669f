#!/bin/sh
# usage: lua/build.sh LUA_INCDIR OUTPUT
#
# Compiles the core and the Lua module into one shared object, with $CC, $CFLAGS and $LIBFLAG.
# The core does not depend on the Lua version: builds that share $SAMERING_CORE_OBJECTS, a folder,
# compile it once. Otherwise only OUTPUT is left behind.
# OpenSSL is used if it is found, unless $SAMERING_OPENSSL is "enabled" (demand it) or "disabled".
#
# shellcheck disable=SC2086 # The compiler and its flags are lists of words.
set -eu

lua_headers=$1 output=$2
root=$(dirname "$0")/..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM

cc=${CC:-cc}
flags="-O3 ${CFLAGS-} -std=c11 -fPIC -ffp-contract=off -fvisibility=hidden"
# LuaRocks passes -O2 whether or not the user asked for it.
flags=$(printf '%s\n' "$flags" | sed 's/ -O2 / /')

stop() {
    echo "samering: $*" >&2
    exit 1
}

preprocesses() { printf '%s\n' "$@" | $cc $flags -E -x c - >/dev/null 2>&1; }

preprocesses '#include <stddef.h>' '#include <stdio.h>' ||
    stop "\"$cc $flags\" does not work: install a C compiler (Debian: gcc and libc6-dev)"

defines() { preprocesses "#ifndef $1" '#error' '#endif'; }

# The x87's registers round differently, and so would move keys.
if defines __i386__; then flags="$flags -msse2 -mfpmath=sse"; fi
# Lua's own functions come from the interpreter, which macOS's linker must be told.
if defines __APPLE__; then : "${LIBFLAG:=-shared -undefined dynamic_lookup}"; fi

# OpenSSL adds digests by name, beyond MD5, SHA-1 and SHA-256.
openssl=${SAMERING_OPENSSL:-auto}
case $openssl in
auto | enabled | disabled) ;;
*) stop "SAMERING_OPENSSL must be auto, enabled or disabled, got \"$openssl\"" ;;
esac
headers=$(pkg-config --cflags libcrypto 2>/dev/null || true)
libraries=$(pkg-config --libs libcrypto 2>/dev/null || echo -lcrypto)
if [ "$openssl" != disabled ] &&
    $cc $flags $headers "$root/core/openssl_probe.c" $libraries -o "$work/probe" 2>/dev/null; then
    flags="$flags $headers"
elif [ "$openssl" = enabled ]; then
    stop "OpenSSL 1.1.1 or later is missing: install libssl-dev (Fedora: openssl-devel;" \
        "Homebrew: openssl and pkgconf)"
else
    flags="$flags -DSAMERING_WITHOUT_OPENSSL" libraries=
fi

compile() { $cc $flags -I"$root/core/include" -I"$root/core/src" "$@"; }

objects=${SAMERING_CORE_OBJECTS:-$work}
mkdir -p "$objects" "$(dirname "$output")"
for source in "$root"/core/src/*/*.c; do
    object=$objects/$(basename "$source" .c).o
    if [ ! -f "$object" ]; then
        compile -c "$source" -o "$work/partial"
        mv "$work/partial" "$object"
    fi
done
compile -I"$lua_headers" "$root"/lua/src/*.c "$objects"/*.o ${LIBFLAG:--shared} $libraries \
    -o "$output"
