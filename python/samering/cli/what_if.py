"""Changes that `diff` can try on a ring, with no second file."""

from __future__ import annotations

import argparse
import difflib

import samering
from samering.cli import rings, terminal
from samering.cli.status import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("changing the new ring (each may be repeated)")
    for flag, meaning in (
        ("--add", "add or change a node, written as in a ring file: 'NAME WEIGHT'"),
        ("--remove", "remove the node of this name"),
        ("--down", "mark the node of this name down"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="NODE", help=meaning)


def is_asked(args: argparse.Namespace) -> bool:
    return bool(args.add or args.remove or args.down)


def apply(ring: samering.Ring, args: argparse.Namespace) -> samering.Ring:
    changed = ring.copy()
    with rings.python_warnings_off():
        if args.remove:
            changed.remove([_present(ring, name, "--remove") for name in args.remove])
        for line in args.add:
            changed = samering.loads(changed.dump() + line + "\n")
        for name in args.down:
            changed.mark_down(_present(changed, name, "--down"))
    for warning in changed.warnings:
        if warning not in ring.warnings:
            terminal.warn(warning)
    return changed


def _present(ring: samering.Ring, name: str, flag: str) -> str:
    """`remove` passes over an absent name, and a mistyped one would then seem to move nothing."""
    if name in ring.nodes:
        return name
    labelled = [node for node in ring.nodes if ring.node(node)["label"] == name]
    close = labelled or difflib.get_close_matches(name, ring.nodes, n=1)
    hint = f'; did you mean "{close[0]}"?' if close else ""
    raise InputError(f'{flag}: the ring has no node "{name}"{hint}')
