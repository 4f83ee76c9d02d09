# Right result: the converted script outlasts a step of 10.5 s, as the original does (a long `timeout` line).
cat > s.exp <<'EOF'
set timeout -1
spawn sh -c {printf "Go? "; read a; sleep 10.5; echo finished}
match_max 100000
expect -exact "Go? "
send -- "y\r"
expect eof
EOF
ttyproof convert s.exp -o s.proof
ttyproof run s.proof
