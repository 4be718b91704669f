"""The job that the driver gave this process, and the form in which a library takes it on."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LIBRARY = os.environ["BENCH_LIBRARY"]
WORK = os.environ["BENCH_WORK"]
SCHEME = os.environ["BENCH_SCHEME"]
COLUMN = os.environ["BENCH_COLUMN"]
BATCH = int(os.environ["BENCH_BATCH"])
THREADS = int(os.environ["BENCH_THREADS"])
COPIES = int(os.environ["BENCH_COPIES"])
NODES_FILE = os.environ["BENCH_NODES"]
KEYS_FILE = os.environ["BENCH_KEYS"]
NODES = Path(NODES_FILE).read_text().split()


@dataclass(frozen=True)
class Task:
    """Only `call` is timed. The others make its arguments, and read its results."""

    call: Callable[[Any], Any]
    arguments: Callable[[list[str]], list[Any]] = list
    names: Callable[[Any], Iterable[str]] = lambda name: [name]


def batches(keys: list[str]) -> list[list[str]]:
    """Cut the keys into the job's batches."""
    return [keys[first : first + BATCH] for first in range(0, len(keys), BATCH)]
