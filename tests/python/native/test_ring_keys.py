"""Every kind of key, through every call that takes one."""

import array
import enum
import hashlib
import sys
from collections import deque

import numpy as np
import pytest
from ringtools import KEYS, NAMES, refused

import samering


class Colour(enum.IntEnum):
    RED = 7


class Text(str):
    def __str__(self):
        return "something else"


class Index:
    def __index__(self):
        return 42


SPELLINGS = {
    "empty": ("", b""),
    "ascii": ("user:42", b"user:42"),
    "nul": ("a\0b", b"a\0b"),
    "latin": ("é", b"\xc3\xa9"),
    "astral": ("🔑", b"\xf0\x9f\x94\x91"),
    "str subclass": (Text("k"), b"k"),
    "long": ("x" * 100_000, b"x" * 100_000),
    "not utf-8": (b"\xff\xfe", b"\xff\xfe"),
    "bytearray": (bytearray(b"abc"), b"abc"),
    "strided view": (memoryview(b"a-b-c")[::2], b"abc"),
    "array": (array.array("B", b"abc"), b"abc"),
    "numpy bytes": (np.frombuffer(b"abc", np.uint8), b"abc"),
    "zero": (0, b"0"),
    "negative": (-17, b"-17"),
    "least int64": (-(2**63), b"-9223372036854775808"),
    "past int64": (2**63, b"9223372036854775808"),
    "past the limit of str": (-(10**5000), b"-1" + b"0" * 5000),
    "enum": (Colour.RED, b"7"),
    "__index__": (Index(), b"42"),
    "numpy uint8": (np.uint8(65), b"65"),
    "numpy uint64": (np.uint64(2**64 - 1), b"18446744073709551615"),
}
NOT_KEYS = [None, True, 1.5, 2.0, ("a",), np.float32(1), np.float64(1), np.True_, np.arange(3)]
NOT_KEYS += [np.datetime64("2026-01-01"), np.timedelta64(5, "s"), np.zeros(1, "i4,i4")[0]]
CALLS = {
    "get": lambda ring, key: ring.get(key),
    "get_many": lambda ring, key: ring.get_many([*KEYS, key]),
    "group": lambda ring, key: ring.group(["k", 5, bytearray(1), key]),
    "replicas": lambda ring, key: ring.replicas(key),
    "position": lambda ring, key: ring.position(key),
    "token": lambda ring, key: ring.token(key),
    "moves": lambda ring, key: ring.moves(ring, [key]),
    "acquire": lambda ring, key: ring.balancer(2).acquire(key),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_key_is_hashed_as_its_bytes(spelling):
    key, data = SPELLINGS[spelling]
    ring = samering.Ring([f"n{i}" for i in range(50)])
    position = int.from_bytes(hashlib.md5(data).digest()[:4], "little")
    owner = ring.owner(position)
    assert ring.position(key) == position
    assert ring.get(key) == ring.token(key)[1] == ring.replicas(key)[0] == owner
    assert ring.get_many([1, key, 2]) == [ring.get("1"), owner, ring.get("2")]
    assert ring.group([1, key, 2])[owner]
    assert ring.group([key])[owner][0] is key


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_other_keys_are_refused(ring, call):
    for key in NOT_KEYS:
        with refused(ring, TypeError, type(key).__name__):
            call(ring, key)
    with refused(ring, samering.Error, "UTF-8"):
        call(ring, "lone \ud800")


@pytest.mark.parametrize("place", [0, 300, 5000])
def test_a_bad_key_in_a_batch_is_placed(ring, place):
    for call in (ring.get_many, ring.indices, ring.group, lambda keys: ring.moves(ring, keys)):
        with refused(ring, TypeError, f"keys[{place}]: a key must be text, bytes or an integer"):
            call(["k"] * place + [1.5, "k"])
        with refused(ring, samering.Error, f"keys[{place}]: this key has no UTF-8"):
            call(iter(["k"] * place + ["\ud800"]))


@pytest.mark.parametrize("count", [0, 1, 2, 31, 255, 256, 257, 1000])
def test_batches_of_mixed_keys(count):
    ring = samering.Ring(NAMES)
    keys = [(f"k{i}" * (i % 40), b"k%d" % i, i * 7919, f"é{i}")[i % 4] for i in range(count)]
    owners = [ring.get(key) for key in keys]
    for collection in (list, tuple, iter, deque, dict.fromkeys):
        assert ring.get_many(collection(keys)) == [ring.get(key) for key in collection(keys)]
    assert ring.get_many([*keys, bytearray(b"z")]) == [*owners, ring.get("z")]
    groups = {}
    for key, owner in zip(keys, owners):
        groups.setdefault(owner, []).append(key)
    assert ring.group(keys) == groups


def test_a_numpy_array_is_a_batch(ring):
    assert ring.get_many(np.arange(50)) == ring.get_many(range(50))
    assert ring.get_many(np.array(KEYS)) == ring.get_many(KEYS)


@pytest.mark.parametrize("keys", ["abc", b"abc", bytearray(b"abc"), None, 5])
def test_a_lone_key_is_no_batch(ring, keys):
    for call in (ring.get_many, ring.group, lambda keys: ring.moves(ring, keys)):
        with refused(ring, TypeError, type(keys).__name__):
            call(keys)


def test_an_iterators_exception_passes_through(ring):
    for call in (ring.get_many, ring.group, ring.add, ring.remove):
        with refused(ring, ZeroDivisionError):
            call(str(1 // i) for i in (1, 0))


def test_names_are_cached_across_changes():
    ring = samering.Ring(NAMES)
    owner = ring.get("k")
    ring.remove([name for name in NAMES if name != owner])
    assert ring.get("k") is ring.get_many(["k"])[0] is ring.nodes[0] is owner


def test_reference_counts_are_kept():
    ring = samering.Ring(["only node"])
    watched = ["".join(["k", "ey"]), bytearray(b"k"), 10**30, ring.get("k"), ring]
    before = [sys.getrefcount(thing) for thing in watched]
    for call in CALLS.values():
        for i in range(3):
            call(ring, watched[i])
        with pytest.raises(TypeError):
            call(ring, None)
    assert [sys.getrefcount(thing) for thing in watched] == before
