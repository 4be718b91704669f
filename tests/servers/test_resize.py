"""Python, Ruby and OpenResty follow one ring file through a resize, on the example read-through."""

import itertools
import select
import socketserver
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import loopback
import pytest
import wire
from support import KEYS
from workers import STARTERS

import samering

EVERY = 0.1
CLOCK_TICK = 0.02  # `watch` may read a coarse clock.
HOT = KEYS[::50]


def values(version, keys):
    return [f"{version}={key}" for key in keys]


def deploy(path, names, workers=()):
    """Renames a new file into place, and sees every worker take it in two intervals.

    A slow machine cannot fail this: an interval is counted from the end of a worker's last
    look-up here, so it has had a check in each.
    """
    ring = samering.Ring(names, scheme="balanced")
    path.with_suffix(".new").write_text(ring.dump())
    path.with_suffix(".new").replace(path)
    for _ in range(2 if workers else 0):
        time.sleep(EVERY + CLOCK_TICK)
        fingerprints = [worker.ask("fingerprint") for worker in workers]
    assert not workers or fingerprints == [[ring.fingerprint]] * len(workers)
    return ring


@contextmanager
def under_load(workers):
    """Each worker reads the hot keys, and writes, reads and deletes new ones, over and over."""
    done = threading.Event()

    def load(number, worker):
        for turn in itertools.count():
            fresh = [f"fresh:{number}:{turn}:{i}" for i in range(4)]
            worker.ask("set", "1", *fresh)
            assert worker.ask("get", *fresh, *HOT) == values("1", fresh + HOT)
            worker.ask("delete", *fresh)
            if done.wait(0.01):  # Without a pause, the test itself might never get a turn.
                return

    with ThreadPoolExecutor(len(workers)) as threads:
        loads = [threads.submit(load, *numbered) for numbered in enumerate(workers)]
        try:
            yield
        finally:
            done.set()
            for finished in loads:
                finished.result()


def absent_from_their_owners(keys, ring, servers):
    absent = []
    for name, owned in ring.group(keys).items():
        absent += [
            key for key, has in zip(owned, wire.memcached_has(servers[name], owned)) if not has
        ]
    return absent


def assert_each_finds(workers, key_lists):
    with ThreadPoolExecutor(len(workers)) as threads:
        found = threads.map(lambda worker, keys: worker.ask("get", *keys), workers, key_lists)
        assert list(found) == [values("1", keys) for keys in key_lists]


def test_a_fleet_under_load_adds_a_server_and_drains_one_without_a_miss(tmp_path):
    with ExitStack() as stack:
        started = [stack.enter_context(loopback.memcached()) for _ in range(7)]
        servers = {server.address: server for server in started}
        path, names = tmp_path / "cache.ring", list(servers)
        deploy(path, names[:6])
        workers = [
            worker
            for start in STARTERS.values()
            for worker in stack.enter_context(start(path, EVERY, 2))
        ]
        # The first reader copies a key for everyone, so each worker gets keys that only it
        # reads. Another language wrote them.
        cold = [[f"{i}:{key}" for key in KEYS[::6]] for i in range(len(workers))]
        for i, keys in enumerate([*cold, HOT]):
            workers[i - 2].ask("set", "1", *keys)

        with under_load(workers):
            for wanted in (names, names[1:]):
                ring = deploy(path, wanted, workers)
                assert all(absent_from_their_owners(keys, ring, servers) for keys in cold)
                assert_each_finds(workers, [keys + HOT for keys in cold])
                assert not any(absent_from_their_owners(keys, ring, servers) for keys in cold)

            servers[names[0]].kill()
            assert_each_finds(workers[::-1], cold)


@pytest.mark.parametrize("language", STARTERS)
def test_no_old_value_comes_back_after_a_delete_or_a_write(language, memcacheds, tmp_path):
    path, (old, new) = tmp_path / "cache.ring", memcacheds[:2]
    keys = ["deleted", "copied-and-deleted", "written", "written-and-evicted", "left"]
    deploy(path, [old.address])
    with STARTERS[language](path, EVERY, 1) as [worker]:
        worker.ask("set", "1", *keys)
        deploy(path, [new.address], [worker])
        assert worker.ask("get", keys[1]) == values("1", keys[1:2])
        worker.ask("delete", *keys[:2])
        worker.ask("set", "2", *keys[2:4])
        evict(new, keys[3])
        assert worker.ask("get", *keys) == ["-", "-", "2=written", "-", "1=left"]

        # `previous` goes on naming a server that has been switched off.
        old.kill()
        worker.ask("set", "3", "written")
        worker.ask("delete", "left")
        assert worker.ask("get", "written", "left") == ["3=written", "-"]


@pytest.mark.parametrize("language", STARTERS)
def test_an_old_owner_that_is_down_is_not_asked(language, memcacheds, tmp_path):
    path, (old, new) = tmp_path / "cache.ring", memcacheds[:2]
    deploy(path, [old.address])
    with STARTERS[language](path, EVERY, 1) as [worker]:
        worker.ask("set", "1", "read", "written", "deleted")
        deploy(path, {old.address: {"down": True}, new.address: {}}, [worker])
        worker.ask("set", "2", "written")
        worker.ask("delete", "deleted")
        assert worker.ask("get", "read", "written") == ["-", "2=written"]
        assert all(wire.memcached_has(old, ["read", "written", "deleted"]))


@pytest.mark.parametrize("language", STARTERS)
def test_a_key_that_is_deleted_while_it_is_copied_stays_deleted(language, memcacheds, tmp_path):
    path, (old, new) = tmp_path / "cache.ring", memcacheds[:2]
    with deleting_once_read(old, "k") as address:
        deploy(path, [address])
        with STARTERS[language](path, EVERY, 1) as [worker]:
            worker.ask("set", "1", "k")
            deploy(path, [new.address], [worker])
            assert worker.ask("get", "k", "k") == ["1=k", "-"]


def evict(server, key):
    assert wire.exchange(server, [b"delete %b\r\n" % key.encode()], wire.read_line) == [b"DELETED"]


@contextmanager
def deleting_once_read(server, key):
    """A relay to the server, which deletes the key just before a client receives its value."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with server.connect() as upstream:
                other = {self.request: upstream, upstream: self.request}
                while data := (sender := select.select(other, [], [])[0][0]).recv(4096):
                    if sender is upstream and f"1={key}".encode() in data:
                        evict(server, key)
                    other[sender].sendall(data)

    with socketserver.ThreadingTCPServer((loopback.LOCALHOST, 0), Relay) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.01]).start()
        try:
            yield "{}:{}".format(*relay.server_address)
        finally:
            relay.shutdown()
