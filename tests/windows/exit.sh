# A wrong exit code and a crash fail a test.
printf '%s\n' 'spawn console greet' 'send-line "Ann"' 'exit 0' > a.proof
fails 1 ttyproof run a.proof
grep -q 'code 3' out
printf '%s\n' 'spawn console crash' 'check no-crash' > a.proof
fails 1 ttyproof run a.proof
grep -q SEGV out
