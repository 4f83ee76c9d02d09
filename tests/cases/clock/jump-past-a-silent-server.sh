# Right result: `jump 21s` fires the program's 20 s request timeout at once, so that "the server never answers" can be tested.
cat > app.py <<'PY'
import os, socket
input("> ")
conn = socket.create_connection(("127.0.0.1", int(os.environ["PORT"])), timeout=20)
conn.sendall(b"hi\n")
try: conn.recv(9)
except TimeoutError: print("gave up")
input("> ")
PY
printf '%s\n' clock 'spawn python3 app.py' 'press Enter' 'jump 21s' 'see "gave up"' > a.proof
start=$SECONDS
python3 "$CASES/server.py" 600 ttyproof run a.proof
test $((SECONDS - start)) -lt 10
