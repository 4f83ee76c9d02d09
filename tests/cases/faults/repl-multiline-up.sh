# Right result: Up moves to the line above, and recalls only from the first line.
cat > t.proof <<'EOF'
timeout 2s
size 50x8
spawn sql-shell
send-line "connect :memory:"
paste "select 1,\n2"
press Up End
type "7,"
see "select 1,7,"
EOF
ttyproof run t.proof
