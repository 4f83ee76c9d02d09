# Right result: a tape's pattern keeps its meaning in Go, where `\<` and `\>` are the plain signs.
printf 'Type "echo ok"\nEnter\nWait+Screen@1s /\\<ok\\>/\n' > a.tape
ttyproof convert a.tape -o a.proof
if ttyproof run a.proof; then exit 1; fi
