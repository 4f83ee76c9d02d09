# A wait ends at its timeout, also in a flood, and no process is left, not even a detached grandchild.
printf '%s\n' 'spawn console parent' 'see "started"' 'run tasklist' 'check output /(?is)console\.exe.*console\.exe/' \
    'timeout 1s' 'see "never"' > a.proof
fails 1 ttyproof run a.proof
grep -q 'a.proof:6.*timed out' out
test "$(survivors)" = 0
printf '%s\n' 'spawn console flood' 'see "more"' 'timeout 1s' 'see "never"' > a.proof
fails 1 ttyproof run a.proof
grep -q 'a.proof:4.*timed out' out
test "$(survivors)" = 0
