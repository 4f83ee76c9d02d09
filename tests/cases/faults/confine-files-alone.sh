# Right result: `confine files` refuses a write outside the sandbox, and leaves TCP open. A failure names what was refused.
cat > p.py <<'EOF'
import socket
socket.create_server(("127.0.0.1", 0))
print("listening")
open(__file__ + ".new", "w")
EOF
printf '%s\n' 'size 200x20' 'confine files' "spawn python3 $PWD/p.py" 'see "listening"' 'exit 0' > a.proof
if ttyproof run a.proof > out; then exit 1; fi
grep -q 'a.proof:5' out
grep -q 'likely a refusal of a write' out
test ! -e p.py.new
sed -i 's/confine files/confine/' a.proof
if ttyproof run a.proof > out; then exit 1; fi
grep -q 'likely a refusal of a TCP port' out
ttyproof explore --confine-files --inputs 3 -o found.proof -- cat > out 2>&1
grep -q 'FILES ALONE' out
