"""serve.py KIND COMMAND...: runs the command beside a server, whose address it puts in $SERVER.

KIND is tcp, unix, udp, http or https. The server keeps each connection open. It answers the
request `WORD DELAY [GAP]` after DELAY seconds with `got WORD`, and pauses for GAP inside that.
"""

import os
import socket
import ssl
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import unquote

kind = sys.argv[1]


def answer(request: str, send: Callable[[bytes], object], has_head: bool = False) -> None:
    word, delay, *gap = request.split()
    body = f"got {word}\n".encode()
    head = b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n" % len(body) if has_head else b""
    time.sleep(float(delay))
    if gap:
        send(head or body[:4])
        time.sleep(float(gap[0]))
        send(body if head else body[4:])
    else:
        send(head + body)


def serve(connection: socket.socket) -> None:
    with suppress(OSError):
        if kind == "https":
            connection = tls.wrap_socket(connection, server_side=True)
        for line in connection.makefile():
            if not kind.startswith("http"):
                answer(line, connection.sendall)
            elif line.startswith("GET"):
                answer(unquote(line.split()[1][1:]), connection.sendall, has_head=True)


def accept() -> None:
    while kind == "udp":
        request, sender = listener.recvfrom(99)
        answer(request.decode(), lambda data: listener.sendto(data, sender))
    while True:
        threading.Thread(target=serve, args=(listener.accept()[0],), daemon=True).start()


if kind == "https":
    subprocess.run(
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem "
        "-addext subjectAltName=IP:127.0.0.1",
        shell=True,
        check=True,
        capture_output=True,
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
if kind == "unix":
    address = f"@ttyproof-test-{os.getpid()}"
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(address.replace("@", "\0"))
else:
    listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM if kind == "udp" else socket.SOCK_STREAM)
    listener.bind(("127.0.0.1", 0))
    address = f"127.0.0.1:{listener.getsockname()[1]}"
if kind != "udp":
    listener.listen()
threading.Thread(target=accept, daemon=True).start()
sys.exit(subprocess.call(sys.argv[2:], env={**os.environ, "SERVER": f"{kind}://{address}"}))
