"""The drop-in beside the real uhashring."""

import copy
import hashlib
import pickle
import zlib

import pytest
import uhashring
from hypothesis import given
from hypothesis import strategies as st
from ringtools import CIRCLES, KEYS, NAMES, SCHEMES

import samering
from samering.uhashring import HashRing

pytestmark = pytest.mark.filterwarnings("ignore::samering.RingWarning")

ODD_KEYS = [*KEYS[:25], "", "é", b"bytes", 7, 1.5, None, ("a", 1), "a-0", "b-1"]
LOOK_UPS = [
    "__getitem__",
    "get",
    "get_key",
    "hashi",
    "get_node",
    "get_node_hostname",
    "get_node_instance",
    "get_node_port",
    "get_node_pos",
    "get_node_weight",
    "get_server",
]
VIEWS = ["conf", "nodes", "ring", "continuum", "size", "_ring", "_nodes", "_keys"]
MODES = {
    "default": {},
    "few vnodes": {"vnodes": 3},
    "weight_fn": {"vnodes": 5, "weight_fn": lambda **conf: len(str(conf["nodename"]))},
    "ketama": {"hash_fn": "ketama"},
    "ketama, 3 words": {"hash_fn": "ketama", "replicas": 3, "vnodes": 7},
    "signed function": {"hash_fn": lambda key: zlib.crc32(repr(key).encode()) - 2**31},
    "wide function": {
        "vnodes": 9,
        "hash_fn": lambda key: int(hashlib.sha256(str(key).encode()).hexdigest(), 16),
    },
}
NODES = {
    "none": [],
    "one": "a",
    "list": ["a", "b", "a", 3, ("host", 11211)],
    "weights": {"a": 1, "b": 3, "drained": 0},
    "configured": {
        "a": {"hostname": "h", "instance": ["client"], "port": 1, "vnodes": 11, "unknown": 1},
        "b": {"weight": 2, "nodename": "alias"},
        "no points": {"vnodes": 0},
    },
}


def answers(ring):
    found = {name: [getattr(ring, name)(key) for key in ODD_KEYS] for name in LOOK_UPS}
    found.update({name: getattr(ring, name) for name in VIEWS})
    found["lists"] = ring.get_points(), ring.get_instances(), list(ring.get_nodes())
    for unique in (True, False):
        found["iterate", unique] = list(ring.iterate_nodes("k", distinct=unique))
        for size in (None, 0, 1, 2, 10**6, -1):
            found["range", unique, size] = list(ring.range("k", size=size, unique=unique))
    return found


def test_it_has_every_public_name():
    def public(ring):
        return {name for name in dir(ring) if not name.startswith("_")}

    assert public(HashRing()) == public(uhashring.HashRing()) - {"runtime"}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("nodes", NODES)
def test_every_answer_is_the_same(mode, nodes, capsys):
    ours, theirs = (cls(NODES[nodes], **MODES[mode]) for cls in (HashRing, uhashring.HashRing))
    assert answers(ours) == answers(theirs)
    assert dict(ours.distribution) == dict(theirs.distribution)
    ours.print_continuum()
    printed = capsys.readouterr().out
    theirs.print_continuum()
    assert printed == capsys.readouterr().out


confs = st.integers(1, 3) | st.fixed_dictionaries(
    {}, optional={"weight": st.integers(1, 3), "vnodes": st.integers(1, 9), "port": st.just(1)}
)


@pytest.mark.parametrize("mode", MODES)
@given(history=st.lists(st.tuples(st.sampled_from("abcd"), st.none() | confs), max_size=8))
def test_any_history_is_the_same(mode, history):
    ours, theirs = (cls(**{**MODES[mode], "vnodes": 6}) for cls in (HashRing, uhashring.HashRing))
    for name, conf in history:
        if conf is not None:
            ours[name] = theirs[name] = conf
        elif name in theirs.nodes:
            del ours[name], theirs[name]
        if not set(theirs.ring.values()) <= theirs.nodes.keys():
            # uhashring has left points of a removed node behind, and would raise KeyError.
            assert set(ours.ring.values()) <= ours.nodes.keys()
            return
        assert answers(ours) == answers(theirs)


@pytest.mark.parametrize("mode", MODES)
def test_regenerate(mode):
    rings = [cls(["a", "b"], **MODES[mode]) for cls in (HashRing, uhashring.HashRing)]
    for ring in rings:
        ring.add_node("c")
        ring.nodes["a"]["weight"] = 4
        ring.regenerate()
    assert answers(rings[0]) == answers(rings[1])


def test_points_that_two_nodes_share():
    names = ["node-546", "node-699", "third"]
    ours, theirs = (cls(names, hash_fn="ketama") for cls in (HashRing, uhashring.HashRing))
    assert theirs.size < len(theirs.get_points())
    assert ours.get_points() == theirs.get_points()
    assert answers(ours) == answers(theirs)
    for key in KEYS:
        assert list(ours.iterate_nodes(key)) == list(theirs.iterate_nodes(key))


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (ValueError, lambda cls: cls(("a", "b"))),
        (ValueError, lambda cls: cls({"a": "heavy"})),
        (ValueError, lambda cls: cls({"a": 1.5})),
        (TypeError, lambda cls: cls({"a": {"weight": 1.5}})),
        (TypeError, lambda cls: cls("a", hash_fn="md5")),
        (TypeError, lambda cls: cls("a", weight_fn=5)),
        (KeyError, lambda cls: cls("a").remove_node("b")),
    ],
)
def test_the_same_exceptions(kind, call):
    for cls in (HashRing, uhashring.HashRing):
        with pytest.raises(kind):
            call(cls)


@pytest.mark.parametrize("mode", ["default", "ketama", "signed function"])
def test_a_refused_change_leaves_the_ring_alone(mode):
    ring = HashRing(["a", 1], **MODES[mode])
    before = copy.deepcopy(answers(ring))
    for name, conf in (("b", -1), ("1", 1)):
        with pytest.raises(samering.Error, match=repr(name)):
            ring.add_node(name, conf)
    assert answers(ring) == before


@pytest.mark.parametrize(
    "options", [{"vnode": 5}, {"hash_fn": "ketama", "scheme": "dalli"}, {"scheme": "dali"}]
)
def test_settings_are_never_ignored(options):
    with pytest.raises(samering.Error):
        HashRing("a", **options)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_any_scheme(scheme):
    ours = HashRing([*NAMES[:-1], "gone"], scheme=scheme, hash_tag="{}")
    ours.remove_node("gone")
    ours.add_node(NAMES[-1])
    ring = samering.Ring(NAMES, scheme=scheme, hash_tag="{}")
    assert [ours.get_node(f"x{{{key}}}") for key in KEYS] == ring.get_many(KEYS)
    assert list(ours.iterate_nodes("k")) == ring.replicas("k")
    if scheme in CIRCLES:
        assert [ours.get_server(key) for key in KEYS] == [ring.token(key) for key in KEYS]
        assert ours.get_points() == sorted(ring.tokens())
        walk = [name for _, name in ring.tokens(ring.position("k"))]
        assert list(ours.iterate_nodes("k", distinct=False)) == walk


def test_other_schemes_take_weights_and_hash_bytes_as_they_are():
    weights = {"a": 1, "b": 4}
    ours, ring = HashRing(weights, scheme="twemproxy"), samering.Ring(weights, scheme="twemproxy")
    assert [ours.get_node(key.encode()) for key in KEYS] == ring.get_many(KEYS)


def test_it_can_be_pickled():
    ring = HashRing(NAMES, hash_fn="ketama")
    assert answers(pickle.loads(pickle.dumps(ring))) == answers(ring)
