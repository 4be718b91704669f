"""Scores candidates against observations, and judges what the scores can show."""

from __future__ import annotations

import math
from collections import Counter
from operator import eq, ne
from typing import NamedTuple

import samering
from samering.cli.candidates import SCHEMES, Candidate, Fleet
from samering.cli.observations import Observations

# The accepted odds that a candidate unrelated to the client scores as well as the best.
_MAX_LUCK = 0.01

# Related rings agree on up to four keys in five (ketama and hash_ring), so "close" is above that.
CLOSE = 0.85
# A rule that gives one node this much agrees with a lopsided client by that alone.
_ONE_NODE = 0.95


class Fit(NamedTuple):
    candidate: Candidate
    fingerprint: str
    agreeing: int
    is_hollow: bool  # it misses, and what it gets right comes of sending all keys to one node


def fit_of(candidate: Candidate, ring: samering.Ring, seen: Observations) -> Fit:
    owners = ring.get_many(seen.keys_after(candidate.prefix))
    right = sum(map(eq, owners, seen.owners))
    fullest, load = Counter(owners).most_common(1)[0]
    is_hollow = right < len(owners) and load >= _ONE_NODE * len(owners)
    if is_hollow:
        misses_of_that_node_alone = len(owners) - seen.loads[fullest or ""]
        is_hollow = len(owners) - right > misses_of_that_node_alone / 2
    return Fit(candidate, ring.fingerprint, right, is_hollow)


def agreeing(ring: samering.Ring, seen: Observations, prefix: bytes) -> int:
    return sum(map(eq, ring.get_many(seen.keys_after(prefix)), seen.owners))


def ranked(fits: list[Fit], own_scheme: str) -> list[Fit]:
    """The best first. Among equals the ring file's own scheme leads, and then the first release's
    answer, so that a scheme added later does not change the settings that scripts get."""
    places = {scheme: place for place, scheme in enumerate(SCHEMES)}

    def rank(fit: Fit) -> tuple[int, ...]:
        candidate = fit.candidate
        return (
            fit.is_hollow,
            -fit.agreeing,
            candidate.scheme != own_scheme,
            not candidate.is_of_first_release,
            candidate.complexity(),
            places[candidate.scheme],
        )

    # A stated rule is news only if it beats every name.
    named = max((fit.agreeing for fit in fits if not fit.candidate.is_stated), default=-1)
    kept: dict[object, Fit] = {}
    for fit in sorted(fits, key=rank):
        if fit.agreeing > named or not fit.candidate.is_stated:
            # A setting that changes nothing about a scheme's ring is no second candidate.
            counting = fit.candidate.is_stated and fit.candidate.options.get("count")
            identity = fit.candidate.scheme, fit.fingerprint, fit.candidate.prefix, counting
            kept.setdefault(identity, fit)
    return list(kept.values())


def leaders(fits: list[Fit]) -> list[Fit]:
    best = fits[0].agreeing, fits[0].is_hollow
    return [fit for fit in fits if (fit.agreeing, fit.is_hollow) == best]


def verdict(fleet: Fleet, fits: list[Fit], seen: Observations, tried: int, places: int) -> str:
    """One of "match", "several", "too few", "close" and "none", for the best of `tried` rings.

    `places` is how many different places the keys have under the best."""
    best = fits[0]
    agreement = best.agreeing / len(seen.keys)
    # An order that was read off the observations is the best of all orders.
    orders = math.lgamma(len(best.candidate.order) + 1)
    evidence = _independent(fleet, best.candidate, seen, places)
    surprise = evidence * _divergence(agreement, seen.chance)
    convincing = surprise >= math.log(tried / _MAX_LUCK) + orders
    if agreement < 1:
        return "close" if convincing and agreement >= CLOSE and not best.is_hollow else "none"
    if not convincing:
        return "too few"
    return "match" if len(leaders(fits)) == 1 else "several"


def _independent(fleet: Fleet, candidate: Candidate, seen: Observations, keys: int) -> float:
    """How many unrelated keys the observations are worth."""
    if candidate.scheme != "circle" or seen.chance == 1:
        return keys
    # On a circle, all that they tell is where each run of one owner ends, and whose it is.
    positions = map(fleet.build(candidate).position, seen.keys_after(candidate.prefix))
    owners = [owner for _, owner in sorted(zip(positions, seen.owners))]
    runs = sum(map(ne, owners, owners[1:] + owners[:1]))
    return min(keys, runs * (1 + math.log(keys / runs) / -math.log(seen.chance)))


def _divergence(agreement: float, chance: float) -> float:
    """By Chernoff's bound, luck does this well on n keys with odds below exp(-n * divergence)."""
    if agreement <= chance:
        return 0
    divergence = agreement * math.log(agreement / chance)
    if agreement < 1:
        divergence += (1 - agreement) * math.log((1 - agreement) / (1 - chance))
    return divergence
