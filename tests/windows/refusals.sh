# What cannot work says so, and `require` skips a script that needs it.
for command in record explore live; do
    fails 2 ttyproof $command -o a.proof -- console greet
    test "$(wc -l < out)" = 1
    grep -q "\`$command\` does not work on Windows" out
done
while read -r capability script; do
    printf "$script\n" > a.proof
    fails 1 ttyproof run a.proof < /dev/null
    grep -q "lacks the capability \`$capability\`" out
    printf "require capability=$capability\n$script\n" > a.proof
    fails 0 ttyproof run a.proof < /dev/null
    grep -q '1 skipped' out
done <<'EOF'
signals spawn console sleep\nsignal TERM
terminal-settings spawn console sleep\ncheck restored
clock virtual-time\nspawn console sleep
confine confine\nspawn console sleep
stubs stub git\nspawn console sleep
EOF
