"""Prints the body of a URL as it comes."""

import sys
import urllib.request

reply = urllib.request.urlopen(sys.argv[1])
while part := reply.read1():
    print(part.decode(), end="", flush=True)
