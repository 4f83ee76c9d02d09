# Right result: what the portable back end cannot do fails with the capability's name, which `require` and `if` can ask for.
while read -r capability script; do
    printf "$script\n" > a.proof
    if TTYPROOF_BACKEND=portable ttyproof run a.proof > out; then exit 1; fi
    grep -q "\`require capability=$capability\`" out
    printf "require capability=$capability\n$script\n" > a.proof
    TTYPROOF_BACKEND=portable ttyproof run a.proof | grep '1 skipped'
done <<'EOF'
signals spawn cat\nsignal TERM
hang-up spawn cat\nhang-up
terminal-settings spawn cat\ncheck restored
redirection stdout file\nspawn cat
clock virtual-time\nspawn cat
confine confine\nspawn cat
EOF
printf '%s\n' 'require capability=signals' 'spawn cat' 'if capability=Hang-Up signal TERM' 'exit signal TERM' > a.proof
ttyproof run --no-skip a.proof
code=0; TTYPROOF_BACKEND=portabel ttyproof run a.proof > out || code=$?
test $code = 1
grep -q 'TTYPROOF_BACKEND: `portabel`' out

echo 'require capability=signal' > a.proof
code=0; ttyproof check a.proof > out 2>&1 || code=$?
test $code = 2
grep -q 'a.proof:1.*signals' out
printf '%s\n' 'let capability=mine' 'require capability=mine' 'run true' > a.proof
ttyproof run --no-skip a.proof
