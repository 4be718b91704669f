# shellcheck shell=bash
# Builds of the core and its tests, each in build/core/NAME. Source tools/lib/env.sh first.

TREES=$BUILD/core
export UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1

# Prints only if the command fails.
quietly() {
    local output
    output=$("$@" 2>&1) || { echo "$output" >&2 && return 1; }
}

# configure NAME COMPILER [MESON OPTION...]: starts afresh only when the arguments have changed.
configure() {
    local folder=$TREES/$1 compiler=$2 wanted="$ROOT $*"
    shift 2
    [[ -f $folder/arguments && $(<"$folder/arguments") == "$wanted" ]] && return
    rm -rf "$folder"
    CC=$compiler quietly meson setup "$folder" "$ROOT" -Dwerror=true "$@"
    echo "$wanted" >"$folder/arguments"
}

# configure_sanitized NAME COMPILER SANITIZERS [MESON OPTION...]
configure_sanitized() {
    configure "$1" "$2" -Dtests=true -Ddebug=true -Db_lundef=false -Db_sanitize="$3" "${@:4}"
}

# compile NAME PROGRAM...
compile() {
    local folder=$TREES/$1
    shift
    quietly ninja -C "$folder" "${@/#/tests/core/}"
}

# Runs a cmocka program and shows its closing line, or all that it said if it fails.
run_cmocka() {
    local output program=${*: -1}
    output=$("$@" 2>&1) || { echo "$output" && return 1; }
    echo "${program##*/}:"
    grep -vE '^\[( RUN      |       OK |==========)\]' <<<"$output"
}

# compare_fingerprints COMMAND...: another build's print_fingerprints against the release's.
compare_fingerprints() {
    local wanted
    wanted=$(mktemp "$TREES/fingerprints.XXXXXX")
    "$TREES/release/tests/core/print_fingerprints" >"$wanted"
    "$@" | diff --text --strip-trailing-cr "$wanted" -
    rm "$wanted"
    echo "The fingerprints and owners equal the release build's."
}

configure_release() {
    configure release gcc -Dtests=true --prefix="$BUILD/prefix" --libdir=lib
}

# compile_fuzzers NAME [MESON OPTION...]
compile_fuzzers() {
    configure_sanitized "$1" clang address,undefined -Dc_args=-fsanitize=fuzzer-no-link "${@:2}"
    compile "$1" fuzz_file fuzz_servers fuzz_calls
}

# fuzz NAME TARGET CORPUS [LIBFUZZER OPTION...]: keeps a failing input beside the corpus.
fuzz() {
    local folder=$TREES/$1 target=$2 corpus=$3 log=$3.log
    shift 3
    mkdir -p "$corpus"
    if [[ $target == file ]]; then
        cp "$ROOT"/tests/stored/*.ring "$corpus"
    fi
    if [[ -f $ROOT/tests/fuzz/$target.dict ]]; then
        set -- -dict="$ROOT/tests/fuzz/$target.dict" "$@"
    fi
    "$folder/tests/core/fuzz_$target" -max_len=2048 -timeout=30 \
        -artifact_prefix="$corpus-" "$@" "$corpus" >"$log" 2>&1 ||
        { tail -n 60 "$log" && return 1; }
    echo "fuzz_$target: $(tail -n 1 "$log")"
}
