"""A whole column of keys: `indices`, and what one would do without it."""

import ctypes
import platform
import re
from importlib import import_module
from pathlib import Path
from typing import Any

from job import COLUMN, COPIES, NODES, SCHEME, WORK, Task, batches

import samering


def _column(keys: list[str]) -> Any:
    if COLUMN == "int64":
        numbers = [int(key) for key in keys] * COPIES
        return numbers if WORK == "str" else import_module("numpy").array(numbers, dtype="int64")
    if COLUMN == "polars":
        return import_module("polars").Series(keys * COPIES)
    arrow = import_module("pyarrow")
    return arrow.concat_arrays([arrow.array(keys)] * COPIES)


def _columns(keys: list[str]) -> list[Any]:
    return [_column(batch) for batch in batches(keys)]


def task() -> Task:
    """Give the job's work on its kind of column."""
    ring = samering.Ring(NODES, scheme=SCHEME)

    def names(places: samering.Indices) -> list[str]:
        return [NODES[place] for place in places[: len(places) // COPIES]]

    return {
        "indices": Task(ring.indices, _columns, names),
        "to_pylist": Task(lambda column: ring.get_many(column.to_pylist()), _columns, list),
        "hash": Task(lambda column: column.hash() % len(NODES), _columns),
        "str": Task(lambda numbers: list(map(str, numbers)), _columns),
    }[WORK]


def _peak_memory() -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+) kB", status)[0])


def memory_taken(work: Task, column: Any) -> int:
    """Give the bytes by which one call raises the process's peak, or 0 without glibc on Linux."""
    reset = Path("/proc/self/clear_refs")
    if not reset.exists() or platform.libc_ver()[0] != "glibc":
        return 0
    # Memory that the allocator has kept from making the column would hide some of the call's.
    ctypes.CDLL(None).malloc_trim(0)
    reset.write_text("5")
    before = _peak_memory()
    _result = work.call(column)
    return _peak_memory() - before
