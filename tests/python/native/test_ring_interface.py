"""Each call of the interface, by example."""

import math
import warnings
from collections import Counter, OrderedDict
from fractions import Fraction
from types import MappingProxyType

import numpy as np
import pytest
from ringtools import KEYS, NAMES, SCHEMES, small_ring

import samering
from samering import Ring

STARVED = {"big": 100_000, "tiny": 1}


@pytest.mark.parametrize(
    "nodes",
    [
        {"a": 2.0, "b": 1},
        {"a": np.int64(2), "b": np.float32(1)},
        {"a": Fraction(4, 2), "b": {}},
        {"a": {"name": "a", "weight": 2}, "b": {"zone": None}},
        OrderedDict(a=2, b=1),
        MappingProxyType({"a": MappingProxyType({"weight": 2}), "b": 1}),
        [{"weight": 2, "name": "a"}, "b"],
        (MappingProxyType({"name": "a", "weight": 2}), {"name": "b", "weight": None}),
    ],
)
def test_every_form_of_nodes(nodes):
    expected = Ring({"a": 2, "b": 1}).fingerprint
    assert expected != Ring(["a", "b"]).fingerprint
    for ring in (Ring(nodes), Ring(nodes=nodes), Ring().add(nodes), Ring("z").replace(nodes)):
        assert (ring.nodes, ring.fingerprint) == (["a", "b"], expected)


def test_names_come_from_any_iterable():
    assert Ring("abc").nodes == ["abc"]
    assert Ring(f"é\0{i}" for i in range(2)).nodes == ["é\0" + "0", "é\0" + "1"]
    assert Ring({"b": 1, "a": 1}.keys()).nodes == ["b", "a"]
    assert Ring({"name": 1, "weight": 2}).nodes == ["name", "weight"]


def test_a_set_is_sorted_so_that_processes_agree():
    assert Ring(set(NAMES)).nodes == Ring(frozenset(NAMES)).nodes == sorted(NAMES)


def test_description():
    ring = Ring({"a": {"weight": 3, "label": "x", "zone": "z", "down": True}, "b": 1})
    assert (ring.scheme, ring.total_weight, ring.warnings) == ("ketama", 4, [])
    assert type(ring.total_weight) is int
    assert ring.node("a") == {
        "name": "a",
        "weight": 3,
        "percent": 75.0,
        "vnodes": None,
        "label": "x",
        "zone": "z",
        "down": True,
    }
    other = Ring({"b": {"weight": 0.5, "vnodes": 7}}, scheme="node-hashring")
    assert other.node("b") == {
        "name": "b",
        "weight": 0.5,
        "percent": 100.0,
        "vnodes": 7,
        "label": None,
        "zone": None,
        "down": False,
    }
    assert ring.has("a") is True
    assert ring.has("x") is False


@pytest.mark.parametrize("scheme", SCHEMES)
def test_no_live_node(scheme):
    for ring in (small_ring(scheme, []), small_ring(scheme, ["a"]).mark_down("a")):
        assert ring.get("k") is None
        assert ring.get_many(["k", b"k"]) == [None, None]
        assert ring.replicas("k") == []
        assert ring.balancer(2).acquire("k") is None
        with pytest.raises(samering.Error, match="live"):
            ring.group(["k"])


def test_no_live_node_at_a_position():
    ring = Ring("a").mark_down("a")
    assert (ring.token("k"), ring.owner(5), ring.buckets(2)) == (None, None, [None, None])
    assert len(list(ring.tokens())) == len(ring.points("a")) == 160


def test_changes_return_the_ring(ring):
    assert ring.add("d").add({"a": 5}).mark_down("b") is ring
    assert (ring.nodes, ring.node("a")["weight"]) == (["a", "b", "c", "d"], 5)
    assert ring.remove("absent").remove(name for name in "cd") is ring
    assert ring.node("b")["down"]
    assert ring.mark_up("b").swap(old="a", new="e") is ring
    assert (ring.nodes, ring.node("e")["label"]) == (["e", "b"], "a")
    assert ring.replace(["x"]) is ring
    assert ring.clear() is ring
    assert ring.nodes == []


def test_options_last_through_changes():
    options = {"scheme": "twemproxy", "hash": "murmur", "hash_tag": b"{}"}
    ring = Ring("a", **options).clear().replace("b").add(NAMES).remove("b")
    assert ring.fingerprint == Ring(NAMES, **options).fingerprint
    assert ring.get_many(f"x{{{key}}}y" for key in KEYS) == ring.get_many(KEYS)
    assert Ring("a", scheme=None, vnodes=None).scheme == "ketama"


def test_libhashrings_own_example():
    ring = Ring(["slotA", "slotB"], scheme="libhashring", vnodes=8)
    assert ring.get_many(["keyA", "keyBBBB", "keyB_"]) == ["slotA", "slotA", "slotB"]
    assert ring.remove("slotA").get_many(["keyA", "keyBBBB", "keyB_"]) == ["slotB"] * 3


def test_replicas():
    ring = Ring({name: {"zone": f"z{i % 3}"} for i, name in enumerate(NAMES)})
    everyone = ring.replicas("k")
    assert sorted(everyone) == NAMES
    assert ring.replicas("k", None) == ring.replicas("k", 10**30) == everyone
    assert ring.replicas(count=np.int8(2), key="k") == everyone[:2]
    assert ring.replicas("k", 0) == []
    for key in KEYS:
        names = ring.replicas(key, 3, distinct_zones=True)
        assert names[0] == ring.get(key)
        assert len({ring.node(name)["zone"] for name in names}) == 3


def test_tokens_go_both_ways(ring):
    forward = list(ring.tokens())
    assert forward == sorted((point, name) for name in ring for point in ring.points(name))
    start = forward[10][0]
    assert list(ring.tokens(start)) == forward[10:] + forward[:10]
    assert list(ring.tokens(position=start, reverse=True)) == forward[10::-1] + forward[:10:-1]


def test_iterators_keep_the_ring_that_they_started_on():
    ring = Ring(NAMES)
    expected = list(ring.tokens())
    tokens, names = ring.tokens(), iter(ring)
    ring.clear()
    del ring
    assert (list(tokens), list(names)) == (expected, NAMES)
    assert next(tokens, None) is None


def test_buckets(ring):
    assert ring.buckets() == [ring.owner(i << 22) for i in range(1024)]
    assert ring.buckets(count=4) == ring.buckets()[::256]


def test_positions_have_64_bits():
    ring = Ring(NAMES, scheme="libhashring")
    assert ring.owner(2**64 - 1) == next(ring.tokens())[1]
    assert max(last for name in ring for _, last in ring.ranges(name)) == 2**64 - 1


@pytest.mark.filterwarnings("ignore:.*from_servers:samering.RingWarning")
def test_diff_and_moves():
    old, new = Ring(NAMES), Ring([*NAMES, "new"])
    moved, exact, flows = diff = old.diff(new)
    assert isinstance(diff, samering.Diff)
    assert (diff.moved, diff.exact, diff.flows) == (moved, True, flows)
    assert exact is True
    assert moved == pytest.approx(new.shares()["new"]) == sum(flow[2] for flow in flows)
    assert {flow[:2] for flow in flows} == {(name, "new") for name in NAMES}
    assert flows == sorted(flows, key=lambda flow: -flow[2])
    assert old.diff(old) == (0, True, [])
    assert old.diff(Ring(NAMES, scheme="dalli")).exact is False
    assert Ring("a").diff(Ring()) == (1, True, [("a", None, 1)])

    expected = [(key, old.get(key), "new") for key in range(500) if new.get(key) == "new"]
    assert old.moves(new, keys=range(500)) == expected != []
    assert Ring().moves(Ring("a"), [b"k"]) == [(b"k", None, "a")]


def test_a_balancer_bounds_a_hot_key(ring):
    balancer = ring.balancer(factor=1.25)
    loads = Counter()
    for total in range(1, 200):
        loads[balancer.acquire("hot")] += 1
        for name in ring:
            bound = math.ceil(1.25 * ring.node(name)["weight"] * total / 6)
            assert balancer.in_flight(name) == loads[name] <= bound


def test_a_balancer_follows_its_ring(ring):
    balancer = ring.balancer(2)
    name = balancer.acquire("k")
    assert name == ring.get("k")
    ring.replace("other")
    assert balancer.acquire("k") == "other"
    assert balancer.release(name) is None
    with pytest.raises(samering.Error, match=name):
        balancer.release(name)


def test_hold_releases_however_the_block_ends(ring):
    balancer = ring.balancer(2)
    with balancer.hold("k") as name:
        assert (name, balancer.in_flight(name)) == (ring.get("k"), 1)
    with pytest.raises(KeyError), balancer.hold("k"):
        raise KeyError
    assert balancer.in_flight(name) == 0
    ring.clear()
    with balancer.hold("k") as name:
        assert name is None


def test_a_warning_is_given_once_at_the_callers_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ring = Ring(STARVED).add({"other": 100_000}).copy()
    assert [(w.category, w.filename) for w in caught] == [(samering.RingWarning, __file__)]
    assert "tiny" in str(caught[0].message)
    assert len(ring.warnings) == 1
    assert ring.remove("tiny").warnings == []
