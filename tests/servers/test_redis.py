import subprocess

import pytest
import wire
from support import KEYS, assert_misses, ruby_client

import samering

# Redis::Distributed takes the tag off such keys before it asks the ring.
TAGGED_KEYS = KEYS + [f"{{{key}}}:cart" for key in KEYS[::10]]


def ask_the_gem(script, *arguments):
    return subprocess.check_output(["ruby", "-rredis", "-e", script, *arguments], text=True).split()


@pytest.fixture(scope="module")
def schemes():
    """The scheme of the redis gem that is installed, and that of its other major versions."""
    [version] = ask_the_gem("puts Redis::VERSION.to_i")
    return ("redis-rb", "redis-rb-4") if int(version) >= 5 else ("redis-rb-4", "redis-rb")


def distributed(action, servers, keys, **options):
    return ruby_client("redis", action, [server.address for server in servers], keys, **options)


def holders(servers):
    # Each version of the gem spells a node's id in its own way.
    urls = [f"redis://{server.address}/0" for server in servers]
    ids = ask_the_gem("puts ARGV.map { |url| Redis.new(url:).id }", *urls)
    by_id = dict(zip(ids, servers, strict=True))
    return by_id, wire.holders(wire.redis_has, by_id, [key.encode() for key in KEYS])


def test_our_ring_reads_what_the_stock_ring_wrote(redises, schemes):
    stock, other = schemes
    assert distributed("store", redises, TAGGED_KEYS) == TAGGED_KEYS
    assert distributed("find", redises, TAGGED_KEYS, scheme=stock) == TAGGED_KEYS
    assert_misses(distributed("find", redises, TAGGED_KEYS, scheme=other), TAGGED_KEYS)


def test_python_names_the_server_that_ruby_wrote_to(redises):
    assert distributed("store", redises, KEYS, scheme="balanced") == KEYS
    by_id, placed = holders(redises)
    assert placed == samering.Ring(list(by_id), scheme="balanced").get_many(KEYS)
    assert_misses(distributed("find", redises, KEYS))


def test_other_servers_keys_still_hit_with_one_killed(redises, schemes):
    stock, other = schemes
    assert distributed("store", redises, KEYS) == KEYS
    by_id, placed = holders(redises)
    redises[0].kill()
    left = [key for key, name in zip(KEYS, placed, strict=True) if by_id[name] is not redises[0]]
    assert distributed("find", redises, KEYS, scheme=stock) == left
    assert_misses(distributed("find", redises, KEYS, scheme=other), left)
