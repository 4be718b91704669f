"""Django's caches, and the ready pymemcache client, as they follow a ring on real servers."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import loopback
import pytest
import redis
import wire
from django.core.cache import cache
from django_site import asgi, cache_entry, stored, visit, wsgi
from support import KEYS, assert_misses

import samering
from samering.pymemcache import client

EVERY = 0.01
SHARDS = "samering.django_redis.ShardClient"
SOME = KEYS[::3]
pytestmark = pytest.mark.filterwarnings("ignore:.*on sharded client should not specify client")


def redis_entry(location, client_class=SHARDS, **options):
    options["CLIENT_CLASS"] = client_class
    return cache_entry(BACKEND="django_redis.cache.RedisCache", LOCATION=location, OPTIONS=options)


def memcached_entry(location, **options):
    options["use_pooling"] = True
    backend = "samering.django.PyMemcacheCache"
    return cache_entry(BACKEND=backend, LOCATION=location, OPTIONS=options)


@dataclass
class Fleet:
    servers: dict
    entry: object
    has: object

    def holders(self, keys):
        return wire.holders(self.has, self.servers, stored(keys))


@pytest.fixture(params=["memcached", "redis"])
def fleet(request):
    if request.param == "memcached":
        servers = {server.address: server for server in request.getfixturevalue("memcacheds")}
        return Fleet(servers, memcached_entry, wire.memcached_has)
    servers = dict(
        zip(urls(request.getfixturevalue("redises")), request.getfixturevalue("redises"))
    )
    return Fleet(servers, redis_entry, redis_has)


def redis_has(server, keys):
    return wire.redis_has(server, [key.encode() for key in keys])


def urls(servers):
    return [f"redis://{server.address}/0" for server in servers]


def deploy(path, names):
    ring = samering.Ring(names, scheme="dalli")
    path.with_suffix(".new").write_text(ring.dump())
    path.with_suffix(".new").replace(path)
    return ring


def wait_for(condition):
    deadline = time.monotonic() + loopback.TIMEOUT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(EVERY)


@pytest.mark.parametrize("interface", [wsgi, asgi])
def test_a_site_follows_its_file(fleet, interface, tmp_path):
    path, names = tmp_path / "cache.ring", list(fleet.servers)
    deploy(path, names[:3])
    with fleet.entry(str(path), RING_OPTIONS={"every": EVERY}):
        for turn, wanted in enumerate((names[:3], names, names[1:])):
            ring = deploy(path, wanted)
            wait_for(lambda ring=ring: cache.client.fingerprint == ring.fingerprint)
            keys = [f"{turn}:{key}" for key in SOME]
            assert visit(interface, "store", keys) == keys
            assert fleet.holders(keys) == ring.get_many(stored(keys))

        # Backends that are made after a bad deploy still have the last good ring.
        with pytest.warns(samering.RingWarning) as caught:
            path.unlink()
            wait_for(lambda: cache.client.fingerprint == ring.fingerprint and len(caught))
        assert visit(interface, "find", keys) == keys


def test_the_previous_server_has_what_moved(fleet):
    names = list(fleet.servers)
    ring = samering.Ring(names[:3])
    with fleet.entry(ring):
        cache.set_many(dict.fromkeys(SOME, "v"))
        for wanted in (names, names[1:]):
            ring.sync(wanted)
            found = cache.get_many(SOME)
            assert len(found) < len(SOME)
            for key in set(SOME) - set(found):
                made = cache.make_key(key)
                assert cache.client.previous_server(made).get(made) is not None
                cache.set(key, "v")
        assert len(cache.get_many(SOME)) == len(SOME)
        cache.clear()
        assert cache.get_many(SOME) == {}


def test_the_previous_server_is_never_one_that_is_down(fleet):
    dead, drained, *others = fleet.servers
    ring = samering.Ring(list(fleet.servers))
    with fleet.entry(ring):
        ring.sync([{"name": dead, "down": True}, *others])
        keys = ring.previous.group(stored(SOME))
        assert all(cache.client.previous_server(key) is None for key in keys[dead])
        assert all(cache.client.previous_server(key) is not None for key in keys[drained])


def test_a_list_may_hold_the_files_path_and_nodes_may_share_a_server(fleet, tmp_path):
    first, second, *_ = (server.address for server in fleet.servers.values())
    deploy(tmp_path / "cache.ring", [first, f"{first} #2", f"{second} s1", f"{second} s2"])
    with fleet.entry([str(tmp_path / "cache.ring")]):
        cache.set_many(dict.fromkeys(SOME, "v"))
        assert set(fleet.holders(SOME)) == set(list(fleet.servers)[:2])


def test_mistakes_in_the_settings_are_named(fleet, tmp_path):
    for location, options, kind, words in (
        (tmp_path / "absent.ring", {}, OSError, "absent.ring"),
        (5, {}, TypeError, "LOCATION"),
        (["a.ring", "redis://a:1"], {}, (TypeError, samering.Error), "one ring file's path"),
        (["a:11211"], {}, samering.Error, "list these servers"),
        (samering.Ring(list(fleet.servers)), {"every": 1}, samering.Error, "RING_OPTIONS"),
    ):
        with pytest.raises(kind, match=words), fleet.entry(location, RING_OPTIONS=options):
            cache.get("k")


@pytest.mark.parametrize("spell", [list, ",".join], ids=["list", "string"])
def test_the_usual_urls_find_what_the_stock_shard_client_stored(redises, spell):
    keys = [*SOME, *(f"{{a}}{i}{{b{i}}}" for i in range(20)), *(f"{i}{{}}" for i in range(20))]
    location = spell(urls([*redises, redises[0]]))
    with redis_entry(location, "django_redis.client.ShardClient"):
        assert visit(wsgi, "store", keys) == keys
    with redis_entry(location):
        assert visit(asgi, "find", keys) == keys
        assert sorted(cache.keys("*")) == sorted(keys)
    with redis_entry(location, RING_OPTIONS={"scheme": "ketama"}):
        assert_misses(visit(wsgi, "find", keys), keys)


def redis_clients(server):
    """How many are connected, besides the one that asks."""

    def read_bulk(stream):
        return stream.read(int(wire.read_line(stream)[1:]))

    (listing,) = wire.exchange(server, [wire.redis_command(b"CLIENT", b"LIST")], read_bulk)
    return len(listing.splitlines()) - 1


def test_a_redis_pool_is_closed_once_previous_lets_go_of_it(redises):
    names = [server.address for server in redises]
    ring = samering.Ring(names[:3])
    with redis_entry(ring):
        visit(asgi, "store", SOME)
        ring.sync(names[1:3])
        visit(asgi, "find", SOME)
        assert redis_clients(redises[0]) > 0
        ring.sync(names[1:])
        visit(asgi, "find", SOME)
        wait_for(lambda: redis_clients(redises[0]) == 0)


def test_a_ring_with_no_live_node_is_a_connection_error(redises):
    ring = samering.Ring(urls(redises)).mark_down(urls(redises))
    with redis_entry(ring), pytest.raises(redis.ConnectionError, match="no live node"):
        cache.get("k")
    with redis_entry(ring, IGNORE_EXCEPTIONS=True):
        assert cache.get("k", "default") == "default"


def test_an_unknown_django_redis_is_told(redises, monkeypatch):
    monkeypatch.delattr("django_redis.client.ShardClient.get_server_name")
    with pytest.raises(samering.Error, match="does not know"), redis_entry(urls(redises)):
        cache.get("k")


def test_no_request_of_a_pooled_client_fails_while_servers_come_and_go(memcacheds):
    names = [server.address for server in memcacheds]
    ring = samering.Ring(names[:2])
    shared = client(ring, use_pooling=True, default_noreply=False, timeout=loopback.TIMEOUT)
    done, requests = threading.Event(), []

    def work():
        while not done.is_set():
            assert shared.set_many(dict.fromkeys(KEYS[:8], b"v")) == []
            requests.append(shared.get_many(KEYS[:8]))

    with ThreadPoolExecutor(4) as threads:
        workers = [threads.submit(work) for _ in range(4)]
        try:
            for turn in range(40):
                ring.sync([names[turn % 4], names[(turn + 1) % 4]])
                seen = len(requests)
                wait_for(lambda n=seen: len(requests) > n or any(w.done() for w in workers))
        finally:
            done.set()
    for worker in workers:
        worker.result()
    assert shared.fingerprint == ring.fingerprint
    shared.close()
