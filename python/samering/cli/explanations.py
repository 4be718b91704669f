"""What `identify` says of its verdict, and of what the observations leave open."""

from __future__ import annotations

from collections.abc import Iterator

from samering.cli import ranking
from samering.cli.candidates import Fleet
from samering.cli.coverage import Coverage
from samering.cli.observations import Observations
from samering.cli.ranking import Fit
from samering.cli.sample import sample_keys
from samering.cli.search import Outcome
from samering.cli.terminal import counted, excerpt, owner_text, percent

_RIVALS_COMPARED = 20
_KEYS_SHOWN = _NODES_SHOWN = 5
_ENOUGH_FOR_A_TAG = 10


def of_verdict(
    verdict: str, fleet: Fleet, outcome: Outcome, seen: Observations, tested: Coverage
) -> str:
    leaders = ranking.leaders(outcome.fits)
    total, agreeing = len(seen.keys), leaders[0].agreeing
    evidence = counted(total, "observation")
    if verdict == "match":
        doubt = f"A client that differs on under {tested.unseen:.2%} of keys could look the same."
        return f"One candidate fits all {evidence}. {doubt}"
    if verdict == "several":
        return f"Several fit equally: {len(leaders)} fit all {evidence}. {_part(fleet, leaders)}"
    if verdict == "too few":
        fit = f"Several fit equally ({len(leaders)})" if len(leaders) > 1 else "One candidate fits"
        return (
            f"Too little to tell. {fit}, but with {evidence} of "
            f"{counted(len(seen.loads), 'node')} that could be luck. "
            "Observe a few thousand varied keys, on two nodes or more."
        )
    idle = _of_idle_misfit(fleet, outcome, seen)
    if verdict == "close":
        closest = (
            f"{len(leaders)} equally close candidates miss" if leaders[1:] else "closest misses"
        )
        return (
            f"None fits exactly: the {closest} {total - agreeing:,} of {evidence}. Either those "
            "are wrong or stale, or the client's nodes, weights, vnodes or rule differ a little."
            f"{idle and ' '}{idle}"
        )
    advice = idle or _advice(outcome)
    if leaders[0].is_hollow:
        return f"None fits: each candidate sends nearly all keys to one node. {advice}"
    return (
        f"None fits: the best explains {percent(agreeing / total)} of {evidence}, where chance "
        f"gives {percent(seen.chance)}. {advice}"
    )


def of_fit(fleet: Fleet, best: Fit, seen: Observations, tested: Coverage) -> Iterator[str]:
    """What else one must know before taking these settings."""
    candidate = best.candidate
    if tested.is_crowded:
        yield (
            "These keys are too alike: this hash puts them close together, and leaves much of the "
            "ring untested. Observe random keys, such as UUIDs."
        )
    if candidate.prefix:
        yield (
            f'The client does not hash the "{excerpt(candidate.prefix)}" that every key starts '
            "with: take it off before you look a key up."
        )
    if idle := candidate.down or candidate.absent:
        change = "marked down" if candidate.down else "removed"
        yield f"{_of_idle(idle)}, so {'they are' if idle[1:] else 'it is'} {change} here."
    if candidate.labels:
        yield "The client hashes other text than the ring file's names, so each node has a label."
    if candidate.order:
        yield "The client has the nodes in another order, and that order places keys."
    if candidate.is_stated:
        yield "No named scheme does as well, so the rule is spelt out."
    if candidate.scheme == "circle":
        weights = "what a weight does" if len(set(fleet.weights())) == 1 else "how counts round"
        yield f"Observations seldom show who gets a key exactly on a point, or {weights}."
    if "hash_tag" in candidate.options:
        # A tag that few keys hold can explain away a wrong observation by luck.
        untagged = fleet.build(candidate.changed({"hash_tag": None, "tag_rule": None}))
        support = best.agreeing - ranking.agreeing(untagged, seen, candidate.prefix)
        if support < _ENOUGH_FOR_A_TAG:
            rests = f"The hash tag rests on {counted(support, 'observation')}"
            yield f"{rests}: observe more keys with one."


def _of_idle(names: tuple[str, ...]) -> str:
    shown = ", ".join(map(owner_text, names[:_NODES_SHOWN]))
    more = f" and {len(names) - _NODES_SHOWN} more" if names[_NODES_SHOWN:] else ""
    return f"No observed key is on {shown}{more}"


def _of_idle_misfit(fleet: Fleet, outcome: Outcome, seen: Observations) -> str:
    best = outcome.fits[0].candidate
    idle = fleet.idle(seen)
    if not idle or best.down or best.absent:
        return ""
    return (
        f"{_of_idle(idle)}. If the client lacks such a node, remove it from the ring file and try "
        "again. If it was down, observe while all are up: many clients hash its keys again."
    )


def _advice(outcome: Outcome) -> str:
    names = "Check that the ring file has the client's exact names and weights"
    if outcome.circle_hash:
        return (
            f"Sorted by the hash {outcome.circle_hash}, neighbouring keys often share an owner, so "
            f"the client may be a circle over that or a similar hash. {names}. If its source shows "
            "the text that it hashes for a point, give that as --point."
        )
    return (
        f"{names}, and that the keys are just what the client hashes, with any prefix that it "
        "adds. If its hash has a seed, give --seed."
    )


def _part(fleet: Fleet, leaders: list[Fit]) -> str:
    """Says how to choose between candidates that fit equally."""
    first, *others = (fit.candidate for fit in leaders[:_RIVALS_COMPARED])
    keys = sample_keys()
    owners = fleet.build(first).get_many(keys)
    telling = []
    for other in others:
        rows = zip(keys, owners, fleet.build(other).get_many(keys))
        telling.append(next((first.prefix + key for key, one, two in rows if one != two), None))

    sentences = []
    if None in telling:
        way_out = "pick the one that `samering schemes` lists for your client"
        if first.is_stated or all(other.scheme == first.scheme for other in others):
            way_out = "observe the client with another number of nodes"
        sentences.append(
            f"On these nodes {'some' if any(telling) else 'they'} place {len(keys):,} other keys "
            f"alike, but they may part when the nodes change: {way_out}."
        )
    if examples := list(dict.fromkeys(filter(None, telling)))[:_KEYS_SHOWN]:
        sentences.append(
            f"{'Others' if sentences else 'They'} differ on other keys, so observe more, such as "
            f"{', '.join(map(excerpt, examples))}, and try again."
        )
    return " ".join(sentences)
