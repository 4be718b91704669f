"""Finds a circle's rule one choice at a time: the keys' hash, a point's text, and then the rest.

Sorted by the right hash, neighbouring keys mostly share an owner. With the right text, a node's
first points fall just where that node's keys end. Neither test needs the other choices."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import product
from operator import eq
from typing import NamedTuple

import samering
from samering.cli.arguments import Options
from samering.cli.candidates import Candidate, ring_of
from samering.cli.observations import USUAL_PORTS, split_port
from samering.cli.sample import sample_keys
from samering.cli.search import tuning
from samering.cli.search.trial import HASHES, Trial

_SEPARATORS = (
    *("-", ":", "", "_", "#", ".", "/", "|", " ", ",", "@", "*", "+", "$", ";", "=", "~", "::"),
    *("{nul}", "&&VN", "#VN", "-VN", "-vnode-", "-vnode", "_vnode_", "#vnode", ":vnode:"),
    *("-replica-", "_replica_", "-virtual-"),
)
_OTHER_TEXTS = (
    *("{name}", "{name}[{n}]", "{name}{n_le32}", "{n_le32}{name}", "{name}{n_le32_unless_0}"),
    *("{name}{previous}", "{host}{nul}{port}{previous}", "SHARD-{index}-NODE-{n}"),
)
_SEARCHES = (None, "at-or-before")

_MIN_DEVIATIONS = 4.5  # by which neighbours must beat chance
_MOST_HASHES = 3
_MOST_TEXTS = 3
_MOST_NODES = 32


class _Arcs(NamedTuple):
    """The observed keys, in the order of one hash."""

    candidate: Candidate
    positions: list[int]
    owners: list[str]
    alike: float  # the part of them that share an owner with the next


def stated(trial: Trial) -> list[Candidate]:
    """The best circle, and its variants that do as well. None if no hash puts owners in arcs."""
    hashes = sorted(_telling_hashes(trial), key=lambda arcs: -arcs.alike)
    if not hashes:
        return []
    trial.circle_hash = hashes[0].candidate.options["hash"]
    best, best_score = hashes[0].candidate, 0.0
    for start in _starts(trial, hashes):
        candidate, score = _refined(trial, start, hashes)
        if score > best_score:
            best, best_score = candidate, score
        if best_score == 1:
            break
    return _equals(trial, best, hashes) if best_score > (1 + trial.seen.chance) / 2 else []


def _telling_hashes(trial: Trial) -> Iterator[_Arcs]:
    sample = trial.sample
    for view, hashing in product(trial.views("circle"), trial.hashes()):
        candidate = view.changed(hashing)
        trial.count()
        try:
            position = ring_of((), candidate.options).position
        except samering.Error:
            continue
        owner_at = dict(zip(map(position, sample.keys_after(view.prefix)), sample.owners))
        positions = sorted(owner_at)
        owners = list(map(owner_at.__getitem__, positions))
        alike = sum(map(eq, owners, owners[1:])) / len(owners)
        deviation = math.sqrt(sample.chance * (1 - sample.chance) / len(owners))
        if alike - sample.chance > _MIN_DEVIATIONS * deviation:
            yield _Arcs(candidate, positions, owners, alike)


def _starts(trial: Trial, hashes: list[_Arcs]) -> Iterator[Candidate]:
    """The likeliest texts: first with one hash for keys and points, and then with two."""
    # A digest's first 32 and 64 bits put keys in one order, so one stands for both.
    distinct: list[_Arcs] = []
    for arcs in sorted(
        hashes, key=lambda arcs: (-round(arcs.alike, 2), _is_not_32_bits(arcs.candidate))
    ):
        if len(distinct) < _MOST_HASHES and all(arcs.owners != one.owners for one in distinct):
            distinct.append(arcs)
    texts = [{"point": text} for text in _texts(trial, _name_forms(trial))]
    for arcs in distinct:
        yield from _best_placed(trial, arcs, texts)
    usual = _texts(trial, ["{name}"], _SEPARATORS[:5])
    point_hashes = trial.hashes("point_hash", "point_seed")
    pairs = [{"point": text} | hashing for text, hashing in product(usual, point_hashes)]
    for arcs in hashes:
        if arcs.owners == distinct[0].owners and arcs.candidate.options["hash"] in _widths(hashes):
            yield from _best_placed(trial, arcs, pairs)


def _widths(hashes: list[_Arcs]) -> set[str]:
    """The best hash of each width, since points must be as wide as keys."""
    names = (arcs.candidate.options["hash"] for arcs in reversed(hashes))
    return set({HASHES[name]["last"]: name for name in names}.values())


def _is_not_32_bits(candidate: Candidate) -> bool:
    return HASHES[candidate.options["hash"]]["last"] != 2**32 - 1


def _unlikeliness(circle: Candidate) -> tuple[bool, int, int, bool]:
    """People choose round counts and plain rules."""
    is_odd_count = all(circle.options["vnodes"] % factor for factor in (10, 16))
    return is_odd_count, circle.complexity(), len(circle.options["point"]), _is_not_32_bits(circle)


def _name_forms(trial: Trial) -> list[str]:
    if any(split_port(text)[1] for text in trial.fleet.texts()):
        return ["{name}", "{host}", "/{name}", "{host}-{port}", "{host}{port}", "{index}"]
    return ["{name}", *(f"{{name}}:{port}" for port in USUAL_PORTS), "{index}"]


def _texts(trial: Trial, names: list[str], separators: tuple[str, ...] = _SEPARATORS) -> list[str]:
    if "point" in trial.fixed:
        return [trial.fixed["point"]]
    sides = "{0}{1}{{n}}", "{{n}}{1}{0}"
    usual = [side.format(*parts) for parts in product(names, separators) for side in sides]
    own = [trial.fleet.options["point"]] if "point" in trial.fleet.options else []
    return list(dict.fromkeys([*own, *usual, *_OTHER_TEXTS]))


def _best_placed(trial: Trial, arcs: _Arcs, choices: list[Options]) -> list[Candidate]:
    """The choices whose first few points lie best, each with the direction of its search."""
    chance = trial.sample.chance
    for_a_key = -math.log(chance)
    for_an_end = -math.log(1 - arcs.alike)
    # The more points the client has, the less a key says of the point beside it.
    wanted = min(max(30 / (arcs.alike - chance), 64), 400)
    nodes = trial.fleet.nodes[:_MOST_NODES]
    few = {"vnodes": max(2, round(wanted / len(nodes))), "count": None}

    scored = []
    for ignored in [(), ("label",)] if trial.fleet.has("label") else [()]:
        kept = {"name", "label"}.difference(ignored)
        bare = [{field: node[field] for field in kept if field in node} for node in nodes]
        for choice in choices:
            candidate = arcs.candidate.changed(choice)._replace(ignored=ignored)
            trial.count(len(_SEARCHES))
            scores = [0.0, 0.0]
            for gap, name in _gaps(arcs, bare, candidate.changed(few).options):
                sides = arcs.owners[gap - 1], arcs.owners[gap % len(arcs.owners)]
                for way, owner in enumerate(sides):
                    if owner == name:
                        scores[way] += for_a_key + for_an_end * (sides[0] != sides[1])
            way = scores.index(max(scores))
            scored.append(
                (scores[way], candidate.changed({"search": _SEARCHES[way]} | trial.fixed))
            )
    scored.sort(key=lambda pair: -pair[0])
    return [candidate for _, candidate in scored[:_MOST_TEXTS]]


def _gaps(arcs: _Arcs, nodes: list[Options], options: Options) -> set[tuple[int, str]]:
    """Before which key each node has a point."""
    if options["point"] == "{name}":
        options = options | {"vnodes": 1}
    try:
        points = ring_of(nodes, options).tokens()
    except samering.Error:
        return set()
    return {(bisect_left(arcs.positions, position), name) for position, name in points}


def _refined(trial: Trial, start: Candidate, hashes: list[_Arcs]) -> tuple[Candidate, float]:
    """Takes the best single change, until none is better."""
    tuned = [tuning.best_count(trial, candidate) for candidate in _countings(trial, start)]
    best = max(tuned, key=trial.agreement)
    score = trial.agreement(best)
    while score < 1 and trial.is_related(best):
        changed = max(_variants(trial, best, hashes), key=trial.agreement, default=best)
        if trial.agreement(changed) <= score:
            break
        best = max(changed, tuning.best_count(trial, changed), key=trial.agreement)
        score = trial.agreement(best)
    # The climb could have ended at any count.
    trial.count(tuning.MAX_VNODES)
    return best, score


def _countings(trial: Trial, candidate: Candidate) -> list[Candidate]:
    counts = [None, "share", "fixed"] if set(trial.fleet.weights()) != {1} else [None]
    # No circle takes an id or slots.
    refused = tuple(filter(trial.fleet.has, ("id", "slots")))
    ignored = tuple(dict.fromkeys(candidate.ignored + refused))
    return [candidate.changed({"count": c} | trial.fixed)._replace(ignored=ignored) for c in counts]


def _variants(trial: Trial, best: Candidate, hashes: list[_Arcs]) -> Iterator[Candidate]:
    """The circles that differ from this one in one small choice."""
    options, vnodes = best.options, best.options["vnodes"]
    words = HASHES[options.get("point_hash") or options["hash"]]["words"]
    changes: list[Options] = [{"first_point": None}, {"first_point": 1}]
    changes += [
        {"first_point": 1, "vnodes": vnodes - 1},
        {"first_point": None, "vnodes": vnodes + 1},
    ]
    changes += [{"points_per_hash": n if n > 1 else None} for n in range(1, min(words, 8) + 1)]
    changes += [{"search": search} for search in (*_SEARCHES, "after")]
    if options.get("count") == "share" or any(weight % 1 for weight in trial.fleet.weights()):
        near = product((None, "nearest", "up"), (vnodes, vnodes - 1, vnodes + 1))
        changes += [{"rounding": rounding, "vnodes": count} for rounding, count in near]
    if vnodes == 1:
        changes.append({"point": "{name}"})
    if options.get("count") in ("share", "whole-share", "ketama"):
        changes += [{"count": count} for count in ("share", "whole-share", "ketama")]
    for arcs in hashes[: 4 * _MOST_HASHES]:
        if arcs.candidate.prefix == best.prefix:
            of_keys = "hash", "seed", "hash_tag", "tag_rule"
            changes.append({name: arcs.candidate.options.get(name) for name in of_keys})
    for change in changes:
        if (variant := best.changed(change | trial.fixed)) != best:
            yield variant


def _equals(trial: Trial, best: Candidate, hashes: list[_Arcs]) -> list[Candidate]:
    """The best, and the circles that these keys cannot tell from it, though others could."""
    score = trial.agreement(best)
    keys = sample_keys()
    rivals = [*tuning.near_counts(trial, best), *_variants(trial, best, hashes)]
    by_owners: dict[tuple[str | None, ...], Candidate] = {}
    for rival in sorted(rivals, key=_unlikeliness):
        if trial.agreement(rival) >= score:
            by_owners.setdefault(tuple(trial.fleet.build(rival).get_many(keys)), rival)
    # These make the same ring today, and another once a node comes or goes.
    recounted = [tuning.best_count(trial, other) for other in _countings(trial, best)[:2]]
    others = [one for one in recounted if one.options.get("count") != best.options.get("count")]
    return [*by_owners.values(), *(one for one in others if trial.agreement(one) >= score)]
