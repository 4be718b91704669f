"""Servers on loopback that note the keys they are asked for, over HTTP or memcached's protocol."""

import re
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Thread

from pipelining import listen

REPLIES = {b"get": b"END", b"gets": b"END", b"add": b"STORED", b"set": b"STORED", b"incr": b"1"}


def _answer(peer: socket.socket, index: int, owners: dict[str, int]) -> None:
    with suppress(OSError), peer, peer.makefile("rb") as lines:
        for line in lines:
            verb = line.split(b" ")[0].strip()
            if verb.lower().startswith(b"get") and (key := re.search(rb"(key-\d+)\s", line)):
                owners.setdefault(key[1].decode(), index)
            if verb == b"GET":
                while lines.readline().strip():
                    pass
                peer.sendall(b"HTTP/1.0 204 No Content\r\n\r\n")
                return
            if verb in (b"add", b"set"):
                lines.readline()
            peer.sendall(REPLIES.get(verb, b"ERROR") + b"\r\n")


def _accept(listener: socket.socket, index: int, owners: dict[str, int]) -> None:
    with suppress(OSError):
        while True:
            Thread(target=_answer, args=(listener.accept()[0], index, owners), daemon=True).start()


@contextmanager
def stand_ins(addresses: list[str]) -> Iterator[dict[str, int]]:
    """Gives each key's index among `addresses`. Fails unless all are free, and on this machine."""
    owners: dict[str, int] = {}
    with ExitStack() as stack:
        for address in dict.fromkeys(addresses):
            if (path := address.removeprefix("unix:")).startswith("/"):
                listener = socket.create_server(path, family=socket.AF_UNIX)
                stack.callback(Path(path).unlink)
            else:
                listener = listen(address.removeprefix("localhost/"))
            stack.enter_context(listener)
            stack.callback(listener.shutdown, socket.SHUT_RDWR)
            work = (listener, addresses.index(address), owners)
            Thread(target=_accept, args=work, daemon=True).start()
        yield owners
