"""`circle`, `modulo` and `multiprobe`, from docs/rules.md and docs/schemes.md alone.

Each function takes nodes and options, and gives a function from a key to its replicas' names.
"""

import bisect
import hashlib
import itertools
import math
import zlib

import xxhash

HASHES = {
    "crc32": lambda data, _: zlib.crc32(data),
    "md5-le32": lambda data, _: int.from_bytes(hashlib.md5(data).digest()[:4], "little"),
    "sha256-last-be64": lambda data, _: int.from_bytes(hashlib.sha256(data).digest()[-8:], "big"),
    "xxh32": xxhash.xxh32_intdigest,
    "xxh64": xxhash.xxh64_intdigest,
}
ROUNDINGS = {"down": math.floor, "nearest": lambda count: math.floor(count + 0.5), "up": math.ceil}


def splitmix(seed, count):
    for i in range(1, count + 1):
        word = (seed + i * 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        yield word ^ word >> 31


def text_of(node):
    return node.get("label", node["name"])


def hasher(options, default, prefix=""):
    function = HASHES[options.get(prefix + "hash", default)]
    return lambda text: function(text.encode(), options.get(prefix + "seed", 0))


def distinct(names, most=5):
    found = []
    for name in names:
        if name not in found:
            found.append(name)
        if len(found) == most:
            break
    return found


def circle(nodes, **options):
    of_key = hasher(options, "md5-le32")
    of_point = hasher(options, None, "point_") if "point_hash" in options else of_key
    total = sum(node.get("weight", 1) for node in nodes)
    sign = -1 if options.get("search") == "at-or-before" else 1
    points = []
    for index, node in enumerate(nodes):
        weight = node.get("weight", 1)
        scale = weight / total * len(nodes) if options.get("count") == "share" else weight
        count = ROUNDINGS[options.get("rounding", "down")](scale * options.get("vnodes", 160))
        host, _, port = text_of(node).rpartition(":")
        fields = {"name": text_of(node), "host": host, "port": port, "index": index}
        for n in range(count):
            text = options.get("point", "{name}-{n}").format(
                n=n + options.get("first_point", 0), **fields
            )
            rank = -index if options.get("tie") == "last" else index
            points.append((sign * of_point(text), rank, node["name"]))
    points.sort()
    positions = [position for position, _, _ in points]
    search = bisect.bisect_right if options.get("search") == "after" else bisect.bisect_left

    def replicas(key):
        start = search(positions, sign * of_key(key))
        walk = (points[(start + i) % len(points)][2] for i in range(len(points)))
        return distinct(walk, min(5, len(nodes)))

    return replicas


def modulo(nodes, **options):
    of_key = hasher(options, "crc32")
    ranked = sorted(nodes, key=text_of) if options.get("order") == "sorted" else nodes
    row = [node["name"] for node in ranked for _ in range(node.get("weight", 1))]
    bits = 64 if "64" in options.get("hash", "") else 32

    def replicas(key):
        value = of_key(key)
        own = value * len(row) >> bits if options.get("reduction") == "ranges" else value % len(row)
        drawn = (row[word % len(row)] for word in splitmix(value, 64))
        return distinct(itertools.chain([row[own]], drawn, row), min(5, len(nodes)))

    return replicas


def multiprobe(nodes, probes=21):
    points = {node["name"]: xxhash.xxh3_64_intdigest(text_of(node).encode(), 1) for node in nodes}

    def replicas(key):
        drawn = list(splitmix(xxhash.xxh3_64_intdigest(key.encode()), probes))
        return sorted(points, key=lambda name: min((points[name] - at) % 2**64 for at in drawn))

    return replicas
