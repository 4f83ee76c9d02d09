# Right result: Ctrl+R searches the history.
cat > t.proof <<'EOF'
timeout 2s
size 60x8
spawn sql-shell
send-line "format json"
press Ctrl+L Ctrl+R
type "js"
see "format json"
EOF
ttyproof run t.proof
