"""How evenly a scheme spreads keys and how many it moves, as medians over sets of names."""

import statistics
import warnings
from collections.abc import Callable
from functools import cache

import numpy as np

import samering

from .jobs import Job

NAME_SETS = 9
# Where `shares` and `diff` are estimates, their sample is too small for a large fleet, and would
# add scatter of its own.
SAMPLED_SHARES = {"mpchash", "multiprobe"}
KEYS_A_NODE = 20_000
FEWEST_KEYS = 2**21


def _median(job: Job, measure: Callable[[list[str]], float]) -> float:
    """Give `measure` one name more than the job has nodes."""
    fleets = [[f"cache-{fleet}-{i}" for i in range(job.nodes + 1)] for fleet in range(NAME_SETS)]
    with warnings.catch_warnings():
        # One row shows what too few slots do.
        warnings.simplefilter("ignore", samering.RingWarning)
        return statistics.median(map(measure, fleets))


def _ring(job: Job, weights: dict[str, int]) -> samering.Ring:
    return samering.Ring(weights, scheme=job.scheme, slots=job.slots or None)


def _owners(ring: samering.Ring, count: int) -> "np.ndarray[tuple[int], np.dtype[np.int32]]":
    return np.asarray(ring.indices(np.arange(count)))


@cache
def fullest(job: Job) -> float:
    """Give the fullest node's share over its fair share."""

    def measure(names: list[str]) -> float:
        ring = _ring(job, dict.fromkeys(names[:-1], 1))
        if job.scheme in SAMPLED_SHARES:
            count = max(KEYS_A_NODE * job.nodes, FEWEST_KEYS)
            return int(np.bincount(_owners(ring, count)).max()) / count * job.nodes
        return max(ring.shares().values()) * job.nodes

    return _median(job, measure)


@cache
def moved(job: Job, heaviest: int = 1) -> float:
    """Give the keys that move when a node of weight 1 joins, over the fewest that have to.

    The others' weights cycle from 1 to `heaviest`.
    """

    def measure(names: list[str]) -> float:
        weights = {name: 1 + i % heaviest for i, name in enumerate(names[:-1])}
        before = _ring(job, weights)
        after = before.copy().add(names[-1])
        difference = before.diff(after)
        fraction = difference.moved
        if not difference.exact:
            fraction = float(np.mean(_owners(before, FEWEST_KEYS) != _owners(after, FEWEST_KEYS)))
        return fraction * after.total_weight

    return _median(job, measure)
