# Right result: `before`, in the answer to an `expect`, has no part of a secret that a prompt redraws at each key.
cat > app.py <<'P'
import os, tty
tty.setraw(0)
line = b""
while (key := os.read(0, 1)) != b"\r":
    line += key
    os.write(1, b"\r\x1b[K> " + line)
os.write(1, b"\r\nok")
P
printf '%s\n' '{"do": "spawn python3 app.py\ntype-secret PW\npress Enter\nexpect \"ok\"", "secrets": {"PW": "zq81-h7x"}}' | ttyproof drive > out
grep -q '"ok":true' out
if grep zq81 out; then exit 1; fi
