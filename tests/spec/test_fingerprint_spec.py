"""Rebuilds fingerprints from docs/fingerprint.md and the public interface."""

import hashlib
import struct

import pytest
from xxhash import xxh3_64_hexdigest

import samering

PLACEMENTS = {"mpchash": "multiprobe", "pymemcache": "rendezvous", "balanced": "slots"}
BACKWARDS = {"dalli", "redis-rb", "redis-rb-4"}
AFTER = {"hash_ring", "libhashring", "libhashring-libmemcached", "uhashring", "uhashring-ketama"}
KEY_HASHES = {
    **dict.fromkeys([*BACKWARDS, "go-consistenthash", "nginx", "resty-chash"], "crc32"),
    "set-consistenthash": "crc32-bucket",
    "libhashring": "sha1-last-be64",
    "uhashring": "md5-be64",
    "mpchash": "xxh3-ff",
    "pymemcache": "murmur3",
    "balanced": "xxh3",
    "libmemcached-unweighted": "one_at_a_time",
    "twemproxy": "fnv1a_64",
}
# The first 21 schemes here, and one of each newer placement and setting at the end.
CASES = [
    *((scheme, {}, KEY_HASHES.get(scheme, "md5-le32")) for scheme in samering.schemes()[:21]),
    ("ketama", {"hash_tag": "{}"}, "md5-le32"),
    ("node-hashring", {"hash": "sha256"}, "digest-le32"),
    ("libhashring", {"hash": "md5"}, "md5-last-le64"),
    ("twemproxy", {"hash": "md5"}, "md5-le32"),
    ("twemproxy", {"hash": "crc32a"}, "crc32"),
    ("twemproxy", {"hash": "crc32"}, "crc32-15"),
    *(
        ("twemproxy", {"hash": name}, name)
        for name in ["crc16", "fnv1_64", "fnv1_32", "fnv1a_32", "hsieh", "murmur", "jenkins"]
    ),
    ("mpchash", {"probes": 5}, "xxh3-ff"),
    ("balanced", {"slots": 4096}, "xxh3"),
]


def text(value):
    data = value.encode() if isinstance(value, str) else value
    return struct.pack("<I", len(data)) + data


def places(ring, options, number):
    if ring.scheme == "balanced":
        return [struct.pack("<H", number[n]) for n in ring.buckets(options.get("slots", 1 << 18))]
    if ring.scheme == "pymemcache":
        labels = sorted(((ring.node(n)["label"] or n).encode(), number[n]) for n in ring.nodes)
        return [text(label) + struct.pack("<H", node) for label, node in reversed(labels)]
    tokens = ring.tokens(2**32 - 1 if ring.scheme in BACKWARDS else 0)
    return [struct.pack("<QH", position, number[name]) for position, name in tokens]


@pytest.mark.parametrize(("scheme", "options", "key_hash"), CASES)
def test_the_fingerprint_is_as_defined(scheme, options, key_hash):
    nodes = ["b:11211", {"name": "é", "label": "a"}, {"name": "c", "down": True}]
    ring = samering.Ring(nodes, scheme=scheme, **options)
    names = sorted(ring.nodes, key=str.encode)
    parts = [
        text(PLACEMENTS.get(scheme, "circle")),
        text(key_hash),
        text(hashlib.new(options["hash"]).digest() if key_hash == "digest-le32" else ""),
        text(options.get("hash_tag", "")),
        bytes([1 if scheme in AFTER else 2 if scheme in BACKWARDS else 0]),
        bytes([scheme.startswith("libhashring"), scheme == "twemproxy"]),
        struct.pack("<II", options.get("probes", 23) if scheme == "mpchash" else 0, len(names)),
        *(text(name) + bytes([ring.node(name)["down"]]) for name in names),
        *places(ring, options, {name: i for i, name in enumerate(names)}),
    ]
    assert ring.fingerprint == xxh3_64_hexdigest(b"".join(parts))


def listed(names):
    return [struct.pack("<H", "abc".index(name)) for name in names]


def cells(owners, order, reduction=0):
    return [struct.pack("<BI", reduction, len(owners)), *listed(owners), *listed(order)]


def points(ring):
    return [struct.pack("<QH", position, "abc".index(name)) for position, name in ring.tokens(0)]


def table(ring, size):
    return [ring.owner(slot) for slot in range(size)]


@pytest.mark.parametrize(
    ("options", "head", "rest"),
    [
        (
            {"scheme": "modulo", "reduction": "ranges"},
            ("modulo", "crc32", ""),
            lambda _: cells("cab", "cab", 1),
        ),
        (
            {"scheme": "kafka"},
            ("modulo", "murmur2-31 seed=2538058380", ""),
            lambda _: cells("cab", "cab"),
        ),
        (
            {"scheme": "jump", "order": "sorted", "hash_tag": "[]", "tag_rule": "last"},
            ("jump", "xxh64 tag_rule=2", "[]"),
            lambda _: cells("abc", "abc"),
        ),
        (
            {"scheme": "envoy-maglev", "table_size": 11},
            ("maglev", "xxh64", ""),
            lambda ring: cells(table(ring, 11), "abc"),
        ),
        (
            {"scheme": "redis-cluster"},
            ("cluster", "crc16-xmodem", "{}"),
            lambda ring: cells(table(ring, 16384), "cab"),
        ),
        (
            {"scheme": "go-redis"},
            ("highest", "xxh64", "{}"),
            lambda _: [text(name) + number for name, number in zip("abc", listed("abc"))],
        ),
        ({"scheme": "haproxy"}, ("nearest", "haproxy-sdbm-avalanche", ""), points),
        ({"scheme": "multiprobe"}, ("independent-probes", "xxh3", ""), points),
        ({"scheme": "circle", "hash": "xxh32", "seed": 7}, ("circle", "xxh32 seed=7", ""), points),
    ],
)
def test_each_newer_placement_and_setting_is_as_defined(options, head, rest):
    ring = samering.Ring(["c", "a", "b"], **options)
    placement, key_hash, tag = head
    parts = [
        *map(text, [placement, key_hash, "", tag]),
        struct.pack("<BBBII", 0, 0, 0, 21 if ring.scheme == "multiprobe" else 0, 3),
        *(text(name) + b"\0" for name in "abc"),
        *rest(ring),
    ]
    assert ring.fingerprint == xxh3_64_hexdigest(b"".join(parts))
