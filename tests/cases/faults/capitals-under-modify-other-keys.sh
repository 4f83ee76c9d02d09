# At modifyOtherKeys level 2, xterm sends a capital as CSI 27;2;65~.
cat > app.py <<'PY'
import os, tty
tty.setraw(0)
os.write(1, b"\x1b[>4;2m")
os.write(1, repr(os.read(0, 99)).encode())
PY
printf 'timeout 2s\nspawn python3 app.py\npress Shift+a\nsee "[27;2;65~"\n' > a.proof
ttyproof run a.proof
