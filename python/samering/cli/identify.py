"""Finds the scheme and options of an existing client, or states its rule if no scheme has it.

Reads `key<TAB>node` lines, observed from that client, on standard input. RING lists the client's
nodes; the scheme in it does not matter. A few thousand keys tell similar schemes apart."""

from __future__ import annotations

import argparse
import os
from itertools import islice
from typing import NamedTuple

import samering
from samering.cli import (
    arguments,
    candidates,
    coverage,
    explanations,
    observations,
    ranking,
    rings,
    terminal,
)
from samering.cli.candidates import TAG_OPTIONS, Candidate, Fleet
from samering.cli.listing import json_key
from samering.cli.observations import Observations
from samering.cli.ranking import Fit
from samering.cli.search import Outcome, search
from samering.cli.status import DISAGREEMENT, OK, InputError
from samering.cli.terminal import counted, excerpt, owner_text, percent, printable

SUMMARY = "which scheme an existing client uses"
EXAMPLE = "  samering identify cache.ring < observed.tsv"

_RUNNERS_UP = 4
_MAX_ROWS = 20
_KEYS_SHOWN = 5


class Finding(NamedTuple):
    verdict: str
    explanation: str
    settings: list[str]  # lines for the ring file, if any can be recommended
    ring_file: str | None  # the same, with the nodes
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

    fleet = Fleet(ring)
    outcome = search(fleet, seen, fixed)
    fits = outcome.fits
    finding = _conclude(fleet, outcome, seen)
    if args.json:
        terminal.print_json(_as_json(finding, fits, seen))
    else:
        _print(finding, fits, len(seen.keys))
    return OK if fits[0].agreeing == len(seen.keys) and not seen.strangers else DISAGREEMENT


def _warn_of_strangers(seen: Observations, path: str) -> None:
    first = islice(seen.strangers.items(), _KEYS_SHOWN)
    if examples := ", ".join(
        f'"{excerpt(owner_text(node))}" (line {line})' for node, line in first
    ):
        nodes = counted(len(seen.strangers), "observed node")
        terminal.warn(f"{path} lacks {nodes}, whose lines are left out: {examples}")


def _conclude(fleet: Fleet, outcome: Outcome, seen: Observations) -> Finding:
    best = outcome.fits[0].candidate
    tested = coverage.measure(fleet, best, seen)
    verdict = ranking.verdict(fleet, outcome.fits, seen, outcome.tried, tested.places)
    sentences = [explanations.of_verdict(verdict, fleet, outcome, seen, tested)]
    if seen.strangers:
        sentences.append("The client also uses nodes that the ring file lacks.")
    if verdict in ("too few", "none"):
        return Finding(verdict, " ".join(sentences), [], None, [])

    sentences += explanations.of_fit(fleet, outcome.fits[0], seen, tested)
    if tag := _untested_tag(fleet, best, seen):
        best = best.changed(tag)
        sentences.append("No observed key tests the ring file's hash tag, so it is kept.")
    ring = fleet.build(best)
    reminder = f'# take "{printable(best.prefix)}" off the start of each key before you look it up'
    reminders = [reminder] * bool(best.prefix)
    settings = candidates.ring_of((), best.options).dump().splitlines() + reminders
    settings += [f"# and remove each node's {field}" for field in best.ignored]
    settings += [f"# and mark {owner_text(name)} down" for name in best.down]
    settings += [f"# and remove {owner_text(name)}" for name in best.absent]
    settings += ["# and give the nodes the labels in ring_file"] * bool(best.labels)
    settings += ["# and list the nodes as in ring_file"] * bool(best.order)
    ring_file = "\n".join([*reminders, ring.dump()])
    rows = zip(seen.keys, seen.owners, ring.get_many(seen.keys_after(best.prefix)))
    disagreements = list(islice((row for row in rows if row[1] != row[2]), _KEYS_SHOWN))
    return Finding(verdict, " ".join(sentences), settings, ring_file, disagreements)


def _untested_tag(fleet: Fleet, best: Candidate, seen: Observations) -> arguments.Options:
    """The ring file's tag, if the candidate sets none and these keys are hashed alike with it."""
    tag = {name: fleet.options[name] for name in TAG_OPTIONS if name in fleet.options}
    tagged = best.changed(tag)
    if not tag or best.options.keys() & TAG_OPTIONS or fleet.try_build(tagged) is None:
        return {}
    keys = seen.keys_after(best.prefix)
    with_it, without = (candidates.hashed_parts(keys, one.tag()) for one in (tagged, best))
    return tag if with_it == without else {}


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
                "prefix": fit.candidate.prefix.decode(errors="replace"),
                "fingerprint": fit.fingerprint,
                "agreeing": fit.agreeing,
                "agreement": fit.agreeing / len(seen.keys),
            }
            for fit in fits
        ],
    }


def _print(finding: Finding, fits: list[Fit], total: int) -> None:
    shown = fits[: min(len(ranking.leaders(fits)) + _RUNNERS_UP, _MAX_ROWS)]
    shown = [fit for fit in shown if not fit.is_hollow]
    rows = [_row(fit, total) for fit in shown]
    terminal.print_table(["agreement", "misses", "scheme", "options"], rows, ">><<")
    if len(shown) < len(fits):
        print(f"({len(fits) - len(shown)} more in --json)")
    print()
    terminal.paragraph(finding.explanation)
    if finding.disagreements:
        rows = [
            [excerpt(key), owner_text(observed), owner_text(expected)]
            for key, observed, expected in finding.disagreements
        ]
        print()
        terminal.print_table(["key", "observed", "closest gives"], rows, "<<<")
    if finding.settings:
        which = {"match": "", "several": " of the first", "close": " of the closest"}
        lines, place = finding.settings, "the ring file's"
        if finding.ring_file and (fits[0].candidate.labels or fits[0].candidate.order):
            lines, place = finding.ring_file.splitlines(), "the whole ring file"
        print(f"\nThe settings{which[finding.verdict]}, to paste in place of {place}:\n")
        print("\n".join(map(printable, lines)))


def _row(fit: Fit, total: int) -> list[str]:
    options = dict(fit.candidate.options)
    scheme = options.pop("scheme")
    words = [f"{name}={value}" for name, value in sorted(options.items())]
    words += [f"({field} ignored)" for field in fit.candidate.ignored]
    for change, names in ("down", fit.candidate.down), ("removed", fit.candidate.absent):
        words += [f"({counted(len(names), 'node')} {change})"] * bool(names)
    words += ["(names respelt)"] * bool(fit.candidate.labels)
    words += ["(nodes reordered)"] * bool(fit.candidate.order)
    words += [f'(without "{excerpt(fit.candidate.prefix)}")'] * bool(fit.candidate.prefix)
    agreement = percent(fit.agreeing / total)
    if fit.agreeing == total:
        agreement = terminal.paint(agreement, terminal.GREEN)
    return [agreement, f"{total - fit.agreeing:,}", scheme, printable(" ".join(words))]
