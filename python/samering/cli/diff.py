"""Shows the fraction of keys that a change moves, the least that had to, and where they go.

The rings may have different schemes. With --keys it prints each key that moves, its old owner
and its new one, between tabs."""

from __future__ import annotations

import argparse
import sys
from collections import Counter, defaultdict
from typing import Optional

import samering
from samering.cli import arguments, lines, plots, rings, terminal
from samering.cli.listing import Listing
from samering.cli.reports import Flow, Movement
from samering.cli.status import OK

SUMMARY = "what moves between two rings"
EXAMPLE = """\
  samering diff cache.ring bigger.ring
  samering diff cache.ring cache.ring --new-scheme balanced --keys keys.txt"""

_Route = tuple[Optional[str], Optional[str]]

_FLOWS_ON_A_TERMINAL = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="the ring file before the change")
    parser.add_argument("new", metavar="NEW", help="the ring file after it")
    arguments.add_keys(parser, "list which of these keys move")
    arguments.add_plot(parser)
    for side in "old", "new":
        meaning = f"override the scheme of {side.upper()} alone"
        parser.add_argument(f"--{side}-scheme", type=str.lower, metavar="NAME", help=meaning)
    arguments.add_ring_options(parser, "overriding both ring files")


def run(args: argparse.Namespace) -> int:
    picture = None if args.plot is None else plots.Picture(args.plot)
    old = _load(args.old, args, args.old_scheme)
    new = _load(args.new, args, args.new_scheme, already_shown=old)
    if args.keys is None:
        moved, exact, flows = old.diff(new)
        movement = _movement(old, new, [Flow(*flow) for flow in flows], moved, exact, keys=None)
    else:
        movement = _list_moves(old, new, args.keys, args.json)
    if picture:
        picture.draw_movement(movement)

    if args.keys is not None:
        # Standard output holds only the list, so that a migration script can read it.
        moved_keys = round(movement.moved * (movement.keys or 0))
        totals = (
            f"{terminal.percent(movement.moved)}; the least is {terminal.percent(movement.least)}"
        )
        print(f"{moved_keys:,} of {movement.keys:,} keys move ({totals})", file=sys.stderr)
    elif args.json:
        figures = ("moved", "least", "least_by_weight", "exact")
        document = {name: getattr(movement, name) for name in figures}
        terminal.print_json({**document, "flows": [flow._asdict() for flow in movement.flows]})
    else:
        _print(movement)
    return OK


def _load(
    path: str,
    args: argparse.Namespace,
    scheme: str | None,
    already_shown: samering.Ring | None = None,
) -> samering.Ring:
    options = arguments.ring_options(args)
    if scheme is None:
        return rings.load(path, options, already_shown)
    try:
        return rings.load(path, options | {"scheme": scheme}, already_shown)
    except samering.Error as refusal:
        try:
            return rings.convert(path, options, scheme)
        except samering.Error:
            raise refusal from None


def _list_moves(old: samering.Ring, new: samering.Ring, key_file: str, as_json: bool) -> Movement:
    listing: Listing[_Route] = Listing(lambda route: {"old": route[0], "new": route[1]}, as_json)
    counts: Counter[_Route] = Counter()
    total = 0
    for keys in lines.required_key_batches(key_file, show_progress=listing.goes_to_file()):
        moves = old.moves(new, keys)
        routes = [move[1:] for move in moves]
        listing.write([move[0] for move in moves], routes)
        counts.update(routes)
        total += len(keys)
    flows = [Flow(*route, count / total) for route, count in counts.most_common()]
    return _movement(old, new, flows, sum(counts.values()) / total, exact=True, keys=total)


def _movement(
    old: samering.Ring,
    new: samering.Ring,
    flows: list[Flow],
    moved: float,
    exact: bool,
    keys: int | None,
) -> Movement:
    # Taking the gains from the flows, not from shares(), keeps `least` within a sampled `moved`.
    gains: defaultdict[str | None, float] = defaultdict(float)
    for flow in flows:
        gains[flow.new] += flow.fraction
        gains[flow.old] -= flow.fraction
    least = min(sum(max(gain, 0.0) for gain in gains.values()), moved)
    schemes, sizes = (old.scheme, new.scheme), (len(old), len(new))
    return Movement(schemes, sizes, moved, least, _least_by_weight(old, new), exact, keys, flows)


def _least_by_weight(old: samering.Ring, new: samering.Ring) -> float:
    before, after = rings.fair_shares(old), rings.fair_shares(new)
    changes = [after.get(name, 0.0) - before.get(name, 0.0) for name in before | after]
    # Gains and losses are equal unless one ring has no live node.
    gained, lost = sum(c for c in changes if c > 0), -sum(c for c in changes if c < 0)
    return round(float(max(gained, lost)), 12)


def _print(movement: Movement) -> None:
    print(f"{movement.subject()}\n")
    for fraction, meaning in movement.totals():
        print(f"{terminal.percent(fraction):>7} {meaning}")
    if not movement.flows:
        return
    shown = movement.flows[: _FLOWS_ON_A_TERMINAL if sys.stdout.isatty() else None]
    rows = [
        [terminal.percent(fraction), terminal.owner_text(old), terminal.owner_text(new)]
        for old, new, fraction in shown
    ]
    print()
    terminal.print_table(["keys", "from", "to"], rows, "><<")
    if len(shown) < len(movement.flows):
        print(f"{movement.remainder(len(shown))} (a pipe or --json gets every one)")
