"""The same nodes, in every form and language, give one fingerprint, or else someone is warned."""

import json
import random
from functools import cache

import pytest
from histories import FACTS, NAMES
from languages import LANGUAGES, Call, Special, answers

CASES_PER_SCHEME = 3
SMALL_TABLES = {"slots": 4096, "table_size": 1009}
WEIGHTS = {"none": [1], "whole": [1, 2, 3, 7], "fractional": [0.1, 0.2, 0.3, 0.7, 1, 2.5]}

# Known to depend on order: weights whose sum rounds otherwise, and names that share points.
ORDER_MATTERS = [
    (
        "hash_ring",
        [{"name": "c", "weight": 0.1}, {"name": "b", "weight": 0.2}, {"name": "a", "weight": 0.3}],
    ),
    ("libhashring", [{"name": "n11"}, {"name": "n1"}]),
    ("jump", [{"name": "b"}, {"name": "a"}]),
]


def random_nodes(scheme, seed):
    chance = random.Random(f"{scheme} {seed}")
    nodes = [{"name": name} for name in chance.sample(NAMES, chance.randint(2, 7))]
    for number, node in enumerate(nodes):
        if seed % 3 > 0:
            node["weight"] = chance.choice(WEIGHTS[FACTS[scheme]["weights"]])
        if seed % 3 > 1:
            fields = {"label": f"s{number}", "zone": "eu", "down": True}
            if FACTS[scheme]["takes_nodes_vnodes"]:
                fields["vnodes"] = chance.randint(1, 9)
            node |= {field: value for field, value in fields.items() if chance.random() < 0.3}
    return nodes


def ring_file(nodes):
    def word(field, value):
        if field in ("name", "weight"):
            return json.dumps(value, ensure_ascii=False).replace("\\u0000", "\\x00")
        return field if field == "down" else f"{field}={value}"

    return "".join(" ".join(word(*field) for field in node.items()) + "\n" for node in nodes)


def arguments(nodes):
    """Each way to write these nodes as one argument."""
    yield "list", nodes
    yield "ring", Special("object", "listed")
    yield "records", Special("records", "listed")
    yield "map of records", {node["name"]: node for node in nodes}
    if all(node.keys() == {"name", "weight"} for node in nodes):
        yield "map of weights", {node["name"]: node["weight"] for node in nodes}
    if all(node.keys() == {"name"} for node in nodes):
        yield "names", [node["name"] for node in nodes]
        yield "set", Special("set", [node["name"] for node in nodes])


def builds(scheme, nodes):
    """Each form, with calls that end in a ring of these nodes. The plain list comes first."""
    options = {
        name: size for name, size in SMALL_TABLES.items() if name in FACTS[scheme]["options"]
    }
    options["scheme"] = scheme
    yield "list", [Call("samering", "new", [nodes], options, keep="listed")]
    empty = Call("samering", "new", [[]], options, keep="ring")
    for number, (form, argument) in enumerate(arguments(nodes)):
        yield form, [Call("samering", "new", [argument], options, keep="ring")]
        change = ["add", "replace", "sync"][(number + len(nodes)) % 3]
        yield f"{form}, by {change}", [empty, Call("ring", change, [argument])]
    yield "one by one", [empty, *(Call("ring", "add", [[node]]) for node in nodes)]
    yield "file", [Call("samering", "loads", [ring_file(nodes)], options, keep="ring")]


CASES = [
    *ORDER_MATTERS,
    *((scheme, random_nodes(scheme, seed)) for scheme in FACTS for seed in range(CASES_PER_SCHEME)),
]


@cache
def outcomes(language):
    """For each case, a list of each form with its fingerprint, or None, and what was said."""
    plans = [list(builds(*case)) for case in CASES]
    calls = []
    for plan in plans:
        for _, making in plan:
            ring = making[0].keep
            calls += [*making, Call(ring, "fingerprint"), Call(ring, "warnings")]
    replies = iter(answers(language, calls))

    def outcome(form, making):
        *made, fingerprint, warnings = (next(replies) for _ in range(len(making) + 2))
        errors = [reply["error"] for reply in made if "error" in reply]
        return (form, None, errors) if errors else (form, fingerprint["value"], warnings["value"])

    return [[outcome(*build) for build in plan] for plan in plans]


def loses_order(language, form):
    return form.startswith({"Python": "set", "Ruby": ()}.get(language, ("set", "map")))


@pytest.mark.parametrize("language", LANGUAGES)
def test_fingerprints_are_equal_or_someone_is_warned(language):
    faults = []
    for case, reference, forms in zip(CASES, outcomes("Python"), outcomes(language), strict=True):
        _, expected, _ = reference[0]
        assert expected, (case, reference[0])
        for form, fingerprint, said in forms:
            is_told = loses_order(language, form) and any("order" in line for line in said)
            if fingerprint != expected and not is_told:
                faults.append(f"{form} of {case}: {fingerprint}, not {expected}; said {said}")
    if faults:
        pytest.fail(f"{len(faults)} faults\n" + "\n".join(faults[:10]), pytrace=False)


def test_order_matters_in_some_cases_and_most_maps_are_quiet():
    """Warning about every map would pass the test above, and so would cases that are too tame."""
    maps = [
        (forms[0][1], *next(rest for form, *rest in forms if form == "map of records"))
        for forms in outcomes("LuaJIT")
    ]
    assert all(listed != mapped for listed, mapped, _ in maps[: len(ORDER_MATTERS)])
    taken = [said for _, mapped, said in maps if mapped]
    warned = [said for said in taken if any("order" in line for line in said)]
    assert len(warned) < len(taken) / 4
