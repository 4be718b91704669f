"""The stale values that failover can serve, and the remedies in docs/guides/outages.md."""

from contextlib import closing, contextmanager, suppress

import loopback
import pytest
from support import KEYS

import samering
from samering.pymemcache import client


@pytest.fixture
def ring(memcacheds):
    return samering.Ring([server.address for server in memcacheds])


def connect(ring, **settings):
    options = {"allow_unicode_keys": True, "default_noreply": False, "timeout": loopback.TIMEOUT}
    return closing(client(ring, **options, **settings))


def write(cache, keys, value):
    for key in keys:
        cache.set(key, value)


def read(cache, keys):
    return {cache.get(key) for key in keys}


@contextmanager
def marked_down(ring, name):
    ring.mark_down(name)
    yield
    ring.mark_up(name)


@pytest.mark.parametrize(("flush", "served"), [(False, b"first"), (True, None)])
def test_a_stand_in_keeps_what_it_took_in_the_last_outage(ring, flush, served):
    owner = ring.nodes[0]
    keys = ring.group(KEYS)[owner]
    with connect(ring) as cache:
        with marked_down(ring, owner):
            write(cache, keys, b"first")
        if flush:
            for stand_in in ring.nodes[1:]:
                cache.clients[stand_in].flush_all()
        write(cache, keys, b"second")
        with marked_down(ring, owner):
            assert read(cache, keys) == {served}


@pytest.mark.parametrize(("flush", "served"), [(False, b"first"), (True, None)])
def test_an_owner_that_was_cut_off_returns_with_its_old_values(ring, flush, served):
    owner = ring.nodes[0]
    keys = ring.group(KEYS)[owner]
    with connect(ring) as cache:
        write(cache, keys, b"first")
        connection = cache.clients[owner]
        with marked_down(ring, owner):
            write(cache, keys, b"second")
            if flush:
                connection.flush_all()
        assert read(cache, keys) == {served}


@pytest.mark.parametrize(("attempts", "served"), [(0, b"first"), (10**9, None)])
def test_a_clients_own_failover_is_stale_too_unless_it_is_off(ring, memcacheds, attempts, served):
    owner = memcacheds[0]
    keys = ring.group(KEYS)[owner.address]

    @contextmanager
    def process():
        with connect(ring, retry_attempts=attempts) as cache:
            with suppress(OSError):
                cache.get(keys[0])  # It finds out whether the owner is there.
            cache.ignore_exc = True
            yield cache

    owner.kill()
    with process() as cache:
        write(cache, keys, b"first")
    with loopback.memcached(port=owner.port), process() as cache:
        write(cache, keys, b"second")
        assert read(cache, keys) == {b"second"}
    with process() as cache:
        assert read(cache, keys) == {served}
