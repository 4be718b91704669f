# shellcheck shell=bash
# Gets Debian packages without removing any or starting a service. Needs env.sh.

is_debian() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

is_installed() { dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed; }

apt_as_root() {
    local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@")
    if ((EUID == 0)); then
        "${command[@]}"
    elif command -v sudo >/dev/null; then
        sudo "${command[@]}"
    else
        echo "There is no sudo here. As root, run: apt-get $*" >&2
        return 1
    fi
}

# Debian's two LuaJITs conflict, as do their libraries and headers. Prints the package that
# stands for $1 beside the LuaJIT that is here, or nothing if that one is not from a package.
fit_to_luajit() {
    local package=${1/luajit2/luajit}
    if [[ $package != luajit && $package != libluajit-* ]]; then
        echo "$1"
    elif is_installed libluajit-5.1-common; then
        echo "$package"
    elif is_installed libluajit2-5.1-common || ! command -v luajit >/dev/null; then
        echo "${package/luajit/luajit2}"
    fi
}

# Installs those of the packages that are missing.
install_packages() {
    if ! is_debian; then
        say "This is not Debian. If a step fails, install your system's counterparts of:"
        echo "$*" | fold -s -w 100
        return
    fi
    local package missing=()
    for package; do
        package=$(fit_to_luajit "$package")
        [[ -z $package ]] || is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "Installing system packages: ${missing[*]}"
    if ((EUID == 0)) || command -v sudo >/dev/null; then
        apt_as_root update || say "Going on with the package lists that are here"
    fi
    apt_as_root install -y --no-install-recommends --no-remove "${missing[@]}"
}

# Unpacks packages into the folder $1, which runs none of their scripts and conflicts with nothing.
unpack_packages() (
    local folder=$1 archive
    shift
    [[ -f $folder/packages && $(<"$folder/packages") == "$*" ]] && return
    say "Unpacking into ${folder#"$ROOT"/}: $*"
    rm -rf "$folder"
    mkdir -p "$folder/archives"
    cd "$folder/archives" || return
    download() { apt-get -qq -o APT::Sandbox::User=root download "$@"; }
    download "$@" 2>/dev/null || { apt_as_root update && download "$@"; } || return
    for archive in *.deb; do
        dpkg-deb --extract "$archive" "$folder" || return
    done
    rm -r "$folder/archives"
    echo "$*" >"$folder/packages"
)
