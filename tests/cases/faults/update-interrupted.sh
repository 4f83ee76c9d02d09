# Right result: Ctrl+C ends an update of many variants or goldens at once, and stores nothing.
printf '%s\n' "matrix n $(seq -s ' ' 500)" "spawn sh -c 'echo >> starts; test \${n} != 9 || kill -INT \$PPID'" 'screen' > a.proof
{
    printf '%s\n' clock "spawn sh -c 'echo >> starts; while read n; do test \$n != 9 || kill -INT \$PPID; done'"
    printf 'send-line "%s"\nscreen\n' $(seq 100)
} > b.proof
for script in a.proof b.proof; do
    cp $script before && : > starts
    code=0; ttyproof run --update $script > out 2>&1 || code=$?
    test $code = 130
    cmp before $script
    test "$(wc -l < starts)" -lt 250
done
