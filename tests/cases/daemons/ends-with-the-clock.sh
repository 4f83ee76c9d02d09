# Right result: on a clock and without a sandbox, a daemon lives on across spawns, and ends with the script.
export ID=$PWD/id
cp "$CASES/detach.steps" .
cat > t.proof <<'END'
clock
include detach.steps
spawn sh -c 'grep "^State:.[RSt]" /proc/$(cat id)/status'
exit 0
END
ttyproof run t.proof > out
if grep -s '^State:.[^ZX]' "/proc/$(cat id)/status" || grep note out; then exit 1; fi
