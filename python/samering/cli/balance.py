"""Shows each node's weight, points, share of the keys, and excess over its fair share.

A node's fair share is its part of the weight of the nodes that are not down."""

from __future__ import annotations

import argparse
import sys
from collections import Counter

import samering
from samering import _native
from samering.cli import arguments, plots, rings, terminal
from samering.cli.key_files import KeyFile
from samering.cli.reports import Balance, Load
from samering.cli.status import OK

SUMMARY = "how even the load is"
EXAMPLE = "  samering balance cache.ring --keys keys.txt --plot balance.png"

# A full bar stands for at least this excess, so that an even ring looks even.
_LEAST_FULL_BAR = 0.2


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_ring(parser)
    arguments.add_keys(parser, "count these keys in place of all possible ones")
    arguments.add_plot(parser)


def run(args: argparse.Namespace) -> int:
    picture = None if args.plot is None else plots.Picture(args.plot)
    ring = rings.load(rings.RingFile(args.ring), args)
    balance = _measure(ring, arguments.key_file(args))
    if picture:
        picture.draw_balance(balance)
    if args.json:
        nodes = [load._asdict() for load in balance.nodes]
        terminal.print_json({**balance._asdict(), "nodes": nodes})
    else:
        _print(balance)
    return OK


def _measure(ring: samering.Ring, key_file: KeyFile | None) -> Balance:
    counts = total = None
    if key_file is None:
        shares = ring.shares()
    else:
        counts = _count_keys(ring, key_file)
        total = sum(counts.values())
        shares = {name: counts[name] / total for name in ring.nodes}
    points = _count_points(ring)
    loads = [
        Load(
            name=name,
            weight=ring.node(name)["weight"],
            down=ring.node(name)["down"],
            points=None if points is None else points[name],
            keys=None if counts is None else counts[name],
            share=shares[name],
            fair_share=fair,
            excess=shares[name] / fair - 1 if fair else None,
        )
        for name, fair in rings.fair_shares(ring).items()
    ]
    exact = key_file is not None or _native.has_exact_shares(ring)
    return Balance(ring.scheme, ring.fingerprint, total, exact, loads)


def _count_keys(ring: samering.Ring, key_file: KeyFile) -> Counter[str | None]:
    counts: Counter[str | None] = Counter()
    for keys in key_file.required_batches():
        counts.update(ring.get_many(keys))
    return counts


def _count_points(ring: samering.Ring) -> Counter[str] | None:
    try:
        tokens = ring.tokens()
    except samering.Error:  # the scheme has no points
        return None
    return Counter(name for _, name in tokens)


def _print(balance: Balance) -> None:
    heading = ["node", "weight", "points", "share", "fair", "excess"]
    rows = [_row(load) for load in balance.nodes]
    if balance.keys is not None:
        heading.insert(3, "keys")
        for row, load in zip(rows, balance.nodes):
            row.insert(3, f"{load.keys:,}")
    title, *body = terminal.table(heading, rows, "<" + ">" * (len(heading) - 1))

    reach = min(max((terminal.columns() - terminal.width(title) - 3) // 2, 4), 20)
    full = max(_LEAST_FULL_BAR, *(abs(load.excess or 0) for load in balance.nodes))
    terminal.paragraph(f"{balance.subject()}, fingerprint {balance.fingerprint}")
    print(f"\n{title}")
    for line, load in zip(body, balance.nodes):
        print(line if load.excess is None else f"{line}  {_bar(load.excess / full, reach)}")
    print()
    terminal.paragraph(balance.verdict())


def _row(load: Load) -> list[str]:
    return [
        terminal.owner_text(load.name),
        f"{load.weight:.15g}",
        "-" if load.points is None else f"{load.points:,}",
        terminal.percent(load.share),
        terminal.percent(load.fair_share),
        load.excess_text(),
    ]


def _bar(fraction: float, reach: int) -> str:
    """Grows from an axis: left for a node under its fair share, right for one over it."""
    block, axis = "█│" if sys.stdout.encoding.lower().startswith("utf") else "#|"
    bar = block * round(abs(fraction) * reach)
    if fraction < 0:
        return " " * (reach - len(bar)) + terminal.paint(bar, terminal.BLUE) + axis
    return " " * reach + axis + terminal.paint(bar, terminal.YELLOW)
