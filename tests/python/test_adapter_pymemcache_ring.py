"""The ready client and the hasher as they follow a ring, with dicts for connections."""

import copy
import pickle

import pymemcache.client.hash
import pytest
from pymemcache.client.hash import HashClient
from pymemcache.exceptions import MemcacheError
from ringtools import KEYS
from test_adapter_pymemcache import SERVERS, address, client_of, offline, placement  # noqa: F401

import samering
from samering.pymemcache import client, hasher

KNOWN = all(hasattr(HashClient, name) for name in ("_make_client_key", "_retry_dead"))
ready = pytest.mark.skipif(not KNOWN, reason="the ready client needs a later pymemcache")
NEW = "cache-new:11211"


def holders(client):
    """Stores every key anew, and gives the server that took each."""
    mark = object()
    for key in KEYS:
        client.set(key, mark)
    stores = client.clients.items()
    return [next(name for name, store in stores if dict.get(store, key) is mark) for key in KEYS]


@ready
def test_the_client_follows_every_kind_of_change():
    ring = samering.Ring(SERVERS, scheme="libmemcached")
    ours = client(ring)
    for change in (
        lambda: ring.sync([*SERVERS, NEW]),
        lambda: ring.add({NEW: 5}),
        lambda: ring.mark_down(SERVERS[:2]),
        lambda: ring.remove(SERVERS[2]),
        lambda: ring.replace(SERVERS[:1]),
    ):
        before = ours.fingerprint
        change()
        assert holders(ours) == ring.get_many(KEYS)
        assert ours.fingerprint == ring.fingerprint != before
    ring.clear()
    with pytest.raises(MemcacheError, match="down"):
        ours.get("k")


@ready
def test_a_server_is_closed_once_previous_lets_go_of_it():
    ring = samering.Ring(SERVERS)
    ours = client(ring)
    before, leaver = holders(ours), ours.clients[SERVERS[0]]
    assert ours.previous_server(KEYS[0]) is None

    ring.sync(SERVERS[1:])
    olds = [ours.previous_server(key) for key in KEYS]
    assert [old is leaver for old in olds] == [owner == SERVERS[0] for owner in before]
    assert all(old is None or old is leaver for old in olds)
    assert list(ours.clients) == SERVERS[1:]
    assert not leaver.closed

    ring.sync([*SERVERS[1:], NEW])
    ours.get("k")
    assert leaver.closed
    assert not any(store.closed for store in ours.clients.values())


@ready
def test_an_old_owner_that_is_down_is_not_offered():
    ring = samering.Ring(SERVERS)
    ours = client(ring)
    dead, drained = (ring.group(KEYS)[name] for name in SERVERS[:2])
    ring.sync([{"name": SERVERS[0], "down": True}, *SERVERS[2:]])
    assert all(ours.previous_server(key) is None for key in dead)
    assert all(ours.previous_server(key) is not None for key in drained)
    ring.sync([*SERVERS[2:], NEW]).mark_down(SERVERS[2])
    marked = ring.previous.group(KEYS)[SERVERS[2]]
    assert all(ours.previous_server(key) is None for key in marked)


@ready
def test_a_long_history_leaves_nothing_behind():
    names = SERVERS[:3]
    ring = samering.Ring(names)
    ours = client(ring, retry_attempts=0, ignore_exc=True, dead_timeout=-1)
    for turn in range(300):
        ours.clients[names[0]].dead = True
        for key in KEYS[:10]:
            ours.get(key)
        names = [*names[1:], f"new-{turn}:11211"]
        ring.sync(names)
    fresh = client(samering.Ring(names))
    assert holders(ours) == holders(fresh)
    assert ours.fingerprint == fresh.fingerprint
    assert len(ours._opened) <= 4
    assert not ours._failed_clients and not ours._dead_clients and not ours._leaving


@ready
def test_a_dead_server_is_down_for_that_client_alone_and_stays_so_through_a_sync():
    ring = samering.Ring(SERVERS)
    ours = client(ring, retry_attempts=0, ignore_exc=True)
    victim = ring.get(KEYS[0])
    ours.clients[victim].dead = True
    ours.get(KEYS[0])
    ring.sync([*SERVERS, NEW])
    assert not ring.node(victim)["down"]
    marked = ring.copy().mark_down(victim)
    assert holders(ours) == marked.get_many(KEYS)
    assert ours.fingerprint == marked.fingerprint

    ours.clients[victim].dead, ours.dead_timeout = False, -1
    assert holders(ours) == ring.get_many(KEYS)


@ready
def test_a_batch_survives_changes_in_its_middle(monkeypatch):
    ring = samering.Ring(SERVERS[:1])
    ours = client(ring)
    store = type(ours.clients[SERVERS[0]])
    monkeypatch.setattr(store, "get_many", lambda self, keys: dict.fromkeys(keys), raising=False)

    def keys():
        for key, server in zip(KEYS, SERVERS[1:]):
            yield key
            ring.sync([server])

    assert list(ours.get_many(keys())) == KEYS[:4]


@ready
@pytest.mark.filterwarnings("ignore::samering.RingWarning")
def test_names_are_read_as_pymemcache_reads_them():
    names = ["a:1", "no-port", "[::1]:2", "[::2]", "::3:4", "/run/a.sock", "unix:/run/b.sock"]
    again = {"a:1 s2": "a:1", "a:1 #2": "a:1", "unix:/run/a.sock s2": "/run/a.sock"}
    ring = samering.Ring([*names, *again])
    ours = client(ring)
    assert list(ours.clients) == list(HashClient(names).clients)
    by_node = dict(zip(ring, [*ours.clients, *again.values()]))
    assert holders(ours) == [by_node[node] for node in ring.get_many(KEYS)]


@ready
@pytest.mark.parametrize("name", ["a:port", "a:99999", ":1", "redis://a:1", "spare box"])
def test_a_name_that_is_no_address_counts_as_down_and_is_told_once(name, recwarn):
    ring = samering.Ring(SERVERS)
    ours = client(ring)
    ring.sync([*SERVERS, name])
    assert holders(ours) == ring.copy().mark_down(name).get_many(KEYS)
    assert sum("count as down" in str(warning.message) for warning in recwarn) == 1


@ready
def test_servers_come_and_go_only_through_the_ring():
    ours = client(samering.Ring(SERVERS))
    for call in (ours.add_server, ours.remove_server):
        with pytest.raises(samering.Error, match="ring"):
            call(address(SERVERS[0]))
    with pytest.raises(TypeError, match=r"samering\.Ring"):
        client(SERVERS)


@ready
def test_the_pymemcache_scheme_formats_bytes_as_the_stock_hasher_does():
    keys = [key.encode() for key in KEYS[:100]]
    ours = client(samering.Ring(SERVERS, scheme="pymemcache"))
    assert placement(ours, keys) == placement(client_of(SERVERS), keys)


def test_an_unknown_pymemcache_is_told(monkeypatch):
    monkeypatch.delattr(pymemcache.client.hash.HashClient, "_retry_dead", raising=False)
    with pytest.raises(samering.Error, match="does not know"):
        client(samering.Ring(SERVERS))


def test_the_hasher_follows_as_far_as_a_stock_client_can():
    ring = samering.Ring(SERVERS, scheme="dalli")
    stock = client_of(SERVERS, hasher=copy.deepcopy(hasher(ring)))
    ring.sync({SERVERS[0]: 3, SERVERS[1]: 1})
    assert holders(stock) == ring.get_many(KEYS)
    assert stock.hasher.nodes == SERVERS[:2]

    ring.add(NEW)
    with pytest.warns(samering.RingWarning, match=NEW) as caught:
        assert holders(stock) == ring.copy().mark_down(NEW).get_many(KEYS)
    assert len(caught) == 1
    stock.add_server(*address(NEW))
    assert holders(stock) == ring.get_many(KEYS)
    assert stock.hasher.ring.fingerprint == ring.fingerprint


def test_a_rings_hasher_can_be_pickled_and_takes_no_settings():
    ring = samering.Ring({SERVERS[0]: 3, SERVERS[1]: 1})
    again = pickle.loads(pickle.dumps(hasher(ring)))
    assert holders(client_of(SERVERS[:2], hasher=again)) == ring.get_many(KEYS)
    for settings in ({"weights": {SERVERS[0]: 2}}, {"hash_tag": "{}"}):
        with pytest.raises(samering.Error, match="ring"):
            hasher(ring, **settings)
