# Right result: each `finally` runs though an earlier one fails, on its own terminal and with its own values, and the first failure names the others.
printf '%s\n' 'finally run touch ${name}' > keep.steps
cat > a.proof <<'END'
finally send-line "first"
finally exit 1
spawn sh -c 'read key; touch $key'
terminal other
spawn sh -c 'read key'
include keep.steps name=argument
finally run false
finally run touch last
END
ttyproof run a.proof > out && exit 1
grep -q 'a.proof:2: ' out
grep -q 'failed too: a.proof:7' out
ls first argument last
