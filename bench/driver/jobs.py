"""What one side of a comparison does, and the nodes and keys that it does it on."""

import atexit
import os
import random
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from . import servers

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
WORK = BUILD / "bench"

# How the clients of some schemes name a server.
NAME_FORMS = {
    "carbon": "{address}:n{number}",
    "carbon-fnv1a": "{address}:n{number}",
    "xmemcached": "/{address}",
}

RING_WORKS = {"build", "sync", "fingerprint", "add", "remove_add", "mark_down", "mark_up"}


class BenchmarkError(Exception):
    """A runner broke, or chose the wrong owners."""


@dataclass(frozen=True)
class Keys:
    """Distinct keys, with their lengths in random order."""

    count: int = 65_536
    shortest: int = 14
    longest: int = 23
    numbers: bool = False  # of that many digits

    def generate(self) -> list[str]:
        """Give the same keys in every run."""
        generator = random.Random(0)
        if self.numbers:
            choices = range(10 ** (self.shortest - 1), 10**self.longest)
            return [str(number) for number in generator.sample(choices, self.count)]
        keys = []
        for number in generator.sample(range(self.count), self.count):
            suffix = f":{number:05x}"
            length = generator.randint(self.shortest, self.longest)
            keys.append(generator.randbytes(length).hex()[: length - len(suffix)] + suffix)
        return keys


@dataclass(frozen=True)
class Job:
    """One library doing one kind of work. bench/README.md explains the fields."""

    runner: str = "c"
    scheme: str = "ketama"
    work: str = "get"
    library: str = "samering"
    nodes: int = 100
    keys: Keys = Keys()
    batch: int = 1024
    threads: int = 1
    vnodes: int = 0
    slots: int = 0
    kernel: str = ""
    column: str = ""
    copies: int = 1
    live: bool = False  # its nodes are real servers
    released: bool = False  # the last release, in place of this checkout

    @property
    def looks_up(self) -> bool:
        """Whether the time is for a key, or else for a ring."""
        return self.work not in RING_WORKS

    @property
    def least_keys(self) -> int:
        """The fewest keys that a round may have."""
        batched = self.column or self.work in {"get_many", "locate"}
        return self.batch * self.threads if batched else 8

    @property
    def reference(self) -> "Job | None":
        """The C core's job that must give the same owners, unless this one is no ring."""
        if self.work in {"hash", "str"}:
            return None
        return Job(
            scheme=self.scheme,
            nodes=self.nodes - (self.work == "mark_down"),
            keys=self.keys,
            vnodes=self.vnodes,
            slots=self.slots,
            live=self.live,
        )

    def environment(self) -> dict[str, str]:
        """Describe the job to its runner."""
        fields = ["library", "work", "scheme", "vnodes", "slots"]
        fields += ["batch", "threads", "column", "copies"]
        variables = {f"BENCH_{field.upper()}": str(getattr(self, field)) for field in fields}
        nodes = (
            _servers_file(self.nodes, self.keys)
            if self.live
            else _nodes_file(self.nodes, self.scheme)
        )
        variables["BENCH_NODES"] = str(nodes)
        variables["BENCH_KEYS"] = str(_keys_file(self.keys))
        if self.kernel:
            variables["SAMERING_KERNEL"] = self.kernel
        return variables


def _nodes_file(count: int, scheme: str) -> Path:
    form = NAME_FORMS.get(scheme, "{address}")
    path = WORK / "data" / f"nodes-{count}-{scheme if scheme in NAME_FORMS else 'plain'}"
    if _is_stale(path):
        # Not memcached's default port, which some clients leave out of what they hash.
        addresses = [f"10.0.{i // 250}.{i % 250 + 1}:11212" for i in range(count)]
        _save(path, [form.format(address=text, number=i) for i, text in enumerate(addresses)])
    return path


@cache
def _servers_file(count: int, keys: Keys) -> Path:
    path = WORK / "data" / f"servers-{os.getpid()}-{count}-{keys.count}"
    _save(path, servers.start(count, keys.generate()))
    atexit.register(path.unlink)
    return path


def _keys_file(keys: Keys) -> Path:
    kind = "numbers" if keys.numbers else "keys"
    path = WORK / "data" / f"{kind}-{keys.count}-{keys.shortest}-{keys.longest}"
    if _is_stale(path):
        _save(path, keys.generate())
    return path


def _is_stale(path: Path) -> bool:
    return not path.exists() or path.stat().st_mtime < Path(__file__).stat().st_mtime


def _save(path: Path, lines: list[str]) -> None:
    """Write the file whole or not at all, since later runs trust it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}")
    partial.write_text("\n".join(lines) + "\n")
    partial.replace(path)
