# Right result: with `pace`, typed text and Enter submit in a program that takes fast keys for a paste.
# Without it, a failure names `pace`.
cat > chat.py <<'EOF'
import os, time, tty
tty.setraw(0)
os.write(1, b"> ")
last = quick = 0
while key := os.read(0, 1):
    gap, last = time.monotonic() - last, time.monotonic()
    if key != b"\r":
        quick = quick + 1 if gap < 0.008 else 0
        os.write(1, key)
    else:
        os.write(1, b"\r\n. " if quick >= 2 and gap < 0.12 else b"\r\nposted\r\n> ")
EOF
printf 'timeout 3s\nspawn python3 chat.py\ntype "good morning to you"\npress Enter\nsee "posted"\n' > a.proof
ttyproof run a.proof > out 2>&1 || { cat out; grep -q pace out; }
{ echo 'pace 40ms'; cat a.proof; } > b.proof
ttyproof run b.proof
