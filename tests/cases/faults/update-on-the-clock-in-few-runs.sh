# Right result: on a clock, 30 goldens of a program with a timer are stored in a few runs, and they hold.
cat > app.py <<'EOF'
import select, sys
open("starts", "a").write("x")
while True:
    if select.select([0], [], [], 0.4)[0]:
        print("got", sys.stdin.readline().strip(), flush=True)
EOF
{ printf '%s\n' clock 'size 20x4' 'spawn python3 app.py'; printf 'send-line "%s"\nscreen\n' $(seq 30); } > a.proof
ttyproof run --update a.proof
test "$(wc -c < starts)" -le 4
test "$(grep -c '|got 30$' a.proof)" = 1
ttyproof run a.proof
