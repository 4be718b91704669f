"""Changes that `diff` can try on a ring, with no second file."""

from __future__ import annotations

import argparse
import difflib
import re

import samering
from samering.cli import rings, terminal
from samering.cli.status import InputError
from samering.cli.terminal import owner_text

_DERIVED = ("weight", "weight_given", "percent")
_MOST_HINTS = 3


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
            changed.add(_node(line, ring))
        for name in args.down:
            changed.mark_down(_present(changed, name, "--down"))
    for warning in changed.warnings:
        if warning not in ring.warnings:
            terminal.warn(warning)
    if args.down:
        terminal.warn(
            "--down shows where samering sends a dead node's keys; your client may fail them or "
            'send them elsewhere (see "When a node dies" in docs/matching.md)'
        )
    return changed


def _node(line: str, ring: samering.Ring) -> list[dict[str, object]]:
    """Only the fields that the line gives, so that a node which is there keeps its others."""
    try:
        parsed = samering.loads(f"{line}\n", **ring.options)
    except samering.Error as error:
        raise InputError(f"--add: {str(error).removeprefix('line 1: ')}") from None
    if len(parsed) != 1:
        raise InputError(f'--add: expected one node, as in a ring file, got "{owner_text(line)}"')
    [new] = parsed.nodes
    if new not in ring and (meant := _in_full(ring, new)):
        terminal.warn(f'--add: "{owner_text(new)}" is a new node{_hint(meant)}')
    record = parsed.node(new)
    fields = {name: value for name, value in record.items() if value and name not in _DERIVED}
    # A record always has a weight. If the line gave none, the node is the same without it.
    if samering.Ring([fields], **ring.options).dump() != parsed.dump():
        fields["weight"] = record["weight"]
    return [fields]


def _present(ring: samering.Ring, name: str, flag: str) -> str:
    """`remove` passes over an absent name, and a mistyped one would then seem to move nothing."""
    if name in ring.nodes:
        return name
    labelled = [node for node in ring.nodes if ring.node(node)["label"] == name]
    close = labelled or _in_full(ring, name) or difflib.get_close_matches(name, ring.nodes, n=1)
    raise InputError(f'{flag}: the ring has no node "{owner_text(name)}"{_hint(close)}')


def _in_full(ring: samering.Ring, name: str) -> list[str]:
    """The nodes that are called so, but for a port, a shard or the rest of a URL."""
    pattern = re.compile(rf"(\w+://)?{re.escape(name)}([:/ ].*)?")
    return list(filter(pattern.fullmatch, ring.nodes))


def _hint(names: list[str]) -> str:
    choices = " or ".join(f'"{owner_text(name)}"' for name in names[:_MOST_HINTS])
    return f"; did you mean {choices}?" if names else ""
