"""Drives the real twemproxy, in front of stand-in Redis servers that answer with their names."""

import selectors
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO

import loopback
from pipelining import ask, listen
from serving import Built, Node, Options, serve


def take_requests(pending: bytearray) -> int:
    """Removes the whole GET requests from the front, and counts them."""
    stream, count, end = BytesIO(pending), 0, 0
    while (header := [stream.readline() for _ in range(4)])[-1].endswith(b"\n"):
        size = int(header[-1][1:]) + 2
        if len(stream.read(size)) < size:
            break
        count, end = count + 1, stream.tell()
    del pending[:end]
    return count


def answer_until_closed(selector: selectors.BaseSelector, stop: socket.socket) -> None:
    while True:
        for ready, _ in selector.select():
            peer = ready.fileobj
            assert isinstance(peer, socket.socket)
            if peer is stop:
                return
            name, pending = ready.data
            if pending is None:
                selector.register(peer.accept()[0], selectors.EVENT_READ, (name, bytearray()))
            elif received := peer.recv(1 << 16):
                pending += received
                peer.sendall(b"$%d\r\n%s\r\n" % (len(name), name) * take_requests(pending))
            else:
                selector.unregister(peer)
                peer.close()


@contextmanager
def backends(names: list[str]) -> Iterator[None]:
    stop, stopper = socket.socketpair()
    with selectors.DefaultSelector() as selector:
        thread = threading.Thread(target=answer_until_closed, args=(selector, stop), daemon=True)
        selector.register(stop, selectors.EVENT_READ)
        for name in names:
            selector.register(listen(name), selectors.EVENT_READ, (name.encode(), None))
        thread.start()
        try:
            yield
        finally:
            stopper.close()
            thread.join()
            for entry in list(selector.get_map().values()):
                assert isinstance(entry.fileobj, socket.socket)
                entry.fileobj.close()


def request(key: bytes) -> bytes:
    return b"*2\r\n$3\r\nGET\r\n$%d\r\n%s\r\n" % (len(key), key)


@contextmanager
def build(scheme: str, options: Options, nodes: list[Node]) -> Built:
    servers = [f"{n['name']}:{n.get('weight', 1)} {n.get('label', '')}".rstrip() for n in nodes]
    if scheme == "twemproxy-modula":
        options = {**options, "distribution": "modula"}
    with ExitStack() as stack:
        stack.enter_context(backends([node["name"] for node in nodes]))
        proxy = stack.enter_context(loopback.nutcracker(servers, redis=True, **options))
        yield {"get": lambda keys: ask(proxy, map(request, keys), b"$")}


if __name__ == "__main__":
    serve(build)
