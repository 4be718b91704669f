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
CASES = [
    *((scheme, {}, KEY_HASHES.get(scheme, "md5-le32")) for scheme in samering.schemes()),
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
