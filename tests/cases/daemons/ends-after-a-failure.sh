# Right result: a sandbox's daemon ends with a script that fails, or that is interrupted.
export ID=$PWD/id
cp "$CASES/detach.steps" .
for last in "1 false" "130 kill -INT \$PPID; read x"; do
    printf '%s\n' sandbox 'include detach.steps' "spawn sh -c '${last#* }'" 'exit 0' > t.proof
    code=0
    ttyproof run t.proof || code=$?
    [ "$code" = "${last%% *}" ]
    if grep -s '^State:.[^ZX]' "/proc/$(cat id)/status"; then exit 1; fi
    rm id
done
