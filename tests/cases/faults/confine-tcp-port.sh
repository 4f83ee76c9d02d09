# Right result: a confined program cannot bind or connect a TCP port in any of these ways. All of it is on this case's own loopback sockets.
cat > p.py <<'EOF'
import socket, sys
ours = ("127.0.0.1", int(sys.argv[1]))
def mptcp_listen():
    s = socket.socket(socket.AF_INET, socket.SOCK_STREAM, 262); s.bind(("127.0.0.1", 0)); s.listen()
def mptcp_connect():
    socket.socket(socket.AF_INET, socket.SOCK_STREAM, 262).connect(ours)
unix = socket.socket(socket.AF_UNIX); unix.bind(""); unix.listen()  # This goes on working.
def fast_open():
    socket.socket().sendto(b"x", socket.MSG_FASTOPEN, ours)
def plain_connect():
    socket.socket().connect(ours)
def works(way):
    try: way(); return True
    except OSError: return False
print("open:", [it.__name__ for it in (plain_connect, mptcp_listen, mptcp_connect, fast_open) if works(it)])
EOF
python3 - <<'EOF'
import os, socket, subprocess, sys
server = socket.create_server(("127.0.0.1", 0))
open("t.proof", "w").write(f'size 100x5\nconfine\nspawn {sys.executable} p.py {server.getsockname()[1]}\nsee "open: []"\n')
sys.exit(subprocess.call(["ttyproof", "run", "t.proof"]))
EOF
