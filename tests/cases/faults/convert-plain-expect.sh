# Right result: it converts like `expect -exact`.
cat > s.exp <<'EOF'
spawn sh -c {printf "Name: "; read a}
expect "Name: "
send -- "Bo\r"
expect eof
EOF
ttyproof convert s.exp -o s.proof
ttyproof run s.proof
