# Right result: the mask covers the address too, as secrets do, and --update gives a golden that holds.
cat > t.proof <<'EOF'
sandbox
mask /ttyproof-(?<mask>\w+)/
spawn sh -c 'echo "$PWD"; printf "\033]8;;file://%s/a\007a\033]8;;\007\n" "$PWD"'
exit 0
screen styled
EOF
ttyproof run t.proof --update
ttyproof run t.proof
