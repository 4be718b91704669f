# shellcheck shell=bash disable=SC2034,SC2154 # ../install shares its variables
# Proxies and servers.

case $package in
nginx | nutcracker)
    [[ -x $BUILD/servers/usr/sbin/$package ]] || fail "$package is missing: run tools/setup servers"
    flag=-v
    [[ $package == nginx ]] || flag=-V
    version=$("$BUILD/servers/usr/sbin/$package" $flag 2>&1 | grep -oE '[0-9]+(\.[0-9]+)+' | sed 1q)
    ;;
esac
