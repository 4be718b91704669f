"""Scores candidates against observations, and judges what the scores can show."""

from __future__ import annotations

import math
from collections import Counter
from operator import eq
from typing import NamedTuple

import samering
from samering.cli import terminal
from samering.cli.arguments import Options
from samering.cli.candidates import Candidate, Search
from samering.cli.observations import Observations
from samering.cli.status import InputError

# The accepted odds that a candidate unrelated to the client scores as well as the best.
_MAX_LUCK = 0.01

# Related rings agree on up to four keys in five (ketama and hash_ring), so "close" is above that.
_CLOSE = 0.85


class Fit(NamedTuple):
    candidate: Candidate
    fingerprint: str
    agreeing: int


def rank(search: Search, seen: Observations, fixed: Options, own_scheme: str) -> list[Fit]:
    """The best first; among equals the simplest, and then the ring file's own scheme."""
    candidates = sorted(
        search.candidates(seen.keys, fixed),
        key=lambda candidate: (candidate.complexity(), candidate.options["scheme"] != own_scheme),
    )
    fits: dict[tuple[str, str], Fit] = {}
    refusal = None
    with terminal.progress() as show:
        for done, candidate in enumerate(candidates):
            show(f"{done} of {len(candidates)} settings tried")
            try:
                ring = search.build(candidate)
            except samering.Error as error:
                refusal = refusal or error
                continue
            # A setting that changes nothing about a scheme's ring is no second candidate.
            identity = ring.scheme, ring.fingerprint
            if identity not in fits:
                fits[identity] = Fit(candidate, identity[1], agreeing(ring, seen))
    if not fits:
        raise refusal or InputError(
            f"no scheme takes {' and '.join(fixed)}; see `samering schemes`"
        )
    return sorted(fits.values(), key=lambda fit: -fit.agreeing)


def agreeing(ring: samering.Ring, seen: Observations) -> int:
    return sum(map(eq, ring.get_many(seen.keys), seen.owners))


def leaders(fits: list[Fit]) -> list[Fit]:
    return [fit for fit in fits if fit.agreeing == fits[0].agreeing]


def verdict(fits: list[Fit], seen: Observations) -> str:
    """One of "match", "several", "too few", "close" and "none"."""
    agreement = fits[0].agreeing / len(seen.keys)
    rings = len({fit.fingerprint for fit in fits})
    convincing = rings * _luck(agreement, seen) <= _MAX_LUCK
    if agreement < 1:
        return "close" if convincing and agreement >= _CLOSE else "none"
    if not convincing:
        return "too few"
    return "match" if len(leaders(fits)) == 1 else "several"


def chance(seen: Observations) -> float:
    """The agreement to expect of an unrelated ring that loads the nodes as the client does."""
    return sum(count**2 for count in Counter(seen.owners).values()) / len(seen.owners) ** 2


def _luck(agreement: float, seen: Observations) -> float:
    """Chernoff's bound on the odds that an unrelated ring agrees this well."""
    expected = chance(seen)
    if agreement <= expected:
        return 1.0
    divergence = agreement * math.log(agreement / expected)
    if agreement < 1:
        divergence += (1 - agreement) * math.log((1 - agreement) / (1 - expected))
    return math.exp(-len(seen.keys) * divergence)
