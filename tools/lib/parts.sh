# shellcheck shell=bash
# Runs the scripts in tools/parts. Each takes a verb: needs, install, lint, test, maybe packages.
# Needs env.sh.

# In the order in which they install.
PARTS=(python core lua ruby cli servers fleet replay bench docs)

# What a part uses of the others. All use python, which makes the environment with meson in it.
declare -A USES=(
    [cli]="lua ruby"
    [servers]="lua ruby"
    [fleet]="lua ruby"
    [replay]="servers"
    [bench]="core lua ruby servers"
    [docs]="core cli servers"
)

JOBS=2

check_parts() {
    local part
    for part; do
        [[ $part != *" "* && " ${PARTS[*]} " == *" $part "* ]] && continue
        echo "${0##*/}: there is no part \"$part\"; choose from: ${PARTS[*]}" >&2
        exit 2
    done
}

# Prints the parts and all that they use, in the order in which they install.
with_used_parts() {
    local wanted=" python $* " part i
    for ((i = ${#PARTS[@]} - 1; i >= 0; i--)); do
        part=${PARTS[i]}
        [[ $wanted == *" $part "* ]] && wanted+="${USES[$part]-} "
    done
    for part in "${PARTS[@]}"; do
        if [[ $wanted == *" $part "* ]]; then echo "$part"; fi
    done
}

# Each job leads a process group, so this also stops the servers that it started.
stop_jobs() {
    local leader
    for leader in "${!names[@]}"; do kill -- "-$leader" 2>/dev/null || true; done
    rm -rf "$logs"
    exit 130
}

# run_jobs FUNCTION NAME...: calls FUNCTION on each name, JOBS at a time, and prints each call's
# output in one piece when it ends, then all the times. Fails if any call did; status 77 is a skip.
run_jobs() {
    local job=$1 logs ended name verdict failed=0 summary=()
    local -A names=() starts=()
    shift
    logs=$(mktemp -d)
    trap stop_jobs HUP INT TERM
    while (($# + ${#names[@]})); do
        while (($# && ${#names[@]} < JOBS)); do
            set -m
            (
                status=0
                "$job" "$1" || status=$?
                echo "$status" >"$logs/$1.status"
            ) </dev/null >"$logs/$1" 2>&1 &
            set +m
            names[$!]=$1 starts[$!]=$SECONDS
            shift
        done
        sleep 0.1
        for ended in "${!names[@]}"; do
            kill -0 "$ended" 2>/dev/null && continue
            name=${names[$ended]} verdict=ok
            case $(cat "$logs/$name.status" 2>/dev/null) in
            0) ;;
            77) verdict=skipped ;;
            *) verdict=FAILED failed=1 ;;
            esac
            cat "$logs/$name"
            summary+=("$(printf '%-20s %4d s  %s' "$name" $((SECONDS - starts[$ended])) $verdict)")
            unset "names[$ended]"
        done
    done
    trap - HUP INT TERM
    rm -rf "$logs"
    if ((failed)) || [[ ${SHOW_TIMES-} ]]; then printf '%s\n' "" "${summary[@]}"; fi
    return $failed
}

# A command's help is the comment at the top of its script.
show_usage_if_asked() {
    [[ ${1-} == -h || ${1-} == --help ]] || return 0
    sed -n '1d; /^#/!q; s/^# \{0,1\}//p' "$0"
    exit 0
}
