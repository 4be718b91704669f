"""What several test files share."""

import hashlib
import re
import subprocess
import sys
import textwrap
import warnings
import zlib
from contextlib import contextmanager
from pathlib import Path

import pytest

import samering

ROOT = Path(__file__).resolve().parents[2]
KEYS = [f"user:{i}" for i in range(500)]
NAMES = [f"cache-{i}" for i in range(8)]
SCHEMES = samering.schemes()


def md5(data):
    return hashlib.md5(data).digest()


def small_ring(scheme, nodes=NAMES, **options):
    if scheme == "balanced":
        options["slots"] = 1 << 14
    with warnings.catch_warnings():  # Some clients would add a port to these names.
        warnings.filterwarnings("ignore", ".*from_servers", samering.RingWarning)
        return samering.Ring(nodes, scheme=scheme, **options)


def is_a_circle(ring):
    """It has points, and a key's position decides its owner."""
    try:
        return ring.token("k") and ring.diff(ring).exact
    except samering.Error:
        return False


class Hook:
    """CRC-32, which first runs `action` if there is one."""

    action = None

    def __call__(self, data):
        if self.action:
            self.action()
        return zlib.crc32(data)


def hooked_ring(nodes=NAMES):
    hook = Hook()
    return samering.Ring(nodes, scheme="go-consistenthash", vnodes=4, hash=hook), hook


@contextmanager
def refused(ring, kind, words=""):
    """The block raises exactly `kind`, saying `words`, and leaves the ring as it was."""
    before = ring.dump(), ring.fingerprint
    with pytest.raises(kind, match=re.escape(words) or None) as caught:
        yield
    assert caught.type is kind
    assert (ring.dump(), ring.fingerprint) == before


def run_python(code, **options):
    command = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def check_column(column, keys, ring=None):
    """Every batch call gives for `column` what `get` gives for `keys`, where None is a null."""
    ring = ring or samering.Ring([f"n{i}" for i in range(50)])
    other = samering.Ring(ring.nodes[1:])
    owners = [None if key is None else ring.get(key) for key in keys]
    places = {None: -1, **{name: place for place, name in enumerate(ring)}}
    assert ring.indices(column).tolist() == [places[owner] for owner in owners]
    if None in keys:
        for call in (ring.get_many, ring.group, lambda column: ring.moves(other, column)):
            with pytest.raises(TypeError, match=re.escape(f"keys[{keys.index(None)}]: a key")):
                call(column)
        return
    groups = {}
    for key, owner in zip(keys, owners):
        groups.setdefault(owner, []).append(key)
    both = zip(keys, owners, map(other.get, keys))
    assert ring.get_many(column) == owners
    assert ring.group(column) == groups
    assert ring.moves(other, column) == [move for move in both if move[1] != move[2]]
