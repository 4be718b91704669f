"""Drives libketama, through the Python binding that carries its source."""

import ctypes
import os
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import ketama
from serving import Built, Node, Options, serve


def unclaimed_file(folder: str) -> Path:
    """libketama keys shared memory by the file's inode, and adopts, then removes, what it finds."""
    libc = ctypes.CDLL(None)
    for number in count():
        path = Path(folder, str(number))
        path.touch()
        key = libc.ftok(os.fsencode(path), ord("R"))
        if libc.shmget(key, 0, 0) == libc.semget(key, 0, 0) == -1:
            break
    return path


@contextmanager
def build(_scheme: str, _options: Options, nodes: list[Node]) -> Built:
    with tempfile.TemporaryDirectory() as folder:
        path = unclaimed_file(folder)
        path.write_bytes("".join(f"{n['name']} {n.get('weight', 1)}\n" for n in nodes).encode())
        ring = ketama.Ketama(os.fsencode(path))
        try:
            yield {"get": lambda keys: [ring.get_server(key)[1] for key in keys]}
        finally:
            # The last reference takes the shared memory and the semaphore with it.
            ring = None


if __name__ == "__main__":
    serve(build)
