"""samering's calls, adapters and command."""

import subprocess
from collections.abc import Callable
from importlib import import_module

from job import COPIES, KEYS_FILE, NODES, NODES_FILE, SCHEME, WORK, Task, batches
from peers import pymemcache_client

import samering


def _locate(copies: int) -> bytes:
    """Pipe the file of keys through the command, and give its output if it was one copy."""
    command = ["samering", "locate", "--scheme", SCHEME, NODES_FILE]  # names are a ring file
    output = subprocess.PIPE if copies == 1 else subprocess.DEVNULL
    with subprocess.Popen(["cat", *[KEYS_FILE] * copies], stdout=subprocess.PIPE) as source:
        return subprocess.run(command, stdin=source.stdout, stdout=output, check=True).stdout


def _located(_output: object) -> list[str]:
    return [line.split()[-1] for line in _locate(1).decode().splitlines()]


def plain_ring() -> samering.Ring:
    """Build the job's ring."""
    return samering.Ring(NODES, scheme=SCHEME)


RING_CALLS: dict[str, Callable[[samering.Ring], object]] = {
    "sync": lambda ring: ring.sync(NODES),
    "fingerprint": lambda ring: ring.fingerprint,
    "remove_add": lambda ring: ring.remove(NODES[-1]).add(NODES[-1]),
}


def look_ups() -> Task:
    """Ask a ring itself, or the command."""
    if WORK == "locate":
        return Task(_locate, lambda _keys: [COPIES], _located)  # its batch is all the keys
    if WORK == "watch":
        return Task(samering.watch(NODES_FILE, scheme=SCHEME).get)
    ring = plain_ring()
    if WORK == "replicas":
        return Task(lambda key: ring.replicas(key, 3), names=lambda found: found[:1])
    return Task(ring.get_many, batches, list) if WORK == "get_many" else Task(ring.get)


def pymemcache_adapter() -> Task:
    """Ask the hasher as pymemcache does, or send whole requests through it."""
    hasher = import_module("samering.pymemcache").hasher(SCHEME)
    if WORK == "fetch":
        return pymemcache_client(hasher=hasher)
    instance = hasher()
    for name in NODES:
        instance.add_node(name)
    return Task(instance.get_node)
