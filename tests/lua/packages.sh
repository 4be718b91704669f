#!/usr/bin/env bash
# Installs the rock in every way that a user can, each time in an empty folder, and runs the
# vectors on it with the sources gone.
set -euo pipefail
# shellcheck source=tools/lib/env.sh
source "$(dirname "$0")/../../tools/lib/env.sh"
cd "$ROOT"

rockspec=$(echo samering-*.rockspec)
rock=${rockspec%.rockspec}
release=${rock%-*}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() { echo "$*" >&2 && exit 1; }

# rocks VERSION TREE ARGUMENT...
rocks() { luarocks --lua-version "$1" --tree "$work/$2" "${@:3}" >"$work/log" 2>&1; }
must() { "$@" || fail "$(cat "$work/log")"; }

# run_vectors TREE VERSION INTERPRETER
run_vectors() {
    local tree=$work/$1 files
    files=$(cd "$tree" && find share/lua lib/lua -type f -printf '%f\n' | LC_ALL=C sort | xargs)
    [[ $files == "chash.lua core.so lookup.lua samering.lua types.lua" ]] ||
        fail "$1 installed $files"
    [[ -f $(echo "$tree"/lib/luarocks/*/samering/*/doc/LICENSE) ]] || fail "$1 has no licence"
    printf '%-34s' "$1, $3: "
    env -i PATH="$PATH" LUA_PATH="$tree/share/lua/$2/?.lua;;" LUA_CPATH="$tree/lib/lua/$2/?.so;;" \
        "$ROOT/tests/lua/run" "$3" "$ROOT"/tests/lua/{vectors,package}_spec.lua
}

# A repository of the work tree as it is, so that changes are tested before they are committed.
checkout="$work/a checkout"
mkdir "$checkout" "$work/empty"
git ls-files -z --cached --others --exclude-standard core lua LICENSE "$rockspec" |
    xargs -0 cp --parents -t "$checkout"
cd "$checkout"
git init -q
git add .
git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm "Test"

# A header that stops the compiler stands in for a missing one.
mkdir -p "$work/hidden/openssl"
echo '#error' >"$work/hidden/openssl/evp.h"
if SAMERING_OPENSSL=enabled rocks 5.4 refused make "CFLAGS=-I$work/hidden"; then
    fail "built without the OpenSSL that was demanded"
fi
must grep -q "samering: .* install libssl-dev" "$work/log"

# locate_source FOLDER URL: a rockspec whose source is there.
locate_source() {
    mkdir "$work/$1"
    cd "$work/$1"
    must rocks 5.1 unused new_version "$checkout/$rockspec" "${rock#samering-}" "$2"
}

uses_openssl() { nm -D --undefined-only "$work/$1"/lib/lua/*/samering/core.so | grep EVP_ >/dev/null; }

# The first build compiles everything, unoptimized and with no OpenSSL. The others reuse a core.
git archive --prefix="$release/" -o "$work/$release.tar.gz" HEAD
locate_source packed "file://$work/$release.tar.gz"
must rocks 5.1 unused pack "$rockspec"
rm "$work/$release.tar.gz"
cd "$work/empty"
SAMERING_CORE_OBJECTS=$work/bare must rocks 5.1 source-rock install "$work/packed/$rock.src.rock" \
    "CFLAGS=-O0 -I$work/hidden"
if uses_openssl source-rock; then fail "used OpenSSL without its header"; fi

cd "$checkout"
SAMERING_CORE_OBJECTS=$work/bare SAMERING_OPENSSL=disabled must rocks 5.2 disabled make
if readelf -d "$work"/disabled/lib/lua/5.2/samering/core.so | grep libcrypto; then
    fail "linked the OpenSSL that was refused"
fi

export SAMERING_CORE_OBJECTS=$BUILD/lua/objects
must rocks 5.3 make make
uses_openssl make || fail "did not use the OpenSSL that is here"
[[ -z $(git status --porcelain --ignored) ]] || fail "luarocks make left files in the checkout"

cd "$work/empty"
must rocks 5.3 make pack samering
CC=false must rocks 5.3 binary-rock install "$rock".*.rock

git clone -q "$checkout" "$work/samering"
locate_source cloned "git+file://$work/samering"
must rocks 5.4 git-url install "$rockspec"

rm -rf "$checkout" "$work/samering" "$work/make"
run_vectors source-rock 5.1 luajit
run_vectors disabled 5.2 lua5.2
run_vectors binary-rock 5.3 lua5.3
run_vectors git-url 5.4 lua5.4
