# Right result: a CR at the start of a line is dropped, so "\n42\n" matches.
cat > t.proof <<'EOF'
timeout 2s
spawn printf 'sum\n\033[?2004l\r42\n'
expect "sum\n42\n"
EOF
ttyproof run t.proof
