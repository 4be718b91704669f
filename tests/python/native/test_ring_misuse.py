"""Objects that are half made, or that change while a call is reading them."""

import copy
import gc
import pickle
import warnings

import pytest
from ringtools import KEYS, NAMES, hooked_ring

import samering
from samering import Error, Ring

ARGUMENTS = {
    **dict.fromkeys(["clear", "reload", "copy", "dump", "shares", "tokens", "buckets"], ()),
    **dict.fromkeys(["get_many", "group", "indices"], (["k"],)),
    **dict.fromkeys(["owner", "balancer"], (1,)),
    "swap": ("a", "b"),
    "diff": (Ring(),),
    "moves": (Ring(), ["k"]),
}


def fresh_keys():
    """Keys that nothing else refers to, so that losing them frees them."""
    return [key.encode().decode() for key in KEYS]


class Meddler:
    def __init__(self, action):
        self.action = action

    def __index__(self):
        self.action()
        return 7


@pytest.mark.parametrize("name", [name for name in dir(Ring) if not name.startswith("_")])
def test_use_before_init(name):
    with pytest.raises(Error, match="initiali"):
        getattr(Ring.__new__(Ring), name)(*ARGUMENTS.get(name, ("a",)))


def test_protocols_before_init():
    blank = Ring.__new__(Ring)
    for call in (len, iter, copy.deepcopy, pickle.dumps, Ring().diff, lambda ring: "a" in ring):
        with pytest.raises(Error, match="initiali"):
            call(blank)
    assert repr(blank) == "<samering.Ring, not initialised>"
    blank.__init__("a")
    assert blank.get("k") == "a"


def test_init_twice_starts_afresh():
    ring, _ = hooked_ring()
    tokens, balancer = ring.tokens(), ring.balancer(2)
    expected, held = list(ring.tokens()), balancer.acquire("k")
    ring.__init__("a", scheme="dalli")
    assert ring.fingerprint == Ring("a", scheme="dalli").fingerprint
    assert list(tokens) == expected
    del tokens, _
    assert (balancer.acquire("k"), balancer.in_flight(held)) == ("a", 1)


def test_a_key_empties_the_list_of_keys(ring):
    keys = fresh_keys()
    keys.insert(300, Meddler(keys.clear))
    assert ring.get_many(keys) == ring.get_many([*KEYS[:300], 7, *KEYS[300:]])
    assert keys == []


def test_a_hash_function_empties_the_keys():
    ring, hook = hooked_ring()
    expected = ring.get_many([*KEYS, b"mutable"])
    buffer = bytearray(b"mutable")
    keys = [*fresh_keys(), buffer]
    hook.action = lambda: (keys.clear(), buffer.clear())
    assert ring.get_many(keys) == expected


def test_a_key_changes_the_ring(ring):
    assert ring.get(Meddler(lambda: ring.replace("x"))) == "x"
    assert ring.get_many([*KEYS, Meddler(lambda: ring.replace("y"))]) == ["y"] * 501


@pytest.mark.parametrize("method", ["get_many", "group"])
def test_a_collection_of_garbage_changes_the_keys_and_the_ring(method):
    ring, keys = Ring(NAMES), fresh_keys()
    call = getattr(ring, method)
    possible = [call(KEYS), call([]), getattr(Ring("x"), method)(KEYS)]

    def meddle(phase, info):
        keys.clear()
        ring.replace("x")

    # With no list left to reuse, the call's own allocation starts the collector.
    thresholds, hoard = gc.get_threshold(), [[] for _ in range(200)]
    try:
        gc.callbacks.append(meddle)
        gc.set_threshold(1)
        result = call(keys)
        gc.collect(0)
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(meddle)
    del hoard
    assert result in possible


def test_a_weight_empties_the_nodes():
    first = {"name": "".join("ab"), "label": "".join("cd")}
    nodes = [first, "".join("ef")]
    first["weight"] = Meddler(lambda: (first.clear(), nodes.clear()))
    assert Ring(nodes).dump() == Ring([{"name": "ab", "label": "cd", "weight": 7}, "ef"]).dump()


def test_a_weight_empties_the_map():
    nodes = {"a": Meddler(lambda: nodes.clear()), "b": 1}
    with pytest.raises(KeyError):
        Ring(nodes)


def test_a_warning_handlers_change_is_kept(ring):
    with warnings.catch_warnings():
        warnings.simplefilter("always", samering.RingWarning)
        warnings.showwarning = lambda *args: ring.clear()
        ring.add({"huge": 10**9})
    assert ring.nodes == ["huge"]
