"""samering and its peers in Python. bench/README.md describes the protocol."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

LIBRARY = os.environ["BENCH_LIBRARY"]
WORK = os.environ["BENCH_WORK"]
SCHEME = os.environ["BENCH_SCHEME"]
BATCH = int(os.environ["BENCH_BATCH"])
THREADS = int(os.environ["BENCH_THREADS"])
NODES = Path(os.environ["BENCH_NODES"]).read_text().split()
KEYS = Path(os.environ["BENCH_KEYS"]).read_text().split()
LOCATE_COPIES = 5  # the command gets the keys this many times, so that its start-up counts little

Call = Callable[[Any], Any]


def libketama() -> Any:
    """Build libketama's ring, which it reads from a file into shared memory."""
    with tempfile.TemporaryDirectory() as folder:
        path = import_module("ketama_driver").unclaimed_file(folder)
        path.write_text("".join(f"{name} 1\n" for name in NODES))
        return import_module("ketama").Ketama(os.fsencode(path))


def build() -> Any:
    """Build the library's ring and give its look-up method."""
    if LIBRARY == "samering":
        ring = import_module("samering").Ring(NODES, scheme=SCHEME)
        return ring.get_many if WORK == "get_many" else ring.get
    if LIBRARY == "uhashring":
        hash_fn = "ketama" if SCHEME == "uhashring-ketama" else None
        return import_module("uhashring").HashRing(NODES, hash_fn=hash_fn).get_node
    if LIBRARY == "pymemcache":
        return import_module("pymemcache.client.rendezvous").RendezvousHash(NODES).get_node
    if LIBRARY == "hash_ring":
        return import_module("hash_ring_driver").HashRing(NODES).get_node
    if LIBRARY == "libketama":
        return libketama().get_server
    sys.exit(f"unknown library {LIBRARY}")


def locate(keys: Path, copies: int = 1) -> bytes:
    """Pipe a file of keys through the command, and give its output if it was one copy."""
    # A list of names is a ring file.
    command = ["samering", "locate", "--scheme", SCHEME, os.environ["BENCH_NODES"]]
    output = subprocess.PIPE if copies == 1 else subprocess.DEVNULL
    with subprocess.Popen(["cat", *[keys] * copies], stdout=subprocess.PIPE) as source:
        return subprocess.run(command, stdin=source.stdout, stdout=output, check=True).stdout


def arguments(keys: list[str]) -> list[Any]:
    """Give the argument of each call in a pass."""
    if WORK == "locate":
        return [Path(os.environ["BENCH_KEYS"])]  # its batch is all the keys
    if WORK in {"get_many", "get_list"}:
        return [keys[first : first + BATCH] for first in range(0, len(keys), BATCH)]
    return keys


def run(call: Call, items: list[Any], passes: int) -> None:
    """Do the timed work."""
    for _ in range(passes):
        if WORK == "build":
            build()
        elif WORK == "locate":
            locate(items[0], LOCATE_COPIES)
        elif WORK == "get_list":
            for item in items:
                _owners = [call(item[0])]
        else:
            for item in items:
                call(item)


def elapsed(call: Call, items: list[Any], passes: int) -> int:
    """Time the work. The calling thread takes the first part."""
    size = len(items)
    parts = [items[size * i // THREADS : size * (i + 1) // THREADS] for i in range(THREADS)]
    helpers = [threading.Thread(target=run, args=(call, part, passes)) for part in parts[1:]]
    clock = time.perf_counter_ns if helpers or WORK == "locate" else time.process_time_ns
    start = clock()
    for helper in helpers:
        helper.start()
    run(call, parts[0], passes)
    for helper in helpers:
        helper.join()
    return (clock() - start) // (LOCATE_COPIES if WORK == "locate" else 1)


def owners(call: Call, items: list[Any]) -> list[str]:
    """Give the owners' names."""
    if WORK == "locate":
        return [line.split()[-1] for line in call(items[0]).decode().splitlines()]
    if WORK == "get_many":
        return [name for item in items for name in call(item)]
    if LIBRARY == "libketama":
        return [call(item)[1] for item in items]
    return [call(item[0] if WORK == "get_list" else item) for item in items]


def main() -> None:
    """Answer requests until the input ends."""
    call = locate if WORK == "locate" else build()
    print("ready", flush=True)
    for request in sys.stdin:
        verb, *numbers = request.split()
        first, count, passes = map(int, numbers)
        items = arguments(KEYS[first : first + count])
        if verb == "owners":
            print(" ".join(owners(call, items)), flush=True)
        else:
            print(elapsed(call, items, passes), flush=True)


if __name__ == "__main__":
    main()
