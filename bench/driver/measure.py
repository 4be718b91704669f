"""Times the sides of a row in interleaved rounds, and checks the owners that they chose."""

import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import IO

from . import runners
from .jobs import BenchmarkError, Job

ROUND_NS = 5e6  # short, so that some rounds run undisturbed on a busy machine
WHOLE_PASS_NS = 20e6  # a round covers all keys if that takes no longer
CHECK_NS = 100e6
SLOW_ROUND_NS = 100e6
ROUNDS_A_TURN = 3
SECONDS_A_ROUND = 0.08
FEWEST_TURNS = 5
NOISY = 1.25


@dataclass(frozen=True)
class Figure:
    """What one side measured."""

    turns: list[list[float]]  # of each round, the nanoseconds for a key or for a ring
    memory: int
    points: int

    @property
    def ns(self) -> float:
        """The time in the fastest round."""
        return min(map(min, self.turns))

    @property
    def noisy(self) -> bool:
        """Whether most rounds were much slower than the fastest."""
        return statistics.median(ns for turn in self.turns for ns in turn) > self.ns * NOISY


class Side:
    """A running job."""

    def __init__(self, job: Job, process: subprocess.Popen[str], errors: IO[str]) -> None:
        self.job = job
        self._process = process
        self._errors = errors
        self._next_key = 0
        self._count = job.least_keys if job.looks_up else 0
        self._passes = 1
        self.slow = False
        self._turns: list[list[float]] = []
        self._memory, self._points = [int(word) for word in self._answer()[1:]] or [0, 0]

    def warm_up(self) -> None:
        """Let caches fill and compilers finish, and size the rounds."""
        end = time.monotonic() + runners.RUNNERS[self.job.runner].warm_up_seconds
        fastest = self._time()
        self._resize(fastest)
        while time.monotonic() < end:
            fastest = min(fastest, self._time())
            self._resize(fastest)
        self.slow = fastest * max(self._count, 1) > SLOW_ROUND_NS

    def take_turn(self, turn: int, rounds: int) -> None:
        """Time rounds that count. All sides take a turn on the same core, since cores differ."""
        if sys.platform == "linux" and self.job.threads == 1 and self.job.work != "locate":
            cores = sorted(os.sched_getaffinity(0))
            core = cores[0 if self.job.live else turn % len(cores)]  # beside its servers
            os.sched_setaffinity(self._process.pid, {core})
        self._turns.append([self._time() for _ in range(rounds)])

    def figure(self) -> Figure:
        """Sum up the rounds."""
        return Figure(self._turns, self._memory, self._points)

    def owners(self, count: int) -> list[str]:
        """Give the owners of the first keys."""
        return self._ask(f"owners 0 {count} 1")

    def check_owners(self) -> None:
        """Compare with the C core under the side's scheme, on as many keys as time allows."""
        job = self.job
        core, count = job.reference, 4096
        if core is None:
            return
        if job.looks_up:
            count = max(int(CHECK_NS / self.figure().ns), job.least_keys)
        count = min(count, job.keys.count)
        expected, actual = _owners(core, count), self.owners(count)
        if actual != expected:
            same = sum(one == other for one, other in zip(actual, expected, strict=False))
            message = f"{_name(job)} agrees with the C core on only {same} of {count} keys"
            raise BenchmarkError(message)

    def _resize(self, ns: float) -> None:
        job = self.job
        if not job.looks_up:
            self._passes = max(1, round(ROUND_NS / ns))
        elif ns * job.keys.count <= WHOLE_PASS_NS:
            self._count = job.keys.count
            self._passes = max(1, round(ROUND_NS / (ns * job.keys.count)))
        else:
            self._count = max(1, round(ROUND_NS / (ns * job.least_keys))) * job.least_keys

    def _time(self) -> float:
        """Go on through the keys, so that neither caches nor branch predictors learn a slice."""
        if self._next_key + self._count > self.job.keys.count:
            self._next_key = 0
        (elapsed,) = self._ask(f"time {self._next_key} {self._count} {self._passes}")
        self._next_key += self._count
        # Some clocks count microseconds, so a first round can take "no time".
        return max(int(elapsed), 1000) / (max(self._count, 1) * self._passes)

    def _ask(self, request: str) -> list[str]:
        assert self._process.stdin
        print(request, file=self._process.stdin, flush=True)
        return self._answer()

    def _answer(self) -> list[str]:
        assert self._process.stdout
        line: str = self._process.stdout.readline()
        if not line:
            status = self._process.wait()
            self._errors.seek(0)
            message = f"{_name(self.job)} ended with status {status}\n{self._errors.read()}"
            raise BenchmarkError(message.strip())
        return line.split()


def _name(job: Job) -> str:
    return f"{job.library} ({job.runner}, {job.scheme}, {job.work})"


@contextmanager
def _start(job: Job) -> Iterator[Side]:
    command, variables = runners.command(job)
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(
            command,
            env=os.environ | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        ) as process,
    ):
        yield Side(job, process, errors)


@lru_cache(maxsize=1)
def _owners(job: Job, count: int) -> list[str]:
    with _start(job) as side:
        return side.owners(count)


def measure(jobs: dict[str, Job], rounds: int, starts: int) -> dict[str, Figure]:
    """Give every side the same number of rounds, in turn; with none, only read the rings' sizes.

    A process's layout in memory moves its time, so a side may be started several times.
    """
    runs = [_measure_once(jobs, rounds) for _ in range(starts)]
    return {
        name: replace(first, turns=[turn for run in runs for turn in run[name].turns])
        for name, first in runs[0].items()
    }


def _measure_once(jobs: dict[str, Job], rounds: int) -> dict[str, Figure]:
    with ExitStack() as stack:
        sides = {name: stack.enter_context(_start(job)) for name, job in jobs.items()}
        if rounds:
            _take_turns(list(sides.values()), rounds)
            for side in sides.values():
                side.check_owners()
        return {name: side.figure() for name, side in sides.items()}


def _take_turns(sides: list[Side], rounds: int) -> None:
    for side in sides:
        side.warm_up()
    # A turn is a few rounds, since its first finds the caches as the other sides left them.
    length = 1 if any(side.slow for side in sides) else ROUNDS_A_TURN
    # A row with a slow side stops early, after a time that grows with the rounds asked for.
    end = time.monotonic() + rounds * SECONDS_A_ROUND
    for turn in range(math.ceil(rounds / length)):
        if turn >= FEWEST_TURNS and time.monotonic() > end:
            break
        for side in sides:
            side.take_turn(turn, length)
