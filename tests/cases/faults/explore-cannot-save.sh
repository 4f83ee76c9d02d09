# Right result: a finding that cannot be saved is printed with its script.
mkdir out
code=0
ttyproof explore --unconfined --seed 1 -o out/found.proof -- \
    sh -c "read line; rm -rf '$PWD/out'; : > '$PWD/out'; kill -SEGV \$\$" > said 2>&1 || code=$?
cat said
test $code = 2
grep -q FOUND said
grep -q '^check no-crash' said
