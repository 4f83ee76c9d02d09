"""The same with asyncio. It writes its request in pieces, which Nagle's algorithm holds back."""

import asyncio
import socket
import sys
import urllib.parse


async def main() -> None:
    url = urllib.parse.urlsplit(sys.argv[1])
    reader, writer = await asyncio.open_connection(url.hostname, url.port)
    writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 0)
    for piece in ("GET ", url.path, " HTTP/1.0", "\r\n\r\n"):
        writer.write(piece.encode())
    await reader.readuntil(b"\r\n\r\n")
    while part := await reader.read(999):
        print(part.decode(), end="", flush=True)


asyncio.run(main())
