# Right result: Tab completes ~/da to the file in HOME.
cat > t.proof <<'EOF'
timeout 2s
size 90x6
sandbox
spawn sh -c ': > "$HOME/data.db"; exec sql-shell'
type "connect ~/da"
press Tab
see "/data.db"
EOF
ttyproof run t.proof
