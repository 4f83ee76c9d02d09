# Right result: without a sandbox a daemon is left and named, and a strict script still passes.
export ID=$PWD/id
cp "$CASES/detach.steps" .
printf '%s\n' strict 'include detach.steps' > t.proof
ttyproof run t.proof > out
grep '^State:.[RS]' "/proc/$(cat id)/status"
kill "$(cat id)"
grep -F "note: the daemon $(cat id) (\`sleep 600\`) is left running" out
