"""What several test files share."""

import hashlib
import re
import subprocess
import sys
import textwrap
import zlib
from contextlib import contextmanager
from pathlib import Path

import pytest

import samering

ROOT = Path(__file__).resolve().parents[2]
KEYS = [f"user:{i}" for i in range(500)]
NAMES = [f"cache-{i}" for i in range(8)]
SCHEMES = samering.schemes()
CIRCLES = [name for name in SCHEMES if name not in ("balanced", "mpchash", "pymemcache")]


def md5(data):
    return hashlib.md5(data).digest()


def small_ring(scheme, nodes=NAMES, **options):
    if scheme == "balanced":
        options["slots"] = 1 << 14
    return samering.Ring(nodes, scheme=scheme, **options)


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
