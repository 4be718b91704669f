"""What may never change: public names, exports and the pickle format."""

import importlib.metadata
import pickle
import re
import subprocess
import sys

from ringtools import ROOT

import samering
import samering.pymemcache
import samering.uhashring
from samering import _native


def public(thing):
    return " ".join(name for name in dir(thing) if not name.startswith("_"))


def test_public_names():
    assert " ".join(samering.__all__) == (
        "Balancer Diff Error Indices Ring RingWarning from_servers load loads schemes watch"
    )
    assert public(samering.Ring) == (
        "add balancer buckets clear copy diff dump fingerprint generation get get_many group has "
        "indices mark_down mark_up moves node nodes options owner points position previous ranges "
        "reload remove replace replicas scheme shares swap sync token tokens total_weight warnings"
    )
    assert public(samering.Indices) == "nodes tolist"
    assert public(samering.Balancer) == "acquire hold in_flight release"
    assert samering.Diff._fields == ("moved", "exact", "flows")
    assert samering.pymemcache.__all__ == ["client", "drop_server", "hasher"]
    assert samering.uhashring.__all__ == ["HashRing"]


def test_everything_public_is_documented():
    for owner in (samering.Ring, samering.Balancer, samering.uhashring.HashRing):
        assert all(getattr(owner, name).__doc__ for name in public(owner).split())
    assert all(getattr(samering, name).__doc__ for name in samering.__all__)


def test_only_the_entry_point_is_exported():
    command = ["nm", "--dynamic", "--defined-only", "--format=just-symbols", _native.__file__]
    assert subprocess.check_output(command, text=True).split() == ["PyInit__native"]


def test_the_version_is_the_cores():
    header = (ROOT / "core/include/samering.h").read_text()
    version = re.search(r'SAMERING_VERSION "(.*)"', header)[1]
    assert samering.__version__ == importlib.metadata.version("samering") == version


def test_the_stored_pickle_loads():
    ring = pickle.loads((ROOT / "tests/stored/format-1.pickle").read_bytes())
    nodes = {
        "10.0.1.1:11211": 600,
        "10.0.1.2:11211": {"weight": 300, "label": "shard1", "zone": "eu-1a"},
        "a name with spaces": {"weight": 100, "down": True},
    }
    built = samering.Ring(nodes, scheme="twemproxy", hash_tag="{}")
    assert ring.fingerprint == built.fingerprint == "e17b3a1cb91bfd6b"
    assert [ring.node(name) for name in ring] == [built.node(name) for name in built]


def test_the_types_serve_a_users_program(tmp_path):
    (tmp_path / "user.py").write_text("""
import samering
ring = samering.Ring({"a": 1, "b": {"weight": 2}}).add(["c", {"name": "d"}])
groups: dict[str, list[int]] = ring.group([1, 2])
moved: float = ring.diff(samering.loads("a", scheme="dalli")).moved
zone: "str | None" = ring.node("a")["zone"]
with ring.balancer(2).hold(b"k") as name:
    name.upper()  # type: ignore[union-attr]
places: list[int] = ring.indices(["k", None]).tolist()
same: samering.Ring = samering.Ring(ring, **ring.options).sync(ring.node("a")).previous or ring
ring.get(1.5)  # type: ignore[arg-type]
samering.Ring("a", sheme="dalli")  # type: ignore[call-arg]
""")
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
