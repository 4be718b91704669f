# shellcheck shell=bash
# Points a shell at the packages that tools/setup installs under build/.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$ROOT/build
export ROOT BUILD

export PATH="$BUILD/venv/bin:$PATH"
export PKG_CONFIG_PATH="$BUILD/prefix/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}"

# A trailing separator keeps the system's own gems and Lua modules in reach.
export GEM_PATH="$BUILD/gems:"
lua_path() { echo "$BUILD/rocks/share/lua/$1/?.lua;$BUILD/rocks/share/lua/$1/?/init.lua;;"; }
lua_cpath() { echo "$BUILD/rocks/lib/lua/$1/?.so;;"; }
LUA_PATH=$(lua_path 5.1) LUA_CPATH=$(lua_cpath 5.1)
export LUA_PATH LUA_CPATH
for minor in 2 3 4; do
    export "LUA_PATH_5_$minor=$(lua_path "5.$minor")" "LUA_CPATH_5_$minor=$(lua_cpath "5.$minor")"
done
unset minor

say() { printf '== %s\n' "$*"; }
