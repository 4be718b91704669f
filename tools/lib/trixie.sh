# shellcheck shell=bash
# Runs Debian 13's packages from a folder, on an older Debian, and installs nothing. Needs env.sh.

# The mirror from which apt gets this machine's own release.
debian_mirror() {
    # shellcheck disable=SC1091,SC2016 # The file is the machine's, and $(REPO_URI) is apt's.
    apt-get indextargets --no-release-info --format '$(REPO_URI)' \
        "Release: $(source /etc/os-release && echo "$VERSION_CODENAME")" | sed -n 1p | grep . ||
        { echo "apt has no Debian mirror to get Debian 13's packages from" >&2 && return 1; }
}

# apt-get with sources, lists and downloads of its own in the folder $1, where it sees no package
# as installed. It keeps the machine's other settings, such as a proxy, but runs no hooks.
trixie_apt() {
    local state=$1
    shift
    : >"$state/status"
    cat >"$state/apt.conf" <<END
Dir::Etc { SourceList "$state/sources.list"; Preferences "$state/preferences"; };
Dir::Etc { SourceParts "$state/none"; PreferencesParts "$state/none"; };
Dir::State "$state"; Dir::State::status "$state/status"; Dir::Cache "$state";
Acquire::Languages "none"; APT::Sandbox::User "root"; APT::Update::Error-Mode "any";
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
END
    apt-get -qq -c "$state/apt.conf" "$@"
}

# unpack_trixie FOLDER PACKAGE...: unpacks the packages, and all that they depend on, once.
unpack_trixie() {
    local folder=$1 state=$1/apt mirror archive
    shift
    [[ -f $folder/packages && $(<"$folder/packages") == "$*" ]] && return
    say "Unpacking from Debian 13 into ${folder#"$ROOT"/}: $*"
    mirror=$(debian_mirror) || return
    rm -rf "$folder"
    mkdir -p "$state"/{lists,archives}/partial "$state/none" "$folder/bin"
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg target=Packages]" \
        "$mirror trixie main" >"$state/sources.list"
    trixie_apt "$state" update || return
    trixie_apt "$state" install -y --download-only --no-install-recommends "$@" || return
    for archive in "$state"/archives/*.deb; do
        dpkg-deb --extract "$archive" "$folder" || return
    done
    rm -r "$state"
    # The C library's linker scripts name these.
    ln -sfT usr/lib "$folder/lib"
    ln -sfT usr/lib64 "$folder/lib64"
    echo "$*" >"$folder/packages"
}

trixie_libraries() { echo "$1/usr/lib/$(gcc -print-multiarch)"; }

# write_launcher PATH LINE...
write_launcher() {
    local path=$1
    shift
    printf '%s\n' '#!/bin/sh' "$@" >"$path"
    chmod +x "$path"
}

# wrap_trixie_program FOLDER NAME [LINE...]: makes FOLDER/bin/NAME, which runs the lines of shell
# and then the program on Debian 13's libraries. The machine's programs that it starts keep their
# own, which LD_LIBRARY_PATH would not allow. The launcher also takes the program's own place,
# since an interpreter starts itself again by that path.
wrap_trixie_program() {
    local folder=$1 name=$2 program libraries loader
    shift 2
    program=$(realpath -e "$folder"/usr/*bin/"$name") libraries=$(trixie_libraries "$folder")
    loader=("$libraries"/ld-linux*.so.*)
    [[ -e $program.real ]] || mv "$program" "$program.real"
    write_launcher "$program" "$@" "export OPENSSL_MODULES='$libraries/ossl-modules'" \
        "exec '${loader[0]}' --library-path '$libraries' '$program.real' \"\$@\""
    ln -sf "$program" "$folder/bin/$name"
}

# wrap_trixie_compiler FOLDER: puts the machine's gcc in FOLDER/bin, set to build against the
# headers and libraries in FOLDER. Those must include libc6-dev.
wrap_trixie_compiler() {
    local folder=$1 libraries name
    libraries=$(trixie_libraries "$folder")
    for name in cc gcc "$(gcc -dumpmachine)-gcc"; do
        write_launcher "$folder/bin/$name" \
            "exec /usr/bin/gcc --sysroot='$folder' -B'$libraries' -L'$libraries' \"\$@\""
    done
}
