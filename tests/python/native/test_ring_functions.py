"""A function as `hash`, well behaved and not."""

import contextlib
import gc
import hashlib
import weakref
import zlib

import numpy as np
import pytest
from ringtools import KEYS, NAMES, hooked_ring, md5, run_python

from samering import Error, Ring

HASHING_CALLS = {
    "get": lambda ring: ring.get("k"),
    "get_many": lambda ring: ring.get_many(KEYS),
    "indices": lambda ring: ring.indices(np.arange(5)),
    "group": lambda ring: ring.group(KEYS),
    "replicas": lambda ring: ring.replicas("k"),
    "position": lambda ring: ring.position("k"),
    "token": lambda ring: ring.token("k"),
    "moves from": lambda ring: ring.moves(Ring("a"), KEYS),
    "moves to": lambda ring: Ring("a").moves(ring, KEYS),
    "diff": lambda ring: Ring("a").diff(ring),
    "acquire": lambda ring: ring.balancer(2).acquire("k"),
    "add": lambda ring: ring.add("new"),
    "replace": lambda ring: ring.replace("new"),
}
HASHING_CHANGES = [lambda ring: ring.add("inner"), lambda ring: ring.replace("inner")]
OTHER_CHANGES = [
    lambda ring: ring.clear(),
    lambda ring: ring.remove(NAMES[0]),
    lambda ring: ring.mark_down(NAMES[0]),
]


@pytest.mark.parametrize(
    ("scheme", "function"),
    [
        ("node-hashring", md5),
        ("node-hashring", lambda data: bytearray(md5(data))),
        ("go-consistenthash", zlib.crc32),
        ("go-consistenthash", lambda data: np.uint32(zlib.crc32(data))),
        ("set-consistenthash", zlib.crc32),
        ("uhashring", lambda data: int.from_bytes(md5(data)[:8], "big")),
    ],
)
def test_a_function_can_stand_in_for_the_default(scheme, function):
    ring, plain = Ring(NAMES, scheme=scheme, hash=function), Ring(NAMES, scheme=scheme)
    assert ring.add("new").get_many(KEYS) == plain.add("new").get_many(KEYS)
    assert ring.get(42) == plain.get(42)


def test_a_digest_by_name_equals_its_function():
    named = Ring(NAMES, scheme="node-hashring", hash="sha256")
    called = Ring(NAMES, scheme="node-hashring", hash=lambda data: hashlib.sha256(data).digest())
    assert list(named.tokens()) == list(called.tokens())
    assert named.get_many(KEYS) == called.get_many(KEYS)


@pytest.mark.parametrize("call", HASHING_CALLS.values(), ids=HASHING_CALLS)
@pytest.mark.parametrize("kind", [KeyError, StopIteration, KeyboardInterrupt])
def test_its_exception_reaches_the_caller(call, kind):
    ring, hook = hooked_ring()
    before = list(ring.tokens())
    raised = []

    def fail():
        raised.append(kind())
        raise raised[-1]

    hook.action = fail
    with pytest.raises(kind) as caught:
        call(ring)
    assert raised == [caught.value]
    hook.action = None
    assert list(ring.tokens()) == before
    assert "later" in ring.add("later")


@pytest.mark.parametrize(
    ("scheme", "result", "kind"),
    [
        ("node-hashring", None, TypeError),
        ("node-hashring", "0123456789abcdef", TypeError),
        ("node-hashring", 5, TypeError),
        ("node-hashring", b"ab", Error),
        ("go-consistenthash", b"abcd", TypeError),
        ("go-consistenthash", True, TypeError),
        ("go-consistenthash", -1, Error),
        ("go-consistenthash", 2**32, Error),
        ("uhashring", 2**64, Error),
    ],
)
def test_a_wrong_result_is_refused(scheme, result, kind):
    ring = Ring(scheme=scheme, hash=lambda data: result)
    with pytest.raises(kind, match="hash"):
        ring.add("a")
    assert ring.nodes == []


@pytest.mark.parametrize("call", HASHING_CALLS.values(), ids=HASHING_CALLS)
def test_changes_that_call_it_again_come_to_nothing(call):
    ring, hook = hooked_ring()
    before = list(ring.tokens())
    for change in HASHING_CHANGES:
        hook.action = lambda change=change: change(ring)
        with pytest.raises(Error, match="hash function"):
            call(ring)
        assert (ring.nodes, list(ring.tokens())) == (NAMES, before)


@pytest.mark.parametrize("change", HASHING_CHANGES + OTHER_CHANGES)
def test_it_may_not_change_the_ring_that_it_is_building(change):
    ring, hook = hooked_ring()
    hook.action = lambda: change(ring)
    with pytest.raises(Error, match="hash function"):
        ring.add("outer")
    assert "outer" not in ring
    hook.action = None
    assert "later" in ring.add("later")


def test_it_may_not_hide_the_error_and_go_on_for_ever():
    ring, hook = hooked_ring()

    def try_to_add():
        with contextlib.suppress(Error):
            ring.add("inner")

    hook.action = try_to_add
    assert ring.add("outer").nodes == [*NAMES, "outer"]


def test_it_may_read_its_ring_and_change_a_copy():
    ring, hook = hooked_ring()
    seen = []

    def look():
        hook.action = None
        seen.append((ring.nodes, ring.get("k"), ring.copy().clear().nodes))

    owner = ring.get("k")
    hook.action = look
    assert ring.add("new").nodes == [*NAMES, "new"]
    assert seen == [(NAMES, owner, [])]


def test_it_may_use_the_balancer_that_called_it():
    ring, hook = hooked_ring()
    balancer = ring.balancer(1)

    def acquire_too():
        hook.action = None
        balancer.acquire("k")

    for _ in range(len(NAMES)):
        hook.action = acquire_too
        balancer.acquire("k")
    assert [balancer.in_flight(name) for name in NAMES] == [2] * len(NAMES)


def test_endless_recursion_is_an_exception():
    ring, hook = hooked_ring()
    for name in ("get", "get_many", "replicas", "moves from"):
        hook.action = lambda name=name: HASHING_CALLS[name](ring)
        with pytest.raises(RecursionError):
            hook.action()


def test_endless_recursion_fits_a_small_stack():
    output = run_python("""
        import threading, zlib, samering

        def recurse(method, argument):
            def function(data):
                if ready:
                    getattr(ring.copy(), method)(argument)
                return zlib.crc32(data)

            ready = False
            ring = samering.Ring(["a", "b"], scheme="go-consistenthash", hash=function)
            ready = True
            try:
                function(b"")
            except RecursionError:
                print(method)

        threading.stack_size(1 << 20)
        for call in [("replicas", "k"), ("group", "k".split()), ("indices", ["k"]), ("add", "c")]:
            thread = threading.Thread(target=recurse, args=call)
            thread.start()
            thread.join()
    """)
    assert output.split() == ["replicas", "group", "indices", "add"]


HOLDERS = [lambda ring: ring, Ring.copy, Ring.tokens, lambda ring: ring.balancer(2)]


@pytest.mark.parametrize("holder_of", HOLDERS)
def test_it_lives_just_as_long_as_its_holder(holder_of):
    ring, hook = hooked_ring()
    holder, alive = holder_of(ring), weakref.ref(hook)
    del ring, hook
    gc.collect()
    assert alive() is not None
    del holder
    assert alive() is None


@pytest.mark.parametrize("holder_of", HOLDERS)
def test_a_cycle_through_it_is_collected(holder_of):
    ring, hook = hooked_ring()
    hook.holder = holder_of(ring)
    alive = weakref.ref(hook)
    del ring, hook
    gc.collect()
    assert alive() is None


def test_a_cycle_that_only_the_ring_can_break_is_freed():
    class SelfHashing(Ring):
        def __init__(self):
            super().__init__("a", scheme="go-consistenthash", hash=self.crc)

        def crc(self, data):
            return zlib.crc32(data)

    assert SelfHashing().get("k") == "a"
    gc.collect()
    assert not any(type(thing) is SelfHashing for thing in gc.get_objects())
