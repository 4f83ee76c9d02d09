# Right result: `check no-crash` fails for a Python program with a syntax error, and for a segfault under `make run`.
echo 'def main(:' > app.py
printf 'spawn python3 app.py\ncheck no-crash\n' > a.proof
printf '%s\n' "spawn sh -c 'echo \"make: *** [Makefile:2: run] Segmentation fault\"; exit 2'" 'check no-crash' > b.proof
ttyproof run a.proof b.proof > out || true
cat out
grep -q '^0 passed, 2 failed' out
