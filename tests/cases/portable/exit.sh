# Right result: all output comes before the exit, with its code or signal, also if a child keeps the terminal open.
export TTYPROOF_BACKEND=portable
cat > a.proof <<'EOF'
spawn sh -c 'seq 30000; exit 3'
exit 3
expect "\n29999\n30000\n"
spawn sh -c 'kill -TERM $$'
exit signal TERM
spawn sh -c 'trap "" HUP; echo last; sleep 1000 & echo $! > child'
exit 0
spawn sh -c 'trap "" HUP; yes & exit 4'
exit 4
EOF
ttyproof run a.proof
case $(ps -o stat= -p "$(cat child)") in '' | Z*) ;; *) exit 1 ;; esac
