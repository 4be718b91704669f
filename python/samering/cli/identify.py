"""Finds the scheme and options of an existing client.

Reads `key<TAB>node` lines, observed from that client, on standard input. RING lists the client's
nodes; the scheme in it does not matter. A few thousand keys tell similar schemes apart."""

from __future__ import annotations

import argparse
import os
from itertools import islice
from typing import NamedTuple

import samering
from samering.cli import arguments, candidates, observations, ranking, rings, terminal
from samering.cli.candidates import Search
from samering.cli.listing import json_key
from samering.cli.observations import Observations
from samering.cli.ranking import Fit
from samering.cli.sample import sample_keys
from samering.cli.status import DISAGREEMENT, OK, InputError
from samering.cli.terminal import counted, excerpt, percent, printable

SUMMARY = "which scheme an existing client uses"
EXAMPLE = "  samering identify cache.ring < observed.tsv"

_RUNNERS_UP = 4
_MAX_ROWS = 20
_KEYS_SHOWN = 5
_ENOUGH_FOR_A_TAG = 10


class Finding(NamedTuple):
    verdict: str
    explanation: str
    settings: list[str]  # lines for the ring file, if any can be recommended
    disagreements: list[tuple[bytes, str, str | None]]  # key, observed, by the settings


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_ring(parser, "what you know already, to narrow the search")


def run(args: argparse.Namespace) -> int:
    fixed = arguments.ring_options(args)
    if "scheme" in fixed:
        samering.Ring(**fixed)  # refuses what is wrong with them before any input is awaited
    file = rings.RingFile(args.ring)
    ring = candidates.load_nodes(file, args.pool)
    rings.refuse_unused_pool(args.pool, file)
    if not ring.nodes:
        raise InputError(f"{args.ring}: it lists no nodes")
    if os.isatty(0):
        terminal.warn("reading key<TAB>node lines from the terminal; end them with Ctrl-D")
    seen = observations.read(ring)
    _warn_of_strangers(seen, args.ring)

    search = Search(ring)
    fits = ranking.rank(search, seen, fixed, ring.scheme)
    finding = _conclude(search, fits, seen)
    if args.json:
        terminal.print_json(_as_json(finding, fits, seen))
    else:
        _print(finding, fits, len(seen.keys))
    return OK if fits[0].agreeing == len(seen.keys) and not seen.strangers else DISAGREEMENT


def _warn_of_strangers(seen: Observations, path: str) -> None:
    first = islice(seen.strangers.items(), _KEYS_SHOWN)
    if examples := ", ".join(f'"{excerpt(node)}" (line {line})' for node, line in first):
        nodes = counted(len(seen.strangers), "observed node")
        terminal.warn(f"{path} lacks {nodes}, whose lines are left out: {examples}")


def _conclude(search: Search, fits: list[Fit], seen: Observations) -> Finding:
    verdict = ranking.verdict(fits, seen)
    explanation = _explain(verdict, search, ranking.leaders(fits), seen)
    if seen.strangers:
        explanation += " The client also uses nodes that the ring file lacks."
    if verdict in ("too few", "none"):
        return Finding(verdict, explanation, [], [])

    explanation += _doubt_about_tag(search, fits[0], seen)
    best = search.build(fits[0].candidate)
    settings = candidates.setting_lines(best)
    settings += [f"# and remove each node's {field}" for field in fits[0].candidate.ignored]
    rows = zip(seen.keys, seen.owners, best.get_many(seen.keys))
    disagreements = list(islice((row for row in rows if row[1] != row[2]), _KEYS_SHOWN))
    return Finding(verdict, explanation, settings, disagreements)


def _explain(verdict: str, search: Search, leaders: list[Fit], seen: Observations) -> str:
    total, agreeing = len(seen.keys), leaders[0].agreeing
    evidence = counted(total, "observation")
    if verdict == "match":
        # The rule of three: what so many keys can miss, 19 times in 20.
        doubt = (
            f"A client that differs on under {min(3 / total, 1):.2%} of keys could look the same."
        )
        return f"One candidate fits all {evidence}. {doubt}"
    if verdict == "several":
        return f"Several fit equally: {len(leaders)} fit all {evidence}. {_part(search, leaders)}"
    if verdict == "too few":
        fit = f"Several fit equally ({len(leaders)})" if len(leaders) > 1 else "One candidate fits"
        return (
            f"Too little to tell. {fit}, but with {evidence} of "
            f"{counted(len(set(seen.owners)), 'node')} that could be luck. "
            "Observe a few thousand keys, on two nodes or more."
        )
    if verdict == "close":
        closest = (
            f"{len(leaders)} equally close candidates miss" if leaders[1:] else "closest misses"
        )
        return (
            f"None fits exactly: the {closest} {total - agreeing:,} of {evidence}. Either those "
            "are wrong or stale, or the client's nodes, weights, vnodes or rule differ a little."
        )
    return (
        f"None fits: the best explains {percent(agreeing / total)} of {evidence}, where chance "
        f"gives {percent(ranking.chance(seen))}. Check that the ring file has the client's exact "
        "names and weights, and that the keys include any prefix that the client adds. "
        "If it sets a number of virtual nodes, give --vnodes."
    )


def _doubt_about_tag(search: Search, best: Fit, seen: Observations) -> str:
    """A tag that few keys hold can explain away a wrong observation by luck."""
    options = dict(best.candidate.options)
    if options.pop("hash_tag", None) is None:
        return ""
    untagged = search.build(best.candidate._replace(options=options))
    support = best.agreeing - ranking.agreeing(untagged, seen)
    if support >= _ENOUGH_FOR_A_TAG:
        return ""
    return f" The hash tag rests on {counted(support, 'observation')}: observe more keys with one."


def _part(search: Search, leaders: list[Fit]) -> str:
    """Says how to choose between candidates that fit equally."""
    first, *others = {fit.fingerprint: fit.candidate for fit in leaders}.values()
    keys = sample_keys()
    owners = search.build(first).get_many(keys)
    telling: dict[bytes, None] = {}
    for other in others[:_MAX_ROWS]:
        rows = zip(keys, owners, search.build(other).get_many(keys))
        telling |= dict.fromkeys(islice((key for key, one, two in rows if one != two), 1))
    if telling:
        examples = ", ".join(map(excerpt, islice(telling, _KEYS_SHOWN)))
        return f"They differ on other keys, so observe more, such as {examples}"
    alike = f"{len(keys):,} other keys" if others else "every key"
    return (
        f"On these nodes they place {alike} alike, but they may part when the nodes change: "
        "pick the one that `samering schemes` lists for your client."
    )


def _as_json(finding: Finding, fits: list[Fit], seen: Observations) -> dict[str, object]:
    return {
        **finding._asdict(),
        "disagreements": [
            {**json_key(key), "observed": observed, "expected": expected}
            for key, observed, expected in finding.disagreements
        ],
        "observations": len(seen.keys),
        "unknown_nodes": [node.decode(errors="replace") for node in seen.strangers],
        "candidates": [
            {
                **fit.candidate._asdict(),
                "fingerprint": fit.fingerprint,
                "agreeing": fit.agreeing,
                "agreement": fit.agreeing / len(seen.keys),
            }
            for fit in fits
        ],
    }


def _print(finding: Finding, fits: list[Fit], total: int) -> None:
    shown = fits[: min(len(ranking.leaders(fits)) + _RUNNERS_UP, _MAX_ROWS)]
    rows = [_row(fit, total) for fit in shown]
    terminal.print_table(["agreement", "misses", "scheme", "options"], rows, ">><<")
    if len(shown) < len(fits):
        print(f"({len(fits) - len(shown)} more in --json)")
    print()
    terminal.paragraph(finding.explanation)
    if finding.disagreements:
        rows = [
            [excerpt(key), printable(observed), terminal.owner_text(expected)]
            for key, observed, expected in finding.disagreements
        ]
        print()
        terminal.print_table(["key", "observed", "closest gives"], rows, "<<<")
    if finding.settings:
        which = {"match": "", "several": " of the first", "close": " of the closest"}
        print(f"\nThe settings{which[finding.verdict]}, to paste in place of the ring file's:\n")
        print("\n".join(map(printable, finding.settings)))


def _row(fit: Fit, total: int) -> list[str]:
    options = dict(fit.candidate.options)
    scheme = options.pop("scheme")
    words = [f"{name}={value}" for name, value in sorted(options.items())]
    words += [f"({field} ignored)" for field in fit.candidate.ignored]
    agreement = percent(fit.agreeing / total)
    if fit.agreeing == total:
        agreement = terminal.paint(agreement, terminal.GREEN)
    return [agreement, f"{total - fit.agreeing:,}", scheme, printable(" ".join(words))]
