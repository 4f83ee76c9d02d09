# Right result: a mistake in a `finally` is reported, with its line, before anything runs.
for statement in 'finally' 'finally finally run true' 'finally let a=1' 'finally terminal b' 'finally press Nokey' 'finally press q'; do
    printf '%s\n' 'run touch ran' "$statement" > a.proof
    ttyproof run a.proof > out 2>&1 && exit 1
    grep -q 'a.proof:2' out
    test ! -e ran
done
