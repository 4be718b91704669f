# shellcheck shell=bash disable=SC2034,SC2154 # ../install shares its variables
# Libraries that are only a ring.

case $package in
hash_ring) from_pypi 1.3.1 ;;
hashring) from_npm 3.2.0 ;;
ketama) from_pypi 0.1.1 ;;
uhashring) from_pypi 2.4 ;;
mpchash)
    version=$(sed -n 's/^mpchash = "=\(.*\)"/\1/p' "$drivers/rust/Cargo.toml")
    copy_driver rust cargo
    once cargo cargo fetch --quiet
    ;;
esac
