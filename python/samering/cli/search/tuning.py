"""Finds a circle's count of points. The nearer the count, the more points two circles share."""

from __future__ import annotations

from collections.abc import Iterator

from samering.cli.candidates import Candidate
from samering.cli.search.trial import Trial

MAX_VNODES = 1000

_LADDER = (1, 3, 10, 20, 40, 100, 160, 256, 500, MAX_VNODES)
# Where weights multiply the count, a node gets no more hashes than this on average.
_MAX_HASHES = 10 * MAX_VNODES
_NEAR = 3


def best_count(trial: Trial, candidate: Candidate) -> Candidate:
    """Climbs from the best rung of a ladder, in ever smaller steps."""
    if "vnodes" in trial.fixed:
        return candidate
    scores: dict[int, float] = {}
    most = _most(trial, candidate)

    def score(vnodes: int) -> float:
        if vnodes not in scores:
            scores[vnodes] = trial.agreement(candidate.changed({"vnodes": vnodes}))
        return scores[vnodes]

    best = max((rung for rung in _LADDER if rung <= most), key=score)
    step = (best + 1) // 2
    while step and score(best) < 1:
        better = max((n for n in (best, best - step, best + step) if 1 <= n <= most), key=score)
        best, step = better, step // 2 if better == best else step
    return candidate.changed({"vnodes": best})


def near_counts(trial: Trial, candidate: Candidate) -> Iterator[Candidate]:
    """The candidate, and those with a few more or fewer points that the keys cannot rule out."""
    yield candidate
    if "vnodes" not in trial.fixed:
        own, vnodes = trial.agreement(candidate), candidate.options["vnodes"]
        for other in range(max(vnodes - _NEAR, 1), vnodes + _NEAR + 1):
            near = candidate.changed({"vnodes": other})
            if other != vnodes and trial.agreement(near) >= own:
                yield near


def _most(trial: Trial, candidate: Candidate) -> int:
    weights = trial.fleet.weights()
    if "weight" in candidate.ignored or candidate.options.get("count", "weight") != "weight":
        return MAX_VNODES
    return max(1, min(MAX_VNODES, int(_MAX_HASHES * len(weights) / (sum(weights) or 1))))
