# Right result: the explorer reports a fault of both times with no clock, one that needs `advance` with
# it, and one of real time alone. One that only the clock causes does not count.
cat > app.py <<'END'
import os, select, sys, time, tty
tty.setcbreak(0)
is_virtual = time.monotonic() < 1001 and time.gmtime()[:3] == (2030, 1, 1)
while True:
    if not select.select([0], [], [], 1.9)[0]:
        assert sys.argv[1] != "late"
    elif os.read(0, 4096):
        assert sys.argv[1] not in ("both", "virtual" if is_virtual else "real")
END
explore() {
    ttyproof explore --unconfined --seed 1 --inputs 600 --never 'Ctrl+C Esc' -o $1.proof -- "$(python3 -c 'import sys; print(sys.executable)')" app.py $1 > said && echo 0 || echo $?
}
test "$(explore both)" = 1; grep -q 'in virtual time' said; test "$(grep -c virtual-time both.proof)" = 0
test "$(explore real)" = 1; test "$(grep -c virtual-time real.proof)" = 0
test "$(explore late)" = 1; grep -q virtual-time late.proof; grep -q advance late.proof
test "$(explore virtual)" = 0; grep -q 'never in real time' said
