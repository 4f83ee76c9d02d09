# Right result: the reply is ignored, and the answer is Bo.
cat > t.proof <<'EOF'
timeout 2s
size 70x6
spawn survey
send "\e]11;rgb:1010/2020/3030\e\\"
send "\eP>|term(1.0)\e\\"
type "Bo"
see /name\? Bo$/
EOF
ttyproof run t.proof
