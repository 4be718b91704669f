"""Shows the fraction of keys that a change moves, and where they go.

Give a second ring, or state the change with --add, --remove, --down or --new-scheme. With --keys
it prints each key that moves, its old owner and its new one, between tabs."""

from __future__ import annotations

import argparse
import sys
from collections import Counter, defaultdict
from typing import Optional

import samering
from samering.cli import arguments, plots, rings, terminal, what_if
from samering.cli.key_files import KeyFile
from samering.cli.listing import Listing
from samering.cli.reports import Flow, Movement
from samering.cli.split import Split
from samering.cli.status import OK, InputError
from samering.cli.terminal import percent

SUMMARY = "what a change moves"
EXAMPLE = """\
  samering diff cache.ring bigger.ring
  samering diff cache.ring --add '10.0.3.2:11211 100' --down 10.0.1.1:11211
  samering diff cache.ring --new-scheme balanced --keys keys.txt --split moves"""

_Route = tuple[Optional[str], Optional[str]]

_FLOWS_ON_A_TERMINAL = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="the ring before the change")
    parser.add_argument("new", metavar="NEW", nargs="?", help="the ring after it (default: OLD)")
    arguments.add_pool(parser)
    arguments.add_keys(parser, "list which of these keys move")
    parser.add_argument("--split", metavar="DIR", help="list them in a file for each old owner")
    arguments.add_plot(parser)
    what_if.configure(parser)
    group = parser.add_argument_group("for one ring alone")
    for side in "old", "new":
        meaning = f"override the scheme of {side.upper()}"
        group.add_argument(f"--{side}-scheme", type=str.lower, metavar="NAME", help=meaning)
        group.add_argument(f"--{side}-pool", metavar="NAME", help=f"the pool in {side.upper()}")
    arguments.add_ring_options(parser, "overriding both ring files")


def run(args: argparse.Namespace) -> int:
    picture = None if args.plot is None else plots.Picture(args.plot)
    key_file = arguments.key_file(args)
    if args.split is not None and key_file is None:
        raise InputError("--split needs --keys FILE")
    old, new = _load_both(args)
    if key_file is None:
        moved, exact, flows = old.diff(new)
        movement = _movement(old, new, [Flow(*flow) for flow in flows], moved, exact, keys=None)
    elif args.split is None:
        movement = _list_moves(old, new, key_file, args.json)
    else:
        with Split(args.split, old.nodes, args.json) as split:
            movement = _list_moves(old, new, key_file, args.json, split)
        split.print_files()
    if picture:
        picture.draw_movement(movement)

    if movement.keys is not None:
        # Standard output holds only the list, so that a migration script can read it.
        counts = f"{round(movement.moved * movement.keys):,} of {movement.keys:,}"
        fractions = f"{percent(movement.moved)}; the least is {percent(movement.least)}"
        print(
            f"{counts} keys move ({fractions})\n"
            "The least is what the nodes' new shares need; any more is waste.\n"
            f"An ideal scheme would move {percent(movement.least_by_weight)}.",
            file=sys.stderr,
        )
    elif args.json:
        figures = ("moved", "least", "least_by_weight", "exact")
        document = {name: getattr(movement, name) for name in figures}
        terminal.print_json({**document, "flows": [flow._asdict() for flow in movement.flows]})
    else:
        _print(movement)
    return OK


def _load_both(args: argparse.Namespace) -> tuple[samering.Ring, samering.Ring]:
    sides = args.new, args.new_scheme, args.new_pool
    if not any(sides) and not what_if.is_asked(args):
        raise InputError("give a second ring, or --add, --remove, --down or --new-scheme")
    options = arguments.ring_options(args)
    before = rings.RingFile(args.old)
    after = before if args.new in (None, args.old) else rings.RingFile(args.new)
    old_pool, new_pool = args.old_pool or args.pool, args.new_pool or args.pool
    new_pool = new_pool or (None if args.new else old_pool)
    old = before.load_as(args.old_scheme, options, old_pool, None)
    is_same = (before, old_pool) == (after, new_pool)
    # With no second file, the new ring starts as the old one.
    new_scheme = args.new_scheme or (None if args.new else args.old_scheme)
    new = after.load_as(new_scheme, options, new_pool, old if is_same else None)
    rings.refuse_unused_pool(args.pool, before, after)
    rings.refuse_unused_pool(args.old_pool, before)
    rings.refuse_unused_pool(args.new_pool, after)
    return old, what_if.apply(new, args)


def _list_moves(
    old: samering.Ring,
    new: samering.Ring,
    key_file: KeyFile,
    as_json: bool,
    split: Split | None = None,
) -> Movement:
    listing: Listing[_Route] = Listing(lambda route: {"old": route[0], "new": route[1]}, as_json)
    counts: Counter[_Route] = Counter()
    total = 0
    for keys in key_file.required_batches(show_progress=bool(split) or listing.goes_to_file()):
        moves = old.moves(new, keys)
        moving, routes = [move[0] for move in moves], [move[1:] for move in moves]
        if split:
            split.write([route[0] for route in routes], listing.lines(moving, routes))
        else:
            listing.write(moving, routes)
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
    print(f"{percent(movement.moved):>7} of the keys move")
    needed, swapped = percent(movement.least), percent(movement.swapped)
    print(f"{'':7} ({needed} are needed for the nodes' new shares; {swapped} are waste)")
    ideal = percent(movement.least_by_weight)
    print(f"{ideal:>7} would move under an ideal scheme, whose shares follow the weights exactly")
    if not movement.flows:
        return
    shown = movement.flows[: _FLOWS_ON_A_TERMINAL if sys.stdout.isatty() else None]
    rows = [
        [percent(fraction), terminal.owner_text(old), terminal.owner_text(new)]
        for old, new, fraction in shown
    ]
    print()
    terminal.print_table(["keys", "from", "to"], rows, "><<")
    if len(shown) < len(movement.flows):
        print(f"{movement.remainder(len(shown))} (a pipe or --json gets every one)")
