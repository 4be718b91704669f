# shellcheck shell=bash
# Zig's C compiler, which carries the headers and libraries of other systems. Needs env.sh.

ZIG=$BUILD/zig
export ZIG_GLOBAL_CACHE_DIR=$ZIG/cache ZIG_LOCAL_CACHE_DIR=$ZIG/cache

install_zig() {
    local wanted=ziglang==0.17.1
    [[ -f $ZIG/installed && $(<"$ZIG/installed") == "$wanted" ]] && return
    say "Installing $wanted into build/zig"
    rm -rf "$ZIG"
    python -m pip install --quiet --disable-pip-version-check --no-compile --target "$ZIG" "$wanted"
    echo "$wanted" >"$ZIG/installed"
}

# zig_compiler TARGET: prints the path of a program that works as cc for that target.
zig_compiler() {
    local path=$ZIG/$1-cc
    printf '%s\n' '#!/bin/sh' "exec '$ZIG/ziglang/zig' cc -target $1 \"\$@\"" >"$path"
    chmod +x "$path"
    echo "$path"
}
