"""What the private module tells the command, and the digests that it lends to the core."""

import ast
import hashlib
import zlib
from pathlib import Path

import pytest
from ringtools import KEYS, NAMES

import samering
from samering import Ring, _native, _support


def test_scheme_facts():
    facts = {scheme["name"]: scheme for scheme in _native.scheme_facts()}
    assert list(facts) == samering.schemes()
    assert facts["twemproxy"]["hashes"][0] == facts["twemproxy"]["defaults"]["hash"] == "fnv1a_64"
    assert "probes" in facts["mpchash"]["options"]
    assert facts["node-hashring"]["takes_function"] is True
    assert facts["ketama"]["takes_function"] is False
    assert (facts["circle"]["is_open"], facts["ketama"]["is_open"]) == (True, False)
    assert (facts["jump"]["order_places"], facts["ketama"]["order_places"]) == (True, False)


def test_option_facts():
    facts = {option["name"]: option for option in _native.option_facts()}
    assert (facts["probes"]["least"], facts["probes"]["most"]) == (1, 1024)
    assert "at-or-before" in facts["search"]["choices"]


def test_the_types_have_every_option():
    stub = ast.parse(Path(samering.__file__).with_name("_native.pyi").read_text())
    options = next(item for item in stub.body if getattr(item, "name", "") == "_Options")
    typed = {line.target.id: "SupportsIndex" in ast.dump(line) for line in options.body}
    assert typed == {facts["name"]: facts["kind"] == "number" for facts in _native.option_facts()}


def test_hashes_by_name():
    keys = [key.encode() for key in KEYS]

    def values(name, **seed):
        return list(map(Ring(scheme="circle", hash=name, **seed).position, keys))

    assert values("crc32") == [zlib.crc32(key) for key in keys]
    assert values("sha256-be64") == [
        int.from_bytes(hashlib.sha256(key).digest()[:8], "big") for key in keys
    ]
    for facts in _native.hash_facts():
        assert max(values(facts["name"])) <= facts["last"]
        if facts["seeded"]:
            assert values(facts["name"], seed=1) != values(facts["name"])
        else:
            with pytest.raises(samering.Error, match="no seed"):
                values(facts["name"], seed=1)


def test_a_rule_makes_the_same_ring():
    ring = Ring(NAMES, scheme="redis-rb")
    assert Ring(NAMES, **_native.rule(ring)).get_many(KEYS) == ring.get_many(KEYS)


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("sha512", lambda data: hashlib.sha512(data).digest()),
        ("SHA3-256", lambda data: hashlib.sha3_256(data).digest()),
        ("blake2b512", lambda data: hashlib.blake2b(data).digest()),
        ("shake128", lambda data: hashlib.shake_128(data).digest(16)),
        ("shake256", lambda data: hashlib.shake_256(data).digest(32)),
    ],
)
def test_a_digest_by_name_is_the_same_from_openssl_and_from_hashlib(name, function):
    named, called = (Ring(NAMES, scheme="node-hashring", hash=hash) for hash in (name, function))
    assert named.add("new").get_many(KEYS * 9) == called.add("new").get_many(KEYS * 9)
    assert _support.digest(name.encode(), b"k") == function(b"k")


@pytest.mark.parametrize("name", ["blake2b", "sha3_256", "shake_128", "no-such-digest"])
def test_a_name_that_openssl_lacks_is_refused_in_every_build(name):
    assert _support.digest(name.encode(), b"k") == b""
    with pytest.raises(samering.Error, match=name):
        Ring("a", scheme="node-hashring", hash=name)
