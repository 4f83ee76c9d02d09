# Right result: the queries with which ConPTY opens are answered, and the result says how waiting went.
cat > console <<'EOF'
stty raw -echo
printf '\033[6n\033[c\033[?1004h\033[?9001h'
head -c 9 | tr '\033' E
read more
EOF
printf '%s\n' 'spawn sh console' 'see "E[1;1RE[?"' 'see-no "9001"' > a.proof
TTYPROOF_BACKEND=portable ttyproof run a.proof > out
grep -q 'by silence' out
