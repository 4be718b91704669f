"""Wrong input gets a clear error, and leaves the ring as it was."""

import itertools
import math
import warnings

import pytest
from ringtools import refused

import samering
from samering import Error, Ring

BAD_NODES = [
    (None, TypeError, "NoneType"),
    (5, TypeError, "int"),
    (b"a", TypeError, "bytes"),
    ([None], TypeError, "NoneType"),
    ([("a", 1)], TypeError, "tuple"),
    ({5: 1}, TypeError, "int"),
    ({None: 1}, TypeError, "NoneType"),
    ({"x": None}, TypeError, "NoneType"),
    ({"x": "5"}, TypeError, "str"),
    ({"x": True}, TypeError, "bool"),
    ({"x": 1j}, TypeError, "complex"),
    ({"x": [1]}, TypeError, "list"),
    ({"x": {1: 1}}, TypeError, "int"),
    ({"x": {"down": 1}}, TypeError, "down"),
    ({"x": {"zone": 1}}, TypeError, "zone"),
    ({"x": {"label": b"y"}}, TypeError, "label"),
    ({"x": {"name": "y"}}, Error, '"y"'),
    ([{"wieght": 1, "name": "x"}], Error, '"weight"'),
    ([{"weight": 1}], Error, "nodes[0]: a record needs a name"),
    ("", Error, "empty"),
    ("x" * 1025, Error, "1024"),
    ("\udc80", Error, "UTF-8"),
    ({"x": {"zone": "\udc80"}}, Error, "UTF-8"),
    ({"x": {"\udc80": 1}}, Error, "UTF-8"),
    (["x", "x"], Error, '"x"'),
    (["x", {"name": "y", "label": "x"}], Error, '"y"'),
    ({"x": 0}, Error, "weight"),
    ({"x": 1.5}, Error, "1.5"),
    ({"x": math.nan}, Error, "finite"),
    ({"x": math.inf}, Error, "weight"),
    ({"x": 2**40 + 1}, Error, "1099511627777"),
    ({"x": 10**400}, Error, "weight"),
    ({"x": -(10**400)}, Error, "weight"),
    ({"x": {"vnodes": 5}}, Error, "vnodes"),
    (
        ["x", "y", {"weight": -1, "name": "cache-c"}],
        Error,
        'nodes[2] "cache-c": weight must not be negative, got -1',
    ),
]

BAD_OPTIONS = [
    ({"scheme": "ketamma"}, Error, '"ketama"'),
    ({"scheme": 5}, TypeError, "int"),
    ({"scheme": "\udc80"}, Error, "UTF-8"),
    ({"sheme": "ketama"}, Error, '"scheme"'),
    ({"vnodes": 40}, Error, "vnodes"),
    ({"hash": len}, Error, "hash"),
    ({"hash_tag": "{"}, Error, "hash_tag"),
    ({"scheme": "twemproxy", "hash": "murmer"}, Error, "murmur"),
    ({"scheme": "node-hashring", "hash": "no-such-digest"}, Error, "no-such-digest"),
    ({"scheme": "node-hashring", "hash": 5}, TypeError, "hash"),
    ({"scheme": "node-hashring", "default_port": 65536}, Error, "default_port"),
    ({"scheme": "redis-rb", "vnodes": "40"}, TypeError, "vnodes"),
    ({"scheme": "redis-rb", "vnodes": True}, TypeError, "vnodes"),
    ({"scheme": "redis-rb", "vnodes": -1}, Error, "vnodes"),
    ({"scheme": "redis-rb", "vnodes": 2**32 + 1}, Error, "vnodes"),
    ({"scheme": "mpchash", "probes": 0}, Error, "probes"),
    ({"scheme": "balanced", "slots": 1000}, Error, "power of two"),
]

BAD_CALLS = [
    ("remove", (5,), TypeError, "a name or a list of names, got int"),
    ("remove", (b"a",), TypeError, "bytes"),
    ("remove", (["a", None],), TypeError, "NoneType"),
    ("swap", ("absent", "x"), Error, "absent"),
    ("swap", ("a", "b"), Error, '"b"'),
    ("swap", ("a", ""), Error, "empty"),
    ("swap", ("a", 5), TypeError, "int"),
    ("replicas", ("k", -1), Error, "-1"),
    ("replicas", ("k", "2"), TypeError, "str"),
    ("replicas", ("k", 2, True), TypeError, "positional"),
    ("replicas", (), TypeError, "key"),
    ("owner", (-1,), Error, "position"),
    ("owner", (2**32,), Error, "position"),
    ("owner", ("00000000000000ff",), TypeError, "str"),
    ("owner", (None,), TypeError, "NoneType"),
    ("tokens", (2**64,), Error, "position"),
    ("tokens", (0, "yes"), TypeError, "reverse"),
    ("buckets", (-1,), Error, "-1"),
    ("buckets", (2**62,), Error, "count"),
    ("diff", ("a",), TypeError, "str"),
    ("moves", (None, []), TypeError, "NoneType"),
    ("balancer", (0.99,), Error, "0.99"),
    ("balancer", (math.nan,), Error, "factor"),
    ("balancer", ("2",), TypeError, "str"),
]


def short(value):
    return ascii(value)[:40]


def test_error_is_a_value_error():
    assert issubclass(Error, ValueError)
    assert repr(Error) == "<class 'samering.Error'>"


@pytest.mark.parametrize(("nodes", "kind", "words"), BAD_NODES, ids=short)
def test_bad_nodes(ring, nodes, kind, words):
    for call in (Ring, ring.__init__, ring.add, ring.replace):
        with refused(ring, kind, words):
            call(nodes)


@pytest.mark.parametrize(("options", "kind", "words"), BAD_OPTIONS, ids=short)
def test_bad_options(ring, options, kind, words):
    for call in (Ring, ring.__init__, samering.loads):
        with refused(ring, kind, words):
            call("a\n", **options)


@pytest.mark.parametrize(("method", "args", "kind", "words"), BAD_CALLS, ids=short)
def test_bad_calls(ring, method, args, kind, words):
    with refused(ring, kind, words):
        getattr(ring, method)(*args)


def test_bad_keywords(ring):
    with refused(ring, TypeError, "distinct_zones"):
        ring.replicas("k", distinct_zones=1)
    with refused(ring, TypeError, "multiple"):
        ring.replicas("k", key="k")
    with refused(ring, TypeError, "multiple"):
        Ring("a", nodes="b")
    with refused(ring, TypeError, "at most 1"):
        Ring("a", "ketama")
    with refused(ring, Error, "distinct_zones"):
        ring.replicas("k", distinct_zone=True)


@pytest.mark.parametrize("method", ["node", "points", "ranges", "mark_down", "mark_up"])
def test_one_node_must_be_known(ring, method):
    with refused(ring, Error, '"absent"'):
        getattr(ring, method)("absent")
    with refused(ring, TypeError, "int"):
        getattr(ring, method)(5)


def test_membership_wants_a_name(ring):
    for call in (ring.has, ring.__contains__, ring.balancer(2).in_flight):
        with refused(ring, TypeError, "bytes"):
            call(b"a")


def test_a_scheme_without_points_says_so():
    ring = Ring("a", scheme="pymemcache")
    calls = {"position": "k", "owner": 0, "token": "k", "tokens": 0, "points": "a", "ranges": "a"}
    for method, argument in {**calls, "buckets": 4}.items():
        with refused(ring, Error, "pymemcache"):
            getattr(ring, method)(argument)


def test_endless_nodes_are_refused(ring):
    with refused(ring, Error, "65535"):
        ring.add(map(str, itertools.count()))
    with refused(ring, Error, "65535"):
        ring.add(range(10**12))


def test_a_warning_made_an_error_undoes_the_change(ring):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with refused(ring, samering.RingWarning, "no points"):
            ring.add({"huge": 10**9})
    assert "d" in ring.add("d")
