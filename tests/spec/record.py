"""usage: record.py SCHEME

Prints the vectors of one of samering's own schemes from its pure-Python version,
never from samering.
"""

import json
import sys
from pathlib import Path

import balanced
import stated

KEYS = json.loads((Path(__file__).parents[2] / "compat-vectors/keys.json").read_text("utf-8"))


def numbered(count, weights=()):
    nodes = [{"name": f"10.0.1.{i + 1}:11211"} for i in range(count)]
    for node, weight in zip(nodes, weights):
        node["weight"] = weight
    return nodes


BALANCED = [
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

CIRCLE = [
    ("defaults", {}, numbered(5, [1, 2, 0.5])),
    (
        "number-first-and-last-wins",
        {"point": "{n}{name}", "hash": "crc32", "tie": "last"},
        [{"name": "1a"}, {"name": "a"}, {"name": "11a"}],
    ),
    (
        "wide-and-backwards",
        {
            "point": "{port}/{host}#{n}",
            "first_point": 1,
            "hash": "sha256-last-be64",
            "search": "at-or-before",
            "vnodes": 20,
        },
        numbered(6),
    ),
    (
        "two-seeded-hashes",
        {
            "point": "{index}.{n}",
            "hash": "xxh32",
            "seed": 4000000000,
            "point_hash": "xxh32",
            "point_seed": 7,
            "search": "after",
        },
        numbered(4),
    ),
    (
        "shares-rounded-up",
        {"count": "share", "rounding": "up", "vnodes": 7},
        numbered(4, [1, 20, 300, 45]),
    ),
]
MODULO = [
    ("defaults", {}, numbered(7)),
    (
        "sorted-and-weighted",
        {"order": "sorted", "hash": "xxh32", "seed": 9},
        numbered(11, [3, 1, 2]),
    ),
    ("ranges", {"reduction": "ranges"}, numbered(5, [1, 4])),
    ("wide-ranges", {"reduction": "ranges", "hash": "xxh64"}, numbered(6)),
]
MULTIPROBE = [
    ("one-node", {}, numbered(1)),
    ("equal-7", {}, numbered(7)),
    ("equal-40", {"probes": 5}, numbered(40)),
    ("labels", {}, [{"name": f"cache-{i}", "label": f"缓存{i}"} for i in range(5)]),
]


def balanced_rule(nodes, **options):
    return lambda key: balanced.replicas(nodes, key, **options)


SCHEMES = {
    "balanced": ("balanced.py", balanced_rule, BALANCED),
    "circle": ("stated.py", stated.circle, CIRCLE),
    "modulo": ("stated.py", stated.modulo, MODULO),
    "multiprobe": ("stated.py", stated.multiprobe, MULTIPROBE),
}


def record(rule, name, options, nodes):
    replicas = rule(nodes, **options)
    index = {node["name"]: i for i, node in enumerate(nodes)}

    def order(key):
        return [index[name] for name in replicas(key)]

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


def main(scheme):
    module, rule, inputs = SCHEMES[scheme]
    source = {"implementation": f"samering's own, from tests/spec/{module}", "version": "1"}
    cases = [
        ",\n".join(
            f'   "{field}": {compact(value)}' for field, value in record(rule, *case).items()
        )
        for case in inputs
    ]
    print(f'{{\n "scheme": "{scheme}",\n "source": {compact(source)},')
    print(f' "case_count": {len(cases)},\n "cases": [')
    print(",\n".join(f"  {{\n{case}\n  }}" for case in cases))
    print(" ]\n}")


if __name__ == "__main__":
    main(sys.argv[1])
