"""Django's own memcached backend, given a hasher."""

import pickle

import pytest
import wire
from django_site import asgi, cache_entry, stored, visit, wsgi
from support import KEYS, WEIGHTS, assert_misses

import samering
from samering.pymemcache import hasher


def memcached_entry(servers, **options):
    backend = "django.core.cache.backends.memcached.PyMemcacheCache"
    return cache_entry(BACKEND=backend, LOCATION=list(servers), OPTIONS=options)


@pytest.mark.parametrize("pooled", [False, True], ids=["plain", "pooled"])
@pytest.mark.parametrize(("writer", "reader"), [(wsgi, asgi), (asgi, wsgi)])
def test_keys_are_on_their_owners(memcacheds, writer, reader, pooled):
    servers = {server.address: server for server in memcacheds}
    weights = dict(zip(servers, WEIGHTS))
    made = hasher("balanced", weights=weights)
    with memcached_entry(servers, hasher=made, use_pooling=pooled):
        assert visit(writer, "store", KEYS) == KEYS
    ring = samering.Ring(weights, scheme="balanced")
    assert wire.holders(wire.memcached_has, servers, stored(KEYS)) == ring.get_many(stored(KEYS))

    # Celery hands its workers their settings as a pickle.
    with memcached_entry(servers, hasher=pickle.loads(pickle.dumps(made)), use_pooling=pooled):
        assert visit(reader, "find", KEYS) == KEYS
    with memcached_entry(servers, hasher=hasher("ketama")):
        assert_misses(visit(reader, "find", KEYS))
