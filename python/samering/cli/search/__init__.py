"""Looks for the client's rule in stages, from the likeliest, until one explains every key."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import samering
from samering.cli import ranking, terminal
from samering.cli.arguments import Options
from samering.cli.candidates import Candidate, Fleet
from samering.cli.observations import Observations
from samering.cli.ranking import Fit
from samering.cli.search import circles, named, rows, tuning
from samering.cli.search.trial import Trial
from samering.cli.status import InputError

_MOST_TO_TUNE = 6


class Outcome(NamedTuple):
    fits: list[Fit]  # the best first
    tried: int  # how many rings had a chance to fit by luck
    circle_hash: str | None  # a hash of keys under which the owners lie in arcs


def search(fleet: Fleet, seen: Observations, fixed: Options) -> Outcome:
    with terminal.progress() as show:
        trial = Trial(fleet, seen, fixed, show)
        fits = _as_they_come(trial)
        stages: list[Callable[[], Iterator[Candidate]]] = [
            lambda: named.without_idle(trial),
            lambda: rows.reordered(trial, named.in_order(trial)),
            lambda: _tuned(trial, fits),
            lambda: named.adjusted(trial),
            lambda: rows.stated(trial),
            lambda: _circles(trial),
        ]
        for stage in stages:
            if fits[0].agreeing == len(seen.keys):
                break
            fits = ranking.ranked(fits + _gains(trial, stage(), fits[0]), fleet.scheme)
    return Outcome(fits, trial.tried, trial.circle_hash)


def _as_they_come(trial: Trial) -> list[Fit]:
    """Every scheme on the nodes and keys as given. All of these are reported, however poor."""
    fits = []
    refusal = None
    for candidate in named.plain(trial):
        try:
            fits.append(ranking.fit_of(candidate, trial.fleet.build(candidate), trial.seen))
            trial.count()
        except samering.Error as error:
            refusal = refusal or error
    if not fits:
        options = " and ".join(trial.fixed)
        raise refusal or InputError(f"no scheme takes {options}; see `samering schemes`")
    return ranking.ranked(fits, trial.fleet.scheme)


def _gains(trial: Trial, candidates: Iterator[Candidate], best: Fit) -> list[Fit]:
    """Those that halve the misses. Among so many, some do a little better by luck."""
    total = len(trial.seen.keys)
    needed = (total + best.agreeing) / 2
    gains: list[Fit] = []
    for candidate in sorted(candidates, key=Candidate.complexity):
        ring = trial.fleet.try_build(candidate)
        if ring is None:
            continue
        fit = ranking.fit_of(candidate, ring, trial.seen)
        if fit.agreeing >= needed and not any(_is_simpler(gain, fit) for gain in gains):
            gains.append(fit)
    return gains


def _is_simpler(one: Fit, other: Fit) -> bool:
    """Whether `other` only adds something that the observations do not call for."""
    return (
        one.agreeing == other.agreeing
        and one.candidate.options.items() <= other.candidate.options.items()
        and one.candidate.complexity() < other.candidate.complexity()
        and not other.candidate.is_stated
    )


def _tuned(trial: Trial, fits: list[Fit]) -> Iterator[Candidate]:
    tunable = [fit.candidate for fit in fits if named.takes(fit.candidate.scheme, "vnodes")]
    for candidate in [one for one in tunable if not one.is_stated][:_MOST_TO_TUNE]:
        if trial.is_related(candidate):
            yield from tuning.near_counts(trial, tuning.best_count(trial, candidate))


def _circles(trial: Trial) -> Iterator[Candidate]:
    found = circles.stated(trial)
    yield from found
    if found:
        yield from named.like(trial, found)
