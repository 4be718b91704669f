"""`balanced` against its specification, and the quality that its page promises."""

import json
import random
import statistics
from pathlib import Path

import balanced
import pytest

import samering

VECTORS = Path(__file__).parents[2] / "compat-vectors"
PATTERNS = ["cache{s}-{i}", "10.{s}.0.{i}:11211", "{i}.db{s}.internal", "n{s}x{i}"]

pytestmark = pytest.mark.filterwarnings("ignore::samering.RingWarning")


def fleet(number, count, most_weight=1):
    pattern = PATTERNS[number % len(PATTERNS)] if number else "cache-{i}"
    return {pattern.format(s=number, i=i + 1): 1 + i % most_weight for i in range(count)}


def ring_of(nodes, **options):
    return samering.Ring(nodes, scheme="balanced", **options)


def random_node(rng, name):
    weight = rng.choice([1, 1, 2, 3, 0, 0.1, 2.5, 1000, 2**40, 1e-9])
    return {"name": name, "weight": weight, "down": rng.random() < 0.1}


def test_the_vectors_are_what_the_specification_gives():
    keys = json.loads((VECTORS / "keys.json").read_text("utf-8"))["keys"]
    cases = json.loads((VECTORS / "balanced.json").read_text("utf-8"))["cases"]
    assert cases
    for case in cases:
        owners = [balanced.replicas(case["nodes"], key, **case["options"])[0] for key in keys]
        assert owners == [case["nodes"][i]["name"] for i in case["owners"]], case["name"]


@pytest.mark.parametrize("bits", range(11))
def test_every_slot_has_the_specified_owner_through_changes(bits):
    rng = random.Random(bits)
    nodes = [random_node(rng, f"n{i}") for i in range(rng.randint(2, 12))]
    ring = ring_of(nodes, slots=1 << bits)
    for step in range(6):
        node = rng.choice(nodes)
        if step % 3 == 0:
            node["down"] = True
            ring.mark_down(node["name"])
        elif step % 3 == 1:
            nodes.remove(node)
            ring.remove(node["name"])
        else:
            nodes.append(random_node(rng, f"new{step}"))
            ring.add(nodes[-1:])
        ranked = [balanced.slot_replicas(nodes, slot, bits) for slot in range(1 << bits)]
        assert ring.buckets(1 << bits) == [names[0] if names else None for names in ranked]


@pytest.mark.parametrize(("count", "bits"), [(2, 24), (40, 18), (300, 17), (700, 12)])
def test_replicas_come_in_the_specified_order(count, bits):
    rng = random.Random(count)
    nodes = [{"name": f"n{i}", "weight": rng.randint(1, 9)} for i in range(count)]
    ring = ring_of(nodes, slots=1 << bits)
    for key in (f"key:{i}" for i in range(60)):
        assert ring.replicas(key) == balanced.replicas(nodes, key, 1 << bits)


@pytest.mark.parametrize(
    ("count", "most_weight", "bits", "fleets", "bound"),
    [(10, 1, 18, 41, 1.02), (100, 1, 18, 41, 1.05), (100, 4, 18, 41, 1.06), (1000, 1, 22, 5, 1.05)],
)
def test_the_fullest_node_is_near_its_share(count, most_weight, bits, fleets, bound):
    def fullest(weights):
        shares, total = ring_of(weights, slots=1 << bits).shares(), sum(weights.values())
        return max(shares[name] * total / weight for name, weight in weights.items())

    assert statistics.median(fullest(fleet(s, count, most_weight)) for s in range(fleets)) <= bound


@pytest.mark.parametrize("number", range(8))
def test_a_change_moves_keys_only_to_or_from_the_changed_node(number):
    weights = fleet(number, 20, 4)
    ring, name = ring_of(weights), list(weights)[number]
    for changed, other in [
        ("new", ring.copy().add({"new": 2.5})),
        (name, ring_of({n: w for n, w in weights.items() if n != name})),
        (name, ring.copy().add({name: 7})),
        (name, ring.copy().add({name: 0.5})),
    ]:
        flows = ring.diff(other).flows
        assert flows
        assert all(changed in (old, new) for old, new, _ in flows)


@pytest.mark.parametrize("number", range(8))
def test_a_leaving_nodes_keys_spread_by_weight(number):
    weights = fleet(number, 12, 4)
    ring, name = ring_of(weights), list(weights)[number]
    change = ring.diff(ring.copy().remove(name))
    del weights[name]
    gained = {new: fraction / change.moved for _, new, fraction in change.flows}
    total = sum(weights.values())
    # The least expected gain is some 300 slots, which chance varies by 6%.
    assert gained == pytest.approx({n: w / total for n, w in weights.items()}, rel=0.2)


@pytest.mark.parametrize("scale", [1000, 3, 0.5, 2**-30])
def test_order_and_scale_change_nothing(scale):
    weights = fleet(0, 30, 4)
    scaled = [{"name": name, "weight": weight * scale} for name, weight in weights.items()]
    random.Random(1).shuffle(scaled)
    assert ring_of(weights).diff(ring_of(scaled)).moved == 0
    assert ring_of(weights).fingerprint == ring_of(scaled).fingerprint


def test_too_few_slots_are_reported_with_what_to_set():
    assert not ring_of(fleet(0, 256)).warnings
    [warning] = ring_of(fleet(0, 1000)).warnings
    assert f"set slots to {1 << 22}" in warning
