# Right result: includes beyond 10,000,000 lines are refused within 3 s of processor time.
for n in $(seq 0 28); do printf 'include %s.steps\n' $((n + 1)) $((n + 1)) > $n.steps; done
echo 'let a=1' > 29.steps
printf 'spawn true\ninclude 0.steps\n' > a.proof
code=0; (ulimit -t 3 -c 0; exec ttyproof check a.proof) || code=$?
[ $code = 2 ]
