"""Laws that hold for any ring, on seeded random ones."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ringtools import KEYS, SCHEMES, is_a_circle, small_ring

import samering
from samering import _native

pytestmark = pytest.mark.filterwarnings("ignore::samering.RingWarning")

WEIGHTED = {facts["name"] for facts in _native.scheme_facts() if facts["weights"] != "none"}
RINGS = [small_ring(scheme) for scheme in SCHEMES]
names = st.sampled_from([f"10.0.0.{i}:11211" for i in range(12)])
weights = st.dictionaries(names, st.integers(1, 5), min_size=1, max_size=6)
any_text = st.text(min_size=1, max_size=12)
few = settings(max_examples=5)
CIRCLES = [ring.scheme for ring in RINGS if is_a_circle(ring)]
# Keys fall on only some of the positions of these, so a share is not the length of its arcs.
SPARSE = {"set-consistenthash", "php-memcache", "carbon", "carbon-fnv1a"}


def build(scheme, nodes):
    return small_ring(scheme, nodes if scheme in WEIGHTED else list(nodes))


@pytest.mark.parametrize("scheme", SCHEMES)
@few
@given(history=st.lists(st.tuples(weights, st.lists(names, max_size=3, unique=True)), max_size=4))
def test_any_history_equals_a_fresh_build(scheme, history):
    ring, model = build(scheme, {}), {}
    for added, removed in history:
        ring.add(added if scheme in WEIGHTED else list(added)).remove(removed)
        model = {name: w for name, w in {**model, **added}.items() if name not in removed}
        fresh = build(scheme, model)
        assert (ring.nodes, ring.fingerprint) == (list(model), fresh.fingerprint)
        assert ring.get_many(KEYS) == [fresh.get(key) for key in KEYS]


@pytest.mark.parametrize("scheme", SCHEMES)
@few
@given(nodes=weights, key=st.binary())
def test_replicas_inherit_in_order(scheme, nodes, key):
    ring = build(scheme, nodes)
    fingerprint, heirs = ring.fingerprint, ring.replicas(key)
    for name in heirs:
        assert ring.get(key) == name
        moves = ring.copy().moves(ring.mark_down(name), KEYS)
        assert {old for _, old, _ in moves} <= {name}
    assert ring.get(key) is None
    for name in heirs:
        ring.mark_up(name)
    assert ring.fingerprint == fingerprint


@pytest.mark.parametrize("scheme", CIRCLES)
@few
@given(nodes=weights, key=st.binary())
def test_ranges_shares_and_tokens_agree_with_get(scheme, nodes, key):
    ring = build(scheme, nodes)
    arcs = sorted((*arc, name) for name in ring for arc in ring.ranges(name))
    circle = arcs[-1][1] + 1
    with pytest.raises(samering.Error, match="position"):
        ring.owner(circle)
    assert [first for first, _, _ in arcs] == [0] + [last + 1 for _, last, _ in arcs[:-1]]
    assert all(ring.owner(first) == ring.owner(last) == name for first, last, name in arcs)
    position = ring.position(key)
    assert ring.owner(position) == ring.get(key)
    walk = list(ring.tokens(position))
    # HAProxy takes the nearer of the points on either side.
    assert ring.token(key) in ([walk[0], walk[-1]] if "haproxy" in scheme else [walk[0]])
    if scheme not in SPARSE:
        for name, share in ring.shares().items():
            length = sum(last - first + 1 for first, last in ring.ranges(name))
            assert share == pytest.approx(length / circle)


@given(keys=st.lists(st.text() | st.binary(max_size=200) | st.integers()))
def test_a_batch_equals_single_look_ups(keys):
    for ring in RINGS:
        assert ring.get_many(keys) == [ring.get(key) for key in keys]


@given(nodes=st.dictionaries(any_text, st.tuples(any_text, st.booleans()), max_size=5))
def test_any_names_survive_a_ring_file(nodes):
    ring = samering.Ring({name: {"zone": z, "down": down} for name, (z, down) in nodes.items()})
    loaded = samering.loads(ring.dump())
    assert loaded.nodes == list(nodes)
    assert [loaded.node(name) for name in loaded] == [ring.node(name) for name in ring]
