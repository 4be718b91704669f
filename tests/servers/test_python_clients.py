"""pymemcache over sockets, and python-memcached under `monkey`, beside the clients they match."""

import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import loopback
import memcache
import pylibmc
import pytest
import uhashring.monkey
from pymemcache.client.hash import HashClient
from support import KEYS, assert_misses

import samering
from samering.pymemcache import hasher
from samering.uhashring import HashRing, monkey


def find(client):
    return [key for key in KEYS if client.get(key)]


@pytest.fixture
def sockets():
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        paths = [f"{folder}/{name}.sock" for name in "abc"]
        for path in paths:
            command = [loopback.find_program("memcached"), "-s", path, "-t", "1", "-u", "root"]
            stack.callback(stack.enter_context(subprocess.Popen(command)).kill)
        deadline = time.monotonic() + loopback.TIMEOUT
        while not all(Path(path).exists() for path in paths):
            assert time.monotonic() < deadline
            time.sleep(0.005)
        yield paths


def test_the_label_that_the_warning_names_finds_pylibmcs_keys(sockets):
    writer = pylibmc.Client(sockets, behaviors={"ketama_weighted": True})
    assert all(writer.set(key, b"v") for key in KEYS)

    def reader(**settings):
        made = hasher("libmemcached", **settings)
        return HashClient(sockets, hasher=made, allow_unicode_keys=True)

    with pytest.warns(samering.RingWarning, match=f'which is "{sockets[0]}:0"'):
        assert_misses(find(reader()))
    assert find(reader(labels={path: f"{path}:0" for path in sockets})) == KEYS


@pytest.fixture
def unpatched(monkeypatch):
    """Gives a function that puts a new, stock class in the place of `memcache.Client`."""
    stock = memcache.Client

    def reset():
        monkeypatch.setattr(memcache, "Client", type("Client", (stock,), {}))

    reset()
    return reset


def test_monkey_finds_what_uhashrings_stored(unpatched):
    with ExitStack() as stack:
        servers = [stack.enter_context(loopback.memcached(f"127.0.0.{i}")) for i in (1, 2, 3)]
        weighted = [(server.address, weight) for weight, server in enumerate(servers, 1)]
        uhashring.monkey.patch_memcache()
        theirs = memcache.Client(weighted)
        assert all(theirs.set(key, "v") for key in KEYS)
        assert theirs.set((1, "by-hash"), "v")

        unpatched()
        earlier = memcache.Client(weighted)
        monkey.patch_memcache()
        monkey.patch_memcache()
        ours = memcache.Client(weighted)
        assert isinstance(ours.uhashring, HashRing)
        assert find(ours) == KEYS
        assert ours.get((1, "by-hash")) == "v"
        assert_misses(find(earlier))

        servers[0].kill()
        find(theirs), find(ours)  # Each learns of the death.
        assert all(theirs.set(key, "v") for key in KEYS)
        assert find(ours) == KEYS


def test_monkey_warns_of_two_servers_on_one_host(unpatched, memcacheds):
    monkey.patch_memcache()
    with pytest.warns(samering.RingWarning, match=f"{memcacheds[0].address} gets no keys"):
        memcache.Client([server.address for server in memcacheds[:2]])


def test_monkey_leaves_an_unknown_client_alone(monkeypatch):
    monkeypatch.setattr(memcache, "Client", type("Client", (), {"set_servers": None}))
    with pytest.raises(samering.Error, match="does not know"):
        monkey.patch_memcache()
    assert memcache.Client.set_servers is None
