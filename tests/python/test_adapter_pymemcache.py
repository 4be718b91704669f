"""The hasher inside the real HashClient of any version, with dicts for connections."""

import copy
import pickle
import warnings
import zlib

import pymemcache.client.hash
import pytest
from pymemcache.client.hash import HashClient
from pymemcache.client.rendezvous import RendezvousHash
from pymemcache.exceptions import MemcacheError
from ringtools import KEYS, SCHEMES

import samering
from samering.pymemcache import drop_server, hasher

SERVERS = [f"cache-{i}:11211" for i in range(5)]
needs_paths = pytest.mark.skipif(
    not hasattr(pymemcache.client.hash, "normalize_server_spec"),
    reason="this pymemcache takes servers only as (host, port)",
)


class Store(dict):
    dead = closed = False

    def __init__(self, server, **settings):
        self.server = server

    def set(self, key, value):
        self[key] = value

    def close(self):
        self.closed = True

    def get(self, key, default=None):
        if self.dead:
            raise ConnectionRefusedError
        return super().get(key, default)


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(pymemcache.client.hash, "Client", Store)
    monkeypatch.setattr(HashClient, "client_class", Store, raising=False)


def address(name):
    host, port = name.split(":")
    return host, int(port)


def client_of(names, **settings):
    return HashClient([address(name) for name in names], **settings)


def placement(client, keys=KEYS):
    return [client.hasher.get_node(key) for key in keys]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_dead_server_returns_to_its_place(scheme):
    client = client_of(SERVERS, hasher=hasher(scheme), retry_attempts=0, ignore_exc=True)
    for key in KEYS:
        client.set(key, key)
    ring = samering.Ring(SERVERS, scheme=scheme)
    assert {name: list(keys) for name, keys in client.clients.items() if keys} == ring.group(KEYS)

    victim = ring.get(KEYS[0])
    client.clients[victim].dead = True
    hits = [client.get(key) == key for key in KEYS]
    assert hits == [owner != victim for owner in ring.get_many(KEYS)]
    assert client.hasher.nodes == [name for name in SERVERS if name != victim]

    client.dead_timeout = -1
    client.get(KEYS[0])
    assert placement(client) == ring.get_many(KEYS)
    assert client.hasher.ring.fingerprint == ring.fingerprint


@needs_paths
def test_the_pymemcache_scheme_equals_the_stock_hasher():
    servers = [*SERVERS, "/run/memcached.sock", "[::1]:11212", ("bare", 1), "no-port"]
    keys = [*KEYS[:100], *(key.encode() for key in KEYS[:100]), "clé", "🔑", b"\xff'"]
    ours = HashClient(servers, hasher=hasher(scheme="pymemcache"))
    stock = HashClient(servers, hasher=RendezvousHash)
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
    first, second = client_of(SERVERS, hasher=made), client_of(SERVERS, hasher=made)
    second.hasher.remove_node(SERVERS[0])
    nodes = {**dict.fromkeys(SERVERS, 1), SERVERS[0]: {"weight": 3, "label": "x"}}
    nodes[SERVERS[1]] = {"label": "y"}
    expected = samering.Ring(nodes, **options).get_many(KEYS)
    assert placement(first) == placement(first, [key.encode() for key in KEYS]) == expected


def test_no_server_left():
    client = client_of(SERVERS[:1], hasher=hasher())
    client.hasher.remove_node(SERVERS[0])
    with pytest.raises(MemcacheError, match="down"):
        client.get("k")


def test_mistakes_are_reported():
    with pytest.raises(samering.Error, match="ketama"):
        hasher("ketamma")
    with pytest.raises(TypeError, match="weights"):
        hasher(weights=[1, 2])
    with pytest.raises(samering.Error, match="weight"):
        client_of(SERVERS, hasher=hasher("redis-rb", weights={SERVERS[0]: 2}))
    client = client_of(SERVERS, hasher=hasher(weights={"cache-0": 2}))
    with pytest.warns(samering.RingWarning, match="'cache-0'") as caught:
        placement(client)
    assert len(caught) == 1


def test_keys_go_where_the_stock_hasher_sends_them():
    clients = client_of(SERVERS, hasher=hasher("pymemcache")), client_of(SERVERS)
    for client in clients:
        for key in KEYS[:100]:
            client.set(key, 1)
            client.set(key.encode(), 2)
    assert clients[0].clients == clients[1].clients


def test_later_clients_build_nothing():
    hashed = []

    def counting(data):
        hashed.append(data)
        return zlib.crc32(data)

    made = hasher("go-consistenthash", hash=counting, labels={SERVERS[0]: "x"})
    first = client_of(SERVERS, hasher=made)
    first.hasher.remove_node(SERVERS[1])
    hashed.clear()
    second = client_of(SERVERS, hasher=made)
    second.get("k")
    assert hashed == [b"k"]
    assert second.hasher.nodes == SERVERS


class Subclass(hasher("dalli")):
    pass


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_classes_and_their_instances_can_be_pickled(protocol):
    made = hasher("twemproxy", weights={SERVERS[0]: 3}, labels={SERVERS[1]: "x"}, hash="md5")
    again = pickle.loads(pickle.dumps(made, protocol))
    client = client_of(SERVERS, hasher=made)
    assert placement(client_of(SERVERS, hasher=again)) == placement(client)

    client.hasher.remove_node(SERVERS[2])
    for twin in (pickle.loads(pickle.dumps(client.hasher, protocol)), copy.deepcopy(client.hasher)):
        assert [twin.get_node(key) for key in KEYS] == placement(client)
    assert pickle.loads(pickle.dumps(Subclass, protocol)) is Subclass


@needs_paths
@pytest.mark.parametrize(
    ("scheme", "label"),
    [("libmemcached", "/a:0"), ("libmemcached-unweighted", "/a:0"), ("twemproxy", "/a:")],
)
def test_a_socket_without_its_label_warns_once(scheme, label):
    servers, made = ["unix:/a", "cache-0:11211"], hasher(scheme)
    with pytest.warns(samering.RingWarning, match=f'"/a" .* which is "{label}"') as caught:
        client = HashClient(servers, hasher=made)
        placed = placement(client)
    assert len(caught) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        placement(HashClient(servers, hasher=made))
        assert placement(HashClient(servers, hasher=hasher(scheme, labels={"/a": label}))) != placed
        assert placement(HashClient(servers, hasher=hasher(scheme, labels={"/a": "/a"}))) == placed
        placement(HashClient(servers, hasher=hasher("ketama")))


@pytest.mark.parametrize("scheme", ["libmemcached", "dalli"])
def test_dropped_servers_leave_nothing_behind(scheme):
    names = SERVERS[:3]
    client = client_of(names, hasher=hasher(scheme), retry_attempts=0, ignore_exc=True)
    for turn in range(22):
        old, new = names.pop(0), f"new-{turn}:11211"
        connection = client.clients[old]
        if turn % 2:
            connection.dead = True
            for key in KEYS:
                client.get(key)
            assert old not in client.hasher.nodes
        drop_server(client, old if turn % 3 else address(old))
        assert connection.closed
        client.add_server(*address(new))
        names.append(new)
    client.dead_timeout = -1
    client.get("k")
    assert list(client.clients) == client.hasher.ring.nodes == names
    assert placement(client) == samering.Ring(names, scheme=scheme).get_many(KEYS)


def test_drop_server_refuses_what_it_does_not_know():
    client = client_of(SERVERS, hasher=hasher())
    with pytest.raises(samering.Error, match=r"'cache-0' among \['cache-0:11211'"):
        drop_server(client, "cache-0")
    with pytest.raises(TypeError, match="hasher"):
        drop_server(client_of(SERVERS), SERVERS[0])
    del client._dead_clients
    with pytest.raises(samering.Error, match="does not know this client"):
        drop_server(client, SERVERS[0])
    assert client.hasher.nodes == list(client.clients) == SERVERS


def test_a_client_that_names_servers_otherwise_is_told():
    with pytest.raises(TypeError, match="does not know this client"):
        hasher()().add_node(("cache-0", 11211))
