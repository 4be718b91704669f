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

# The first build compiles everything. The others prove the packaging, and reuse the core.
git archive --prefix="$release/" -o "$work/$release.tar.gz" HEAD
zip -qj "$work/$rock.src.rock" "$rockspec" "$work/$release.tar.gz"
rm "$work/$release.tar.gz"
(cd "$work/empty" && must rocks 5.1 source-rock install "$work/$rock.src.rock")

export SAMERING_CORE_OBJECTS=$BUILD/lua/objects
must rocks 5.3 make make
[[ -z $(git status --porcelain --ignored) ]] || fail "luarocks make left files in the checkout"

git clone -q . "$work/samering"
sed "s|^  url = .*|  url = \"git+file://$work/samering\",|; /^  dir = /d" "$rockspec" \
    >"$work/$rockspec"
cd "$work/empty"
must rocks 5.4 git-url install "$work/$rockspec"

rm -rf "$checkout" "$work/samering"
run_vectors source-rock 5.1 luajit
run_vectors make 5.3 lua5.3
run_vectors git-url 5.4 lua5.4
