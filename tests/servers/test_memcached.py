import loopback
import pylibmc
import pytest
import wire
from pymemcache.client.hash import HashClient
from support import KEYS, WEIGHTS, assert_disagree, assert_misses, ruby_client

import samering
from samering.pymemcache import hasher

EQUAL = [1, 1, 1, 1]


def by_address(servers, values):
    return {server.address: value for server, value in zip(servers, values, strict=True)}


def with_weights(servers, weights):
    return [f"{address}:{weight}" for address, weight in by_address(servers, weights).items()]


def pymemcache(servers, scheme=None, weights=WEIGHTS, **settings):
    if scheme:
        settings["hasher"] = hasher(scheme=scheme, weights=by_address(servers, weights))
    return HashClient(
        [(server.host, server.port) for server in servers],
        allow_unicode_keys=True,
        default_noreply=False,
        timeout=loopback.TIMEOUT,
        **settings,
    )


def store(client, keys=KEYS):
    assert all(client.set(key, b"v") for key in keys)


def find(client):
    return [key for key in KEYS if client.get(key) == b"v"]


def dalli(action, servers, keys=KEYS, **options):
    return ruby_client("dalli", action, with_weights(servers, WEIGHTS), keys, **options)


def holders(servers):
    return wire.holders(wire.memcached_has, by_address(servers, servers), KEYS)


def test_dalli_and_pylibmc_read_what_pymemcache_wrote(memcacheds):
    store(pymemcache(memcacheds, "libmemcached"))
    ring = samering.Ring(by_address(memcacheds, WEIGHTS), scheme="libmemcached")
    assert holders(memcacheds) == ring.get_many(KEYS)

    servers = with_weights(memcacheds, WEIGHTS)
    assert find(pylibmc.Client(servers, behaviors={"ketama_weighted": True})) == KEYS
    assert dalli("find", memcacheds, samering="libmemcached") == KEYS

    assert_misses(find(pylibmc.Client(servers, behaviors={"ketama": True})))
    assert_misses(dalli("find", memcacheds, samering="nginx"))
    assert_misses(dalli("find", memcacheds))


def test_stock_dalli_reads_what_pymemcache_wrote(memcacheds):
    store(pymemcache(memcacheds, "dalli"))
    assert dalli("find", memcacheds) == KEYS
    assert_misses(dalli("find", memcacheds, samering="libmemcached"))


@pytest.mark.parametrize("weights", [EQUAL, WEIGHTS], ids=["equal", "weighted"])
def test_pymemcache_reads_what_pylibmc_wrote_with_plain_ketama(memcacheds, weights):
    store(pylibmc.Client(with_weights(memcacheds, weights), behaviors={"ketama": True}))
    assert find(pymemcache(memcacheds, "libmemcached-unweighted", weights)) == KEYS
    assert_misses(find(pymemcache(memcacheds, "libmemcached", weights)))


def test_dalli_reads_what_stock_pymemcache_wrote(memcacheds):
    store(pymemcache(memcacheds))
    servers = with_weights(memcacheds, EQUAL)
    assert ruby_client("dalli", "find", servers, KEYS, samering="pymemcache") == KEYS
    assert_misses(ruby_client("dalli", "find", servers, KEYS, samering="ketama"))


def kill_heaviest(servers):
    """Gives the keys that are left, and those that are lost."""
    places = dict(zip(KEYS, holders(servers), strict=True))
    servers[-1].kill()
    lost = [key for key in KEYS if places[key] == servers[-1].address]
    assert lost
    return [key for key in KEYS if key not in lost], lost


def failing_over(servers, scheme):
    """A pymemcache client that drops a server at its first failure."""
    client = pymemcache(servers, scheme, ignore_exc=True, retry_attempts=0, dead_timeout=600)
    find(client)
    assert servers[-1].address not in client.hasher.nodes
    return client


@pytest.mark.parametrize("scheme", ["libmemcached", "balanced"])
def test_other_servers_keys_still_hit_with_one_killed(memcacheds, scheme):
    store(pymemcache(memcacheds, scheme))
    left, lost = kill_heaviest(memcacheds)

    client = failing_over(memcacheds, scheme)
    assert find(client) == left
    assert dalli("find", memcacheds, samering=scheme) == left
    assert_misses(find(failing_over(memcacheds, "nginx")), left)
    assert_misses(dalli("find", memcacheds, samering="nginx"), left)

    # Both clients pick the same stand-in for the dead server.
    store(client, lost)
    assert dalli("find", memcacheds, samering=scheme) == KEYS


def test_dalli_scheme_fails_over_to_where_stock_dalli_does(memcacheds):
    assert dalli("store", memcacheds) == KEYS
    memcacheds[0].kill()
    assert dalli("store", memcacheds) == KEYS
    assert dalli("find", memcacheds, samering="dalli") == KEYS
    assert_misses(dalli("find", memcacheds, samering="ketama"))


def test_dead_server_comes_back_to_its_place(memcacheds):
    store(pymemcache(memcacheds, "libmemcached"))
    before = holders(memcacheds)
    _, lost = kill_heaviest(memcacheds)
    client = failing_over(memcacheds, "libmemcached")
    assert_disagree([client.hasher.get_node(key) for key in KEYS], before)

    with loopback.memcached(port=memcacheds[-1].port) as reborn:
        client.dead_timeout = 0
        store(client, lost)
        assert holders([*memcacheds[:-1], reborn]) == before
