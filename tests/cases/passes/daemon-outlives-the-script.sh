# Right result: a server that a sandboxed program has started ends with the script.
cp "$CASES/daemon.py" .
printf '%s\n' sandbox "spawn python3 $PWD/daemon.py" 'see "started"' 'exit 0' "run cp pid $PWD/pid" > t.proof
ttyproof run t.proof
sleep 0.3
if grep -qs '^State:.*[SR] ' "/proc/$(cat pid)/status"; then kill "$(cat pid)"; echo "the server is still running"; exit 1; fi
