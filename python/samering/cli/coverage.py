"""How much of a ring the observed keys test. A weak hash puts similar keys close together."""

from __future__ import annotations

import random
from operator import sub
from typing import NamedTuple

import samering
from samering.cli.candidates import TAG_OPTIONS, Candidate, Fleet, hashed_parts, ring_of
from samering.cli.observations import Observations

_ODDS_OF_A_MISS = 0.05
_PROBES = 2000
# So many cells for each key that unrelated keys seldom share one.
_CELLS_FOR_A_KEY = 64
# Keys are too alike when they leave this many times more untested than random ones, and enough
# to matter.
_CROWDED = 3
_NEGLIGIBLE = 0.005


class Coverage(NamedTuple):
    places: int  # the keys, counting as one those that share a tag or nearly a position
    unseen: float  # the part of all keys on which a client could differ and pass, 1 time in 20
    is_crowded: bool


def measure(fleet: Fleet, candidate: Candidate, seen: Observations) -> Coverage:
    keys = seen.keys_after(candidate.prefix)
    distinct = len(set(hashed_parts(keys, candidate.tag())))
    if_random = min(3 / distinct, 1)  # the rule of three
    try:
        position = _with_positions(fleet, candidate).position
        positions = sorted(set(map(position, keys)))
    except samering.Error:  # a remainder or a score, which parts neighbouring hashes
        return Coverage(distinct, if_random, False)

    # Many schemes use only a part of their numbers, and random keys show which.
    bits = random.Random(0).getrandbits
    reached = [positions[0], positions[-1], *(position(f"{bits(64):x}") for _ in range(_PROBES))]
    size = max(reached) - min(reached) + 1
    steps = map(sub, [*positions[1:], positions[0] + size], positions)
    unseen = max(_arc_that_hides([(step - 1) / size for step in steps]), if_random)
    places = len({at * distinct * _CELLS_FOR_A_KEY // size for at in positions})
    return Coverage(places, unseen, unseen > max(_CROWDED * if_random, _NEGLIGIBLE))


def _with_positions(fleet: Fleet, candidate: Candidate) -> samering.Ring:
    """Ranges of a hash are arcs too, though `modulo` gives no positions."""
    ring = fleet.build(candidate)
    if candidate.options.get("reduction") != "ranges":
        return ring
    hashing = {k: v for k, v in candidate.options.items() if k in ("hash", "seed", *TAG_OPTIONS)}
    return ring_of((), {"scheme": "circle", **hashing})


def _arc_that_hides(gaps: list[float]) -> float:
    """The length of an arc that, put anywhere at random, holds no key with the accepted odds.

    Those odds are the sum of what each gap has beyond the length. Random keys give 3/n."""
    gaps = sorted(gaps, reverse=True)
    total = 0.0
    for count, (gap, smaller) in enumerate(zip(gaps, [*gaps[1:], 0]), 1):
        total += gap
        length = (total - _ODDS_OF_A_MISS) / count
        if length >= smaller:
            return length
    return 0
