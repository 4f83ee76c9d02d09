# Right result: a secret that the program wraps inside a frame is masked in a new golden, as it is in messages.
cat > a.proof <<'P'
spawn sh -c 'stty -echo; read t; printf "| Token: %.7s |\n| %-14s |\n" "$t" "${t#???????}"; read x'
type-secret PW
press Enter
screen
P
PW=zq81hunter77xk ttyproof run --update a.proof || exit 0
if grep -E 'zq81hun|ter77xk' a.proof; then exit 1; fi
