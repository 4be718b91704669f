"""usage: service.py RING_FILE EVERY SOCKET...

A preforking service on the Python example, with a worker for each inherited socket.
"""

import os
import socket
import sys

from read_through import ReadThrough

import samering


def answer(verb, *words):
    if verb == "fingerprint":
        return [cache.client.fingerprint]
    if verb == "get":
        return [(cache.get(key) or b"-").decode() for key in words]
    if verb == "set":
        for key in words[1:]:
            cache.set(key, f"{words[0]}={key}".encode())
    else:
        for key in words:
            cache.delete(key)
    return ["done"]


path, every, *descriptors = sys.argv[1:]
cache = ReadThrough(samering.watch(path, every=float(every)), ttl=600)
lines = [socket.socket(fileno=int(descriptor)) for descriptor in descriptors]
while lines:
    line = lines.pop()
    if os.fork() == 0:
        for other in lines:
            other.close()
        for request in line.makefile(encoding="utf-8"):
            line.sendall(" ".join(answer(*request.split())).encode() + b"\n")
        sys.exit()
    line.close()
statuses = [os.wait()[1] for _ in descriptors]
sys.exit(any(statuses))
