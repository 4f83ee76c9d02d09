# Right result: on a clock, a timeout of 120 ms for a server's reply does not fire when the reply takes 10 ms.
cat > server.py <<'P'
import os, socket, time
server = socket.socket(socket.AF_UNIX); server.bind("s"); server.listen()
if not os.fork():
    client = server.accept()[0]; time.sleep(0.01); client.send(b"y")
P
cat > client.py <<'P'
import select, socket, time
input("go?")
time.sleep(0.001)
server = socket.socket(socket.AF_UNIX); server.connect("s")
print("replied" if select.select([server], [], [], 0.12)[0] else "timed out")
P
printf 'clock\nrun python3 server.py\nspawn python3 client.py\npress Enter\nsee "replied"\n' > a.proof
for round in 1 2 3; do rm -f s; ttyproof run a.proof; done
