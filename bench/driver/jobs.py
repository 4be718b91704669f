"""What one side of a comparison does, and the nodes and keys that it does it on."""

import os
import random
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
WORK = BUILD / "bench"


class BenchmarkError(Exception):
    """A runner broke, or chose the wrong owners."""


@dataclass(frozen=True)
class Keys:
    """Distinct keys, with their lengths in random order."""

    count: int = 65_536
    shortest: int = 14
    longest: int = 23

    def generate(self) -> list[str]:
        """Give the same keys in every run."""
        generator = random.Random(0)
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

    @property
    def looks_up(self) -> bool:
        """Whether the time is for a key, or else for a ring."""
        return self.work not in {"build", "add"}

    @property
    def least_keys(self) -> int:
        """The fewest keys that a round may have."""
        return self.batch * self.threads if self.work in {"get_many", "locate"} else 8

    def environment(self) -> dict[str, str]:
        """Describe the job to its runner."""
        fields = ["library", "work", "scheme", "batch", "threads", "vnodes", "slots"]
        variables = {f"BENCH_{field.upper()}": str(getattr(self, field)) for field in fields}
        variables["BENCH_NODES"] = str(_nodes_file(self.nodes))
        variables["BENCH_KEYS"] = str(_keys_file(self.keys))
        if self.kernel:
            variables["SAMERING_KERNEL"] = self.kernel
        return variables


def _nodes_file(count: int) -> Path:
    path = WORK / "data" / f"nodes-{count}"
    if _is_stale(path):
        # Not memcached's default port, which some clients leave out of what they hash.
        _save(path, [f"10.0.{i // 250}.{i % 250 + 1}:11212" for i in range(count)])
    return path


def _keys_file(keys: Keys) -> Path:
    path = WORK / "data" / f"keys-{keys.count}-{keys.shortest}-{keys.longest}"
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
