"""samering and its peers in Python. bench/README.md describes the protocol."""

import sys
import threading
import time
from functools import lru_cache
from pathlib import Path
from typing import Any

import columns
import ours
from job import COLUMN, COPIES, KEYS_FILE, LIBRARY, THREADS, WORK, Task
from peers import PEERS

KEYS = Path(KEYS_FILE).read_text().split()
BUILDERS = {"samering": ours.look_ups, "adapter": ours.pymemcache_adapter, **PEERS}
build = columns.task if COLUMN else BUILDERS[LIBRARY]


def run(task: Task, items: list[Any], passes: int) -> None:
    """Do the timed work."""
    call = task.call
    for _ in range(passes):
        for item in items:
            call(item)


def elapsed(task: Task, items: list[Any], passes: int) -> int:
    """Time the work. The calling thread takes the first part."""
    size = len(items)
    parts = [items[size * i // THREADS : size * (i + 1) // THREADS] for i in range(THREADS)]
    helpers = [threading.Thread(target=run, args=(task, part, passes)) for part in parts[1:]]
    waits = helpers or WORK in {"locate", "fetch"}
    clock = time.perf_counter_ns if waits else time.process_time_ns
    start = clock()
    for helper in helpers:
        helper.start()
    run(task, parts[0], passes)
    for helper in helpers:
        helper.join()
    return (clock() - start) // COPIES


def timed(task: Task) -> Task:
    """Give what is timed: the look-ups themselves, or else one call for the whole ring."""
    if WORK == "build":
        return Task(lambda _: build(), lambda _keys: [None])
    if WORK in ours.RING_CALLS:
        return Task(ours.RING_CALLS[WORK], lambda _keys: [ours.plain_ring()])
    return task


def main() -> None:
    """Answer requests until the input ends."""
    task = build()
    work = timed(task)

    @lru_cache(maxsize=2)  # a column takes longer to make than to place
    def arguments(of: Task, first: int, count: int) -> list[Any]:
        return of.arguments(KEYS[first : first + count])

    if WORK == "indices":
        column = arguments(task, 0, len(KEYS))[0]
        print("ready", columns.memory_taken(task, column), 0, flush=True)
    else:
        print("ready", flush=True)
    for request in sys.stdin:
        verb, *numbers = request.split()
        first, count, passes = map(int, numbers)
        if verb == "owners":
            results = map(task.call, arguments(task, first, count))
            print(" ".join(name for result in results for name in task.names(result)), flush=True)
        else:
            print(elapsed(work, arguments(work, first, count), passes), flush=True)


if __name__ == "__main__":
    main()
