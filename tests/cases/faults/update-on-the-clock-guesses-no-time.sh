# Right result: goldens that show the time are those of a plain run, though looking for rest moves the clock.
cat > app.py <<'EOF'
import select, sys, time
start = time.monotonic()
while True:
    if select.select([0], [], [], 0.4)[0]:
        print(sys.stdin.readline().strip(), "at", int(time.monotonic() - start), flush=True)
EOF
{ printf '%s\n' clock 'size 20x3' 'spawn python3 app.py'; printf 'send-line "%s"\nscreen\n' $(seq 7); } > a.proof
ttyproof run --update a.proof
test "$(grep -c '|[1-7] at 0$' a.proof)" = 7
ttyproof run a.proof
