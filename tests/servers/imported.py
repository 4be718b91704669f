"""For the tests that give one configuration to a real server and to `samering import`."""

import subprocess
import sys
import warnings
from contextlib import contextmanager

import loopback

import samering


def ring_of(config, folder):
    (folder / "config").write_text(config, encoding="utf-8")
    command = [sys.executable, "-m", "samering", "import", folder / "config"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", samering.RingWarning)
        return samering.loads(subprocess.check_output(command, timeout=60))


@contextmanager
def web_servers(count):
    """The ports of servers that answer with their own address."""
    ports = [loopback.free_port() for _ in range(count)]
    addresses = [f"{loopback.LOCALHOST}:{port}" for port in ports]
    blocks = " ".join(f'server {{ listen {name}; return 200 "{name}"; }}' for name in addresses)
    with loopback.nginx("", blocks):
        yield ports
