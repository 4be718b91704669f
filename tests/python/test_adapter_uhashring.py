"""The drop-in beside the real uhashring, following the version that is installed."""

import copy
import hashlib
import pickle
import warnings
import zlib
from functools import partial

import pytest
import uhashring
from hypothesis import given
from hypothesis import strategies as st
from ringtools import KEYS, NAMES, ROOT, SCHEMES, is_a_circle

import samering
from samering.uhashring import HashRing

pytestmark = pytest.mark.filterwarnings("ignore::samering.RingWarning")

BOTH = (partial(HashRing, version=uhashring.__version__), uhashring.HashRing)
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
    "compat": {"compat": False, "vnodes": 3},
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
    found["runtime"] = [getattr(ring.runtime, name) for name in ("_nodes", "_ring", "_keys")]
    found["lists"] = ring.get_points(), ring.get_instances(), list(ring.get_nodes())
    for unique in (True, False):
        found["iterate", unique] = list(ring.iterate_nodes("k", distinct=unique))
        for size in (None, 0, 1, 2, 10**6, -1):
            found["range", unique, size] = list(ring.range("k", size=size, unique=unique))
    return found


def test_it_has_every_public_name():
    def public(ring):
        return {name for name in dir(ring) if not name.startswith("_")}

    assert public(HashRing()) == public(uhashring.HashRing())


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("nodes", NODES)
def test_every_answer_is_the_same(mode, nodes, capsys):
    ours, theirs = (cls(NODES[nodes], **MODES[mode]) for cls in BOTH)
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
    ours, theirs = (cls(**{**MODES[mode], "vnodes": 6}) for cls in BOTH)
    for name, conf in history:
        if conf is not None:
            ours[name] = theirs[name] = conf
        elif name in theirs.nodes:
            del ours[name]
            try:
                del theirs[name]
            except KeyError:
                # uhashring 2.4 looks for points that a change of vnodes never made.
                assert name not in {*ours.nodes, *ours.ring.values()}
                return
        if not set(theirs.ring.values()) <= theirs.nodes.keys():
            # uhashring has left points of a removed node behind, and would raise KeyError.
            assert set(ours.ring.values()) <= ours.nodes.keys()
            return
        assert answers(ours) == answers(theirs)


@pytest.mark.parametrize("mode", MODES)
def test_regenerate(mode):
    rings = [cls(["a", "b"], **MODES[mode]) for cls in BOTH]
    for ring in rings:
        ring.add_node("c")
        ring.nodes["a"]["weight"] = 4
        ring.regenerate()
    assert answers(rings[0]) == answers(rings[1])


def test_points_that_two_nodes_share():
    names = ["node-546", "node-699", "third"]
    ours, theirs = (cls(names, hash_fn="ketama") for cls in BOTH)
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
    for cls in BOTH:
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
    "options",
    [{"vnode": 5}, {"hash_fn": "ketama", "scheme": "dalli"}, {"scheme": "dali"}, {"version": "3"}],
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
    if is_a_circle(ring):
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


def test_a_pickle_from_the_first_release_opens_and_changes():
    rings = pickle.loads((ROOT / "tests/stored/uhashring-0.1.pickle").read_bytes())
    assert len(rings) == 2
    for ring, hash_fn in zip(rings, (None, "ketama")):
        real = uhashring.HashRing({"a": 2, "b": 1}, hash_fn=hash_fn)
        ring["c"] = real["c"] = 3
        assert answers(ring) == answers(real)


def test_the_runtime_shows_its_settings():
    assert HashRing("a", hash_fn="ketama", replicas=3).runtime._replicas == 3
    ring = HashRing("a", vnodes=2)
    assert ring.runtime._node_points == {"a": [ring.hashi("a-0"), ring.hashi("a-1")]}
    assert ring.runtime._distribution == {"a": 2}


def test_compat_does_nothing_and_says_so():
    with pytest.warns(samering.RingWarning, match='hash_fn="ketama"'):
        assert answers(HashRing(NAMES, compat=True)) == answers(HashRing(NAMES))


@pytest.mark.parametrize("hash_fn", [None, "ketama"])
def test_any_name_is_meant_as_it_is_written(hash_fn, recwarn):
    names = ["a:1,b:1", " c", "d:1?weight=2"]
    ours, theirs = (kind(names, hash_fn=hash_fn) for kind in (HashRing, uhashring.HashRing))
    assert owners(ours) == owners(theirs)
    assert not recwarn


def owners(ring):
    return [ring.get_node(key) for key in KEYS]


def version_warnings(change, ring):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        change(ring)
    return [warning for warning in caught if "version=" in str(warning.message)]


def edit_and_regenerate(ring):
    ring.nodes["a"]["weight"] = 1
    ring.regenerate()


@pytest.mark.parametrize("mode", ["default", "signed function"])
@pytest.mark.parametrize(
    ("change", "result"),
    [
        (lambda ring: ring.add_node("a", {"weight": 0}), 0),
        (lambda ring: ring.add_node("a", 2), 2),
        (lambda ring: ring.add_node("a", {"weight": 3, "vnodes": 9}), {"weight": 3, "vnodes": 9}),
        (edit_and_regenerate, 1),
    ],
)
def test_only_2_5_takes_points_back(mode, change, result):
    before, after = (uhashring.HashRing({"a": a, "b": 1}, **MODES[mode]) for a in (3, result))
    assert owners(before) != owners(after)
    for version, expected in ((None, before), ("2.4", before), ("2.5", after)):
        ring = HashRing({"a": 3, "b": 1}, version=version, **MODES[mode])
        warned = version_warnings(change, ring)
        assert [warning.filename for warning in warned] == ([] if version else [__file__])
        assert owners(ring) == owners(expected)


@pytest.mark.parametrize("hash_fn", [None, "ketama"])
def test_only_2_5_asks_for_weights_again(hash_fn):
    for version, final in ((None, 1), ("2.4", 1), ("2.5", 4)):
        weights = {"a": 1, "b": 1}

        def weight_fn(nodename, weights=weights, **_):
            return weights[nodename]

        ring = HashRing(["a", "b"], hash_fn=hash_fn, weight_fn=weight_fn, version=version)
        assert not version_warnings(HashRing.regenerate, ring)
        weights["a"] = 4
        assert len(version_warnings(HashRing.regenerate, ring)) == (version is None)
        assert owners(ring) == owners(uhashring.HashRing({"a": final, "b": 1}, hash_fn=hash_fn))


def crowded(key):
    """So few positions that points collide."""
    return zlib.crc32(str(key).encode()) % 61


@pytest.mark.parametrize("options", [{}, {"hash_fn": "ketama"}, {"hash_fn": crowded}])
@given(history=st.lists(st.tuples(st.sampled_from("abc"), st.none() | confs), max_size=8))
def test_the_first_change_that_parts_the_versions_warns(options, history):
    unsaid, new = (HashRing(vnodes=6, version=version, **options) for version in (None, "2.5"))
    real = uhashring.HashRing(vnodes=6, **options) if uhashring.__version__ == "2.5" else None
    warned = False
    for name, conf in history:
        if conf is None and name not in new.nodes:
            continue

        def change(ring, name=name, conf=conf):
            ring.remove_node(name) if conf is None else ring.add_node(name, conf)

        change(new)
        if real:
            change(real)
            assert answers(new) == answers(real)
        if not warned:
            warned = bool(version_warnings(change, unsaid))
            assert warned or unsaid.ring == new.ring
            assert not warned or options.get("hash_fn") is crowded or unsaid.ring != new.ring


def test_under_2_5_a_shared_point_leaves_with_its_last_owner():
    ring = HashRing(["a", "b"], hash_fn=lambda key: int(key[-1]), vnodes=2, version="2.5")
    ring.add_node("a", {"vnodes": 1})
    assert ring.ring == {0: "a", 1: "b"}
    ring.remove_node("a")
    assert ring.ring == {1: "b"}
