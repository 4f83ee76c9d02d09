# Steps that run now, and jobs that run beside them. Needs `set -e`.

logs=$(mktemp -d)
declare -A running

announce() {
    printf '\n== %d:%02d %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$1"
}

# step COMMAND…
step() {
    announce "$*"
    "$@"
}

# start NAME NICENESS COMMAND…
# The job has a process group of its own, so that it can be ended whole.
start() {
    set -m
    (
        set +m
        renice -n "$2" -p $BASHPID > /dev/null 2>&1 || true
        step "${@:3}"
        announce "$1 is done"
    ) < /dev/null > "$logs/$1" 2>&1 &
    running[$1]=$!
    set +m
}

# finish NAME…
# Waits for each job, shows its output, and fails if it did.
finish() {
    local name status=0
    for name; do
        announce "Waiting for $name"
        wait "${running[$name]}" || status=$?
        unset "running[$name]"
        sed "s/^/$name | /" "$logs/$name"
        if [ $status != 0 ]; then
            echo "$name failed, with exit code $status" >&2
            return $status
        fi
    done
}

end_jobs() {
    local name
    for name in "${!running[@]}"; do
        kill -- "-${running[$name]}" 2> /dev/null || true
    done
    rm -rf "$logs"
}
trap end_jobs EXIT
