"""Checks the installed package against compat-vectors/. As a script it needs nothing else."""

import json
import warnings
from functools import cache
from itertools import islice
from pathlib import Path

import samering

FOLDER = Path(__file__).resolve().parents[2] / "compat-vectors"
FILES = sorted(path for path in FOLDER.glob("*.json") if path.name != "keys.json")
SHARED = json.loads((FOLDER / "keys.json").read_bytes())
BULK = [f"{SHARED['bulk']['prefix']}{i}" for i in range(SHARED["bulk"]["count"])]


@cache  # Each kernel asks for the same sums.
def checksum(indices):
    total = 0
    for index in indices:
        total = (total * 31 + index + 1) % 1_000_000_007
    return total


def build(scheme, case):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", samering.RingWarning)
        ring = samering.Ring(case["nodes"], scheme=scheme, **case["options"])
        for step in case.get("steps", []):
            if step["op"] == "add":
                ring.add([step["node"]])
            elif step["op"] == "remove":
                ring.remove(step["name"])
            else:
                assert step["op"] == "swap", step
                ring.swap(step["from"], step["to"])
    return ring


def answers(ring, field, expected):
    """Yields a field of a case as the ring gives it, once for each way to ask."""
    index = {name: i for i, name in enumerate(ring)}.get
    one_by_one_and_batched = (lambda keys: map(ring.get, keys), ring.get_many)
    if field == "owners":
        for get in one_by_one_and_batched:
            owners = zip(get(SHARED["keys"]), expected)
            yield [None if wanted is None else index(name) for name, wanted in owners]
    elif field == "extra":
        for get in one_by_one_and_batched:
            yield dict(zip(expected, map(index, get(expected))))
    elif field == "bulk_checksum":
        yield checksum(tuple(map(index, ring.get_many(BULK))))
    elif field == "buckets_checksum":
        yield checksum(tuple(map(index, ring.buckets())))
    elif field == "replicas":
        yield {key: [index(name) for name in ring.replicas(key, 5)] for key in expected}
    elif field == "tokens":
        walks = {key: islice(ring.tokens(ring.position(key)), 8) for key in expected}
        yield {key: [index(name) for _, name in walk] for key, walk in walks.items()}
    else:
        assert field == "positions", f"unknown field {field}"
        yield [f"{point:016x}" for name in ring for point in ring.points(name)]


def check_file(path):
    vectors = json.loads(path.read_bytes())
    assert len(vectors["cases"]) == vectors["case_count"] > 0, path.name
    for case in vectors["cases"]:
        ring = build(vectors["scheme"], case)
        for field in case.keys() - {"name", "options", "nodes", "steps"}:
            for answer in answers(ring, field, case[field]):
                assert answer == case[field], f"{path.name}: {case['name']}: {field}"
    return vectors["case_count"]


if __name__ == "__main__":
    print(f"{sum(map(check_file, FILES))} cases agree in {samering.__file__}")
