"""Prints compat-vectors/balanced.json from the pure-Python version, never from samering."""

import json
from pathlib import Path

import balanced

KEYS = json.loads((Path(__file__).parents[2] / "compat-vectors/keys.json").read_text("utf-8"))


def numbered(count, weights=()):
    nodes = [{"name": f"10.0.1.{i + 1}:11211"} for i in range(count)]
    for node, weight in zip(nodes, weights):
        node["weight"] = weight
    return nodes


CASES = [
    ("one-node", {}, numbered(1)),
    ("equal-3", {}, numbered(3)),
    ("equal-7", {}, numbered(7)),
    ("equal-25", {}, numbered(25)),
    ("equal-61", {}, numbered(61)),
    ("weighted-8", {}, numbered(8, [600, 300, 200, 350, 1000, 800, 950, 100])),
    ("weight-zero", {}, numbered(4, [2, 0, 1, 3])),
    ("fractional-weights", {}, numbered(4, [0.1, 2.5, 1.75, 1 / 3])),
    ("plain-and-unicode-names", {}, [{"name": n} for n in ("a", "b c", "café", "缓存", "🔑")]),
    ("labels", {}, [{"name": f"cache-{i}", "label": f"shard{i}"} for i in range(5)]),
    ("odd-bits", {"slots": 1 << 13}, numbered(5, [1, 2, 3, 4, 5])),
    ("many-slots", {"slots": 1 << 20}, numbered(3)),
    ("ties", {"slots": 16}, numbered(12)),
]


def record(name, options, nodes):
    index = {node["name"]: i for i, node in enumerate(nodes)}

    def order(key):
        return [index[name] for name in balanced.replicas(nodes, key, **options)]

    checksum = 0
    for i in range(KEYS["bulk"]["count"]):
        checksum = (checksum * 31 + order(f"{KEYS['bulk']['prefix']}{i}")[0] + 1) % 1000000007
    return {
        "name": name,
        "options": options,
        "nodes": nodes,
        "owners": [order(key)[0] for key in KEYS["keys"]],
        "bulk_checksum": checksum,
        "replicas": {key: order(key)[:5] for key in ("a", "foo", "foo bar banana", "keyA")},
    }


def compact(value):
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def main():
    source = {"implementation": "samering's own, from tests/spec/balanced.py", "version": "1"}
    cases = [
        ",\n".join(f'   "{field}": {compact(value)}' for field, value in record(*case).items())
        for case in CASES
    ]
    print(f'{{\n "scheme": "balanced",\n "source": {compact(source)},')
    print(f' "case_count": {len(cases)},\n "cases": [')
    print(",\n".join(f"  {{\n{case}\n  }}" for case in cases))
    print(" ]\n}")


if __name__ == "__main__":
    main()
