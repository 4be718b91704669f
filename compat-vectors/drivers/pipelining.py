"""What the drivers of the real proxies share."""

import socket
from collections.abc import Iterable
from ipaddress import ip_address
from itertools import islice

from loopback import Server

# Few enough requests to fit in the socket's buffers while no reply is read.
BATCH = 200


def listen(name: str) -> socket.socket:
    """Claims the address that a node's name spells, before a proxy may hear of it.

    Fails unless that is a literal loopback address on which nobody else listens.
    """
    host, _, port = name.rpartition(":")
    address = ip_address(host.strip("[]"))
    if not address.is_loopback:
        raise ValueError(f"{name} is not a loopback address")
    family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
    return socket.create_server((str(address), int(port)), family=family)


def post(key: bytes) -> bytes:
    """The key travels as the body, the one place where any byte may stand."""
    return b"POST / HTTP/1.1\r\nHost: ring\r\nContent-Length: %d\r\n\r\n%s" % (len(key), key)


def ask(proxy: Server, requests: Iterable[bytes], marker: bytes) -> list[str]:
    """Of each reply, the line after the one that starts with `marker`."""
    names = []
    with proxy.connect() as connection, connection.makefile("rb") as replies:
        unsent = iter(requests)
        while batch := list(islice(unsent, BATCH)):
            connection.sendall(b"".join(batch))
            for _ in batch:
                while not (line := replies.readline()).startswith(marker):
                    if not line or line.startswith((b"-ERR", b"HTTP/1.1 4", b"HTTP/1.1 5")):
                        raise ConnectionError(f"the proxy answered {line!r}")
                names.append(replies.readline().decode().rstrip())
    return names
