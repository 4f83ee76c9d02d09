"""client.py [select]: sends each line to $SERVER, on one connection, and prints the reply.

It blocks until the reply is whole. With `select`, it reads its terminal all the time.
"""

import http.client
import os
import select
import socket
import ssl
import sys
from urllib.parse import quote

kind, address = os.environ["SERVER"].split("://")
if kind.startswith("http"):
    if kind == "https":
        context = ssl.create_default_context(cafile="cert.pem")
        web = http.client.HTTPSConnection(address, context=context)
    else:
        web = http.client.HTTPConnection(address)
    while True:
        web.request("GET", "/" + quote(input("> ")))
        print(web.getresponse().read().decode(), end="")

if kind == "unix":
    server = socket.socket(socket.AF_UNIX)
    server.connect(address.replace("@", "\0"))
else:
    server = socket.socket(type=socket.SOCK_DGRAM if kind == "udp" else socket.SOCK_STREAM)
    server.connect(("127.0.0.1", int(address.split(":")[1])))
is_awaiting = False
print("> ", end="", flush=True)
while True:
    if "select" in sys.argv:
        is_awaiting = server in select.select([0, server], [], [])[0]
    if is_awaiting:
        text = server.recv(99).decode()
        print(text.replace("\n", "\n> "), end="", flush=True)
        is_awaiting = not text.endswith("\n")
    else:
        server.send(os.read(0, 99))
        is_awaiting = True
