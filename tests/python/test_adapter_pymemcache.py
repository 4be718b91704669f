"""The hasher inside the real HashClient, whose connections are replaced by dicts."""

import pytest
from pymemcache.client.hash import HashClient
from pymemcache.client.rendezvous import RendezvousHash
from pymemcache.exceptions import MemcacheError
from ringtools import KEYS, SCHEMES

import samering
from samering.pymemcache import hasher

SERVERS = [f"cache-{i}:11211" for i in range(5)]


class Store(dict):
    dead = False

    def __init__(self, server, **settings):
        self.server = server

    def set(self, key, value):
        self[key] = value

    def get(self, key, default=None):
        if self.dead:
            raise ConnectionRefusedError
        return super().get(key, default)


class OfflineClient(HashClient):
    client_class = Store


def placement(client, keys=KEYS):
    return [client.hasher.get_node(key) for key in keys]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_dead_server_returns_to_its_place(scheme):
    client = OfflineClient(SERVERS, hasher=hasher(scheme), retry_attempts=0, ignore_exc=True)
    for key in KEYS:
        client.set(key, key)
    ring = samering.Ring(SERVERS, scheme=scheme)
    assert {name: list(keys) for name, keys in client.clients.items() if keys} == ring.group(KEYS)

    victim = ring.get(KEYS[0])
    client.clients[victim].dead = True
    hits = [client.get(key) is not None for key in KEYS]
    assert hits == [owner != victim for owner in ring.get_many(KEYS)]
    assert client.hasher.nodes == [name for name in SERVERS if name != victim]

    client.dead_timeout = -1
    client.get(KEYS[0])
    assert placement(client) == ring.get_many(KEYS)
    assert client.hasher.ring.fingerprint == ring.fingerprint


def test_the_pymemcache_scheme_equals_the_stock_hasher():
    servers = [*SERVERS, "/run/memcached.sock", "[::1]:11212", ("bare", 1), "no-port"]
    keys = [*KEYS[:100], *(key.encode() for key in KEYS[:100]), "clé", "🔑", b"\xff'"]
    ours = OfflineClient(servers, hasher=hasher(scheme="pymemcache"))
    stock = OfflineClient(servers, hasher=RendezvousHash)
    assert ours.hasher.nodes == stock.hasher.nodes
    assert placement(ours, keys) == placement(stock, keys)
    for client in (ours, stock):
        client.hasher.remove_node(SERVERS[1])
        for name in (SERVERS[1], "absent"):
            with pytest.raises(ValueError, match=name):
                client.hasher.remove_node(name)
    assert placement(ours, keys) == placement(stock, keys)


def test_weights_labels_and_options():
    options = {"scheme": "twemproxy", "hash": "md5", "hash_tag": "{}"}
    made = hasher(weights={SERVERS[0]: 3}, labels={SERVERS[0]: "x", SERVERS[1]: "y"}, **options)
    first, second = OfflineClient(SERVERS, hasher=made), OfflineClient(SERVERS, hasher=made)
    second.hasher.remove_node(SERVERS[0])
    nodes = {**dict.fromkeys(SERVERS, 1), SERVERS[0]: {"weight": 3, "label": "x"}}
    nodes[SERVERS[1]] = {"label": "y"}
    expected = samering.Ring(nodes, **options).get_many(KEYS)
    assert placement(first) == placement(first, [key.encode() for key in KEYS]) == expected


def test_no_server_left():
    client = OfflineClient(SERVERS[:1], hasher=hasher())
    client.hasher.remove_node(SERVERS[0])
    with pytest.raises(MemcacheError, match="down"):
        client.get("k")


def test_mistakes_are_reported():
    with pytest.raises(samering.Error, match="ketama"):
        hasher("ketamma")
    with pytest.raises(TypeError, match="weights"):
        hasher(weights=[1, 2])
    with pytest.raises(samering.Error, match="weight"):
        OfflineClient(SERVERS, hasher=hasher("redis-rb", weights={SERVERS[0]: 2}))
    client = OfflineClient(SERVERS, hasher=hasher(weights={"cache-0": 2}))
    with pytest.warns(samering.RingWarning, match="'cache-0'") as caught:
        placement(client)
    assert len(caught) == 1
