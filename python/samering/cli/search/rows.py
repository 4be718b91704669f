"""Rules that pick a node by its number, whose order of the nodes can be read off the keys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product

import samering
from samering.cli import ranking
from samering.cli.arguments import Options
from samering.cli.candidates import Candidate, ring_of
from samering.cli.observations import Observations
from samering.cli.search.trial import Trial

_KEYS_FOR_A_CELL = 30
_MAX_CELLS = 2000
# One owner has this much of a cell that is its own. Stale keys and a down node's make the rest.
_MOSTLY = 0.6


def stated(trial: Trial) -> Iterator[Candidate]:
    """`modulo` and `jump` over every hash: in the file's order if that fits, or else in any."""
    candidates = list(_every_row(trial))
    enough = ranking.CLOSE * len(trial.glance.keys)
    listed = [
        candidate
        for candidate in candidates
        if (ring := trial.build(candidate)) is not None
        and ranking.agreeing(ring, trial.glance, candidate.prefix) >= enough
    ]
    yield from listed or reordered(trial, candidates)


def reordered(trial: Trial, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    """Each candidate that would fit with the nodes in another order, in that order."""
    names, weights = trial.fleet.names, trial.fleet.weights()
    # A row has a cell for each node, or for each unit of weight.
    lengths = {len(names), int(sum(weights))}
    samples = {n: trial.seen.sample(n * _KEYS_FOR_A_CELL) for n in lengths if 1 < n <= _MAX_CELLS}
    for candidate, (length, sample) in product(candidates, samples.items()):
        if length == len(names) or "weight" not in candidate.ignored:
            trial.count()
            order = _order(candidate, length, sample, names)
            if order and order != tuple(names):
                yield candidate._replace(order=order)


def _every_row(trial: Trial) -> Iterator[Candidate]:
    ignorable = [fields for fields in trial.fleet.ignorable() if "label" not in fields]
    reductions: dict[str, list[Options]] = {"modulo": [{}, {"reduction": "ranges"}], "jump": [{}]}
    for scheme, choices in reductions.items():
        for view, hashing, choice in product(trial.views(scheme), trial.hashes(), choices):
            candidate = view.changed(hashing | choice | trial.fixed)
            yield from (candidate._replace(ignored=fields) for fields in ignorable)


def _order(
    candidate: Candidate, length: int, sample: Observations, names: list[str]
) -> tuple[str, ...]:
    """Puts stand-ins in the row's cells, and sees whose keys each one gets. Empty if unclear."""
    cells = [f"cell{number}:1" for number in range(length)]
    try:
        ring = ring_of(cells, candidate.options)
    except samering.Error:
        return ()
    keys = sample.keys_after(candidate.prefix)
    # Most rules fail early: a cell's first four keys have nearly four owners.
    if len(set(zip(ring.get_many(keys[: 4 * length]), sample.owners))) > 3 * length:
        return ()
    picked = ring.get_many(keys)
    sizes = Counter(picked)
    pairs = Counter(zip(picked, sample.owners)).items()
    owners = {cell: owner for (cell, owner), count in pairs if count > _MOSTLY * sizes[cell]}
    unplaced = set(names).difference(owners.values())
    if len(unplaced) > 1:
        return ()
    # One node may be down or unobserved. Its place is the one that is left.
    row = (owners.get(cell) or next(iter(unplaced), None) for cell in cells)
    order = tuple(dict.fromkeys(filter(None, row)))
    return order if len(order) == len(names) else ()
