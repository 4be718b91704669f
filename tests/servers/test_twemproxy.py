import hashlib
import random
import struct
from contextlib import ExitStack
from functools import cache
from itertools import count

import loopback
import pytest
import wire
from support import KEYS, WEIGHTS, assert_disagree

import samering

HASHES = [
    "fnv1a_64",
    "md5",
    "crc32a",
    "crc32",
    "crc16",
    "fnv1_64",
    "fnv1_32",
    "fnv1a_32",
    "hsieh",
    "murmur",
    "jenkins",
    "one_at_a_time",
]


def placed_by_proxy(servers, nodes, keys, **settings):
    """Writes the keys through twemproxy and gives the address of the server that got each."""
    lines = [f"{node['name']}:{node['weight']} {node.get('label', '')}".strip() for node in nodes]
    with loopback.nutcracker(lines, **settings) as proxy:
        store, has = wire.memcached_store, wire.memcached_has
        if settings.get("redis"):
            store, has = wire.redis_store, wire.redis_has
        store(proxy, keys)
    return wire.holders(has, {server.address: server for server in servers}, keys)


def weighted(servers, labels=None):
    nodes = [{"name": s.address, "weight": w} for s, w in zip(servers, WEIGHTS, strict=True)]
    if labels:
        return [{**node, "label": label} for node, label in zip(nodes, labels, strict=True)]
    return nodes


def owners(nodes, keys, scheme="twemproxy", **options):
    return samering.Ring(nodes, scheme=scheme, **options).get_many(keys)


def test_weighted_servers(memcacheds):
    nodes = weighted(memcacheds)
    placed = placed_by_proxy(memcacheds, nodes, KEYS)
    assert placed == owners(nodes, KEYS)
    assert_disagree(placed, owners(nodes, KEYS, "libmemcached"))


def test_labels(memcacheds):
    nodes = weighted(memcacheds, ["shard1", "shard2", "größe", "cache:11211"])
    placed = placed_by_proxy(memcacheds, nodes, KEYS, hash="md5")
    assert placed == owners(nodes, KEYS, hash="md5")
    assert_disagree(placed, owners(weighted(memcacheds), KEYS, hash="md5"))
    # This scheme differs only in cutting the default port from a label too.
    assert_disagree(placed, owners(nodes, KEYS, "libmemcached"))


@pytest.mark.parametrize("tag", ["{}", "$$"])
def test_hash_tags(memcacheds, tag):
    forms = ["<N>", "a<N>b", "a<N>b<c>", "a<>N", "a<><N>", "a<N", "N>a", ">N<", "<<N>>", ">a<N>"]
    forms = [form.translate(str.maketrans("<>", tag)) for form in forms]
    keys = sorted({form.replace("N", key) for form in forms for key in KEYS[::10]})
    nodes = weighted(memcacheds, ["a", "b", "c", "d"])
    placed = placed_by_proxy(memcacheds, nodes, keys, hash="murmur", hash_tag=tag)
    assert placed == owners(nodes, keys, hash="murmur", hash_tag=tag)
    assert_disagree(placed, owners(nodes, keys, hash="murmur"))
    assert_disagree(placed, owners(nodes, keys, "ketama", hash_tag=tag))


def test_default_port_is_not_hashed():
    # Linux answers on all of 127.0.0.0/8, which gives each server a port 11211 of its own.
    network = f"127.{random.randrange(1, 255)}.{random.randrange(256)}"
    with ExitStack() as stack:
        try:
            servers = [
                stack.enter_context(loopback.memcached(f"{network}.{host}", 11211))
                for host in range(1, 5)
            ]
        except loopback.AddressUnavailableError as error:
            pytest.skip(str(error))
        nodes = weighted(servers)
        placed = placed_by_proxy(servers, nodes, KEYS, hash="md5")
    assert placed == owners(nodes, KEYS, hash="md5")
    assert_disagree(placed, owners(nodes, KEYS, "ketama"))


@cache
def labels_that_split_crc32():
    """twemproxy's crc32 has 15 bits, so on most rings one server gets every key, right hash or
    wrong. Each of these labels has a point in its own quarter of that range."""
    labels = {}
    for number in count():
        for digest in range(8):
            text = f"shard{number}-{digest}".encode()
            for point in struct.unpack("<4I", hashlib.md5(text).digest()):
                if point < 2**15 and point % 2**13 > 2**12:
                    labels.setdefault(point // 2**13, f"shard{number}")
        if len(labels) == 4:
            return list(labels.values())


def keys_of_every_length():
    """Every tail of the block hashes, with bytes below 128, above it, and mixed."""
    chance = random.Random(4)
    keys = {b"", *(key.encode() for key in KEYS[::4])}
    for length in [*range(1, 50), 55, 56, 63, 64, 65, 250, 1000]:
        for alphabet in [range(128), range(128, 256), range(256)] * 8:
            keys.add(bytes(chance.choices(alphabet, k=length)))
    return sorted(keys)


@pytest.mark.parametrize("name", HASHES)
def test_hash(redises, name):
    keys = keys_of_every_length()
    nodes = weighted(redises, labels_that_split_crc32())
    placed = placed_by_proxy(redises, nodes, keys, hash=name, redis=True)
    assert len(set(placed)) == len(nodes)
    assert placed == owners(nodes, keys, hash=name)
    for other in set(HASHES) - {name}:
        assert_disagree(placed, owners(nodes, keys, hash=other))
