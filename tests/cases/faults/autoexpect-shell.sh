# Right result: it converts (to a spawn of the shell), and the script replays.
cat > s.exp <<'EOF'
set timeout -1
spawn $env(SHELL)
match_max 100000
send -- "echo \$((6*7))\r"
expect -exact "42\r
"
send -- "exit\r"
expect eof
EOF
export SHELL=/bin/sh
ttyproof convert s.exp -o s.proof
ttyproof run s.proof
