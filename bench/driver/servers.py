"""Real memcached servers on loopback, which last until the driver ends."""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import loopback

_running = ExitStack()
atexit.register(_running.close)


@contextmanager
def _on_first_core() -> Iterator[None]:
    """Their clients run there too: waking another core can take longer than a request."""
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def start(count: int, keys: list[str]) -> list[str]:
    """Give their addresses. Each holds every key, with its own address as the value.

    So a client's answer shows which server it asked.
    """
    with _on_first_core():
        servers = [_running.enter_context(loopback.memcached()) for _ in range(count)]
    for server in servers:
        value = server.address
        requests = [f"set {key} 0 0 {len(value)} noreply\r\n{value}\r\n" for key in keys]
        with server.connect() as connection:
            connection.sendall("".join([*requests, "version\r\n"]).encode())
            connection.recv(100)  # it answers once all are stored
    return [server.address for server in servers]
