# Right result: a test that asks for the exit, or asserts on the crash's own report, passes.
ulimit -c 0
printf '%s\n' 'spawn python3 -c 1/0' 'see "ZeroDivisionError"' > a.proof
printf '%s\n' "spawn sh -c 'kill -SEGV \$\$'" 'exit signal SEGV' > b.proof
printf '%s\n' 'spawn python3 -c 1/0' 'exit 1' 'see-no "Welcome"' > c.proof
printf '%s\n' "spawn sh -c 'echo Usage; exit 2'" 'see "Usage"' > d.proof
printf '%s\n' 'spawn cat' 'signal ABRT' 'see-no "Welcome"' > e.proof
printf '%s\n' "spawn sh -c 'python3 -c 1/0; echo 1 check failed; exit 1'" 'see "1 check failed"' > f.proof
printf '%s\n' "spawn sh -c 'echo up; exec tail -f /dev/null'" 'see "up"' > g.proof
ttyproof run .
