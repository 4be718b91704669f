"""The originals that Python can call. Only `pymemcache_client` connects."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from importlib import import_module
from types import SimpleNamespace

from job import NODES, SCHEME, WORK, Task

import samering


def _encoded(keys: list[str]) -> list[bytes]:
    return [key.encode() for key in keys]


def _libketama() -> Task:
    with tempfile.TemporaryDirectory() as folder:
        path = import_module("ketama_driver").unclaimed_file(folder)
        path.write_text("".join(f"{name} 1\n" for name in NODES))
        ring = import_module("ketama").Ketama(os.fsencode(path))
    return Task(ring.get_server, names=lambda point: [point[1]])


def _hash_ring() -> Task:
    return Task(import_module("hash_ring_driver").HashRing(NODES).get_node)


def _uhashring() -> Task:
    hash_fn = "ketama" if SCHEME == "uhashring-ketama" else None
    return Task(import_module("uhashring").HashRing(NODES, hash_fn=hash_fn).get_node)


def pymemcache_client(**options: object) -> Task:
    """Get from the servers that the driver started."""
    client = import_module("pymemcache.client.hash").HashClient(NODES, **options)
    return Task(client.get, names=lambda value: [value.decode()])


def _pymemcache() -> Task:
    if WORK == "fetch":
        return pymemcache_client()
    return Task(import_module("pymemcache.client.rendezvous").RendezvousHash(NODES).get_node)


def _python_memcached() -> Task:
    memcache = import_module("memcache")
    memcache._Host.connect = lambda _host: True
    client = memcache.Client(NODES)
    return Task(client._get_server, _encoded, lambda found: ["{}:{}".format(*found[0].address)])


def _django_redis() -> Task:
    return Task(import_module("django_redis.hash_ring").HashRing(NODES).get_node)


def _kafka() -> Task:
    partitions = range(len(NODES))
    cluster = SimpleNamespace(
        topics=lambda: ("topic",),
        partitions_for_topic=lambda _topic: partitions,
        available_partitions_for_topic=lambda _topic: partitions,
    )
    partition = partial(import_module("kafka.partitioner").DefaultPartitioner().partition, "topic")
    return Task(
        lambda key: partition(key, key, None, None, cluster), _encoded, lambda at: [NODES[at]]
    )


def _redis_cluster() -> Task:
    """Take only the key's slot and its entry in a list, since a client must reach its cluster."""
    key_slot = import_module("redis.crc").key_slot
    ring = samering.Ring(NODES, scheme=SCHEME)
    owners = [ring.owner(slot) for slot in range(16_384)]
    return Task(lambda key: owners[key_slot(key)], _encoded)


def _carbon() -> Task:
    names = {}
    for name in NODES:
        host, _port, instance = name.split(":")
        names[host, instance] = name
    hash_type = "carbon_ch" if SCHEME == "carbon" else "fnv1a_ch"
    ring = import_module("carbon.hashing").ConsistentHashRing(list(names), hash_type=hash_type)
    return Task(ring.get_node, names=lambda node: [names[node]])


PEERS: dict[str, Callable[[], Task]] = {
    "libketama": _libketama,
    "hash_ring": _hash_ring,
    "uhashring": _uhashring,
    "pymemcache": _pymemcache,
    "python-memcached": _python_memcached,
    "django-redis": _django_redis,
    "kafka-python": _kafka,
    "redis-py": _redis_cluster,
    "carbon": _carbon,
}
