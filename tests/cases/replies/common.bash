# script SPAWN LINE...: writes a.proof. $SETUP comes before the spawn.
script() {
    printf '%s\n' "${SETUP:-}" "spawn $1" "${@:2}" > a.proof
}

# run KIND FLAG...: runs a.proof beside a server.
run() {
    local code=0
    python3 "$CASES/serve.py" "$1" ttyproof run "${@:2}" a.proof > log 2>&1 || code=$?
    cat a.proof log
    return $code
}

# stores KIND SPAWN REQUEST...: after the last request, a strict update stores its reply.
stores() {
    local lines=() request
    for request in "${@:3}"; do
        lines+=("send-line \"$request\"" "see \"got ${request%% *}\"")
    done
    script "$2" "${lines[@]:0:${#lines[@]}-1}" screen
    run "$1" --update --strict
    grep -q "|got ${request%% *}" a.proof
}
