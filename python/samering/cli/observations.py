"""Reads the `key<TAB>node` lines that `identify` works from."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import samering
from samering.cli import lines
from samering.cli.status import InputError
from samering.cli.terminal import excerpt, printable

_SOURCE = lines.source_name(lines.STDIN)


class Observations(NamedTuple):
    keys: list[bytes]
    owners: list[str]
    strangers: dict[bytes, int]  # the nodes that the ring lacks, each with its first line


def read(ring: samering.Ring) -> Observations:
    """Counts a repeated line once, since it is no new evidence."""
    names = _names(ring)
    seen: dict[tuple[bytes, str], None] = {}
    strangers: dict[bytes, int] = {}
    batches = lines.line_batches(lines.read_chunks(lines.STDIN), _SOURCE)
    for number, line in enumerate(chain.from_iterable(batches), 1):
        key, tab, node = line.rstrip(b"\t ").rpartition(b"\t")
        if not tab and (not node or node.startswith(b"#")):
            continue
        if not tab:
            raise _refusal(number, "expected a key, a tab and a node", line)
        if b"\t" in key and key.rpartition(b"\t")[2] in names:
            raise _refusal(number, "expected one node after the key", line)
        name = names.get(node) or names.get(node.decode(errors="replace").strip().encode())
        if name is not None:
            seen[key, name] = None
        elif seen or strangers or not _is_heading(key):
            strangers.setdefault(node, number)

    if not seen and strangers:
        node, number = next(iter(strangers.items()))
        example = excerpt(ring.nodes[0])
        raise _refusal(number, f'expected a node of the ring, such as "{example}"', node)
    if not seen:
        raise InputError(f"{_SOURCE}: no observations; give lines of a key, a tab and its node")
    keys = [key for key, _ in seen]
    lines.warn_of_padding(keys, _SOURCE)
    return Observations(keys, [name for _, name in seen], strangers)


def _names(ring: samering.Ring) -> dict[bytes, str]:
    """A client may report a node by its label, and `locate` escapes control characters."""
    labels = {ring.node(name)["label"] or name: name for name in ring.nodes}
    escaped = {printable(name): name for name in ring.nodes}
    spellings = labels | escaped | {name: name for name in ring.nodes}
    return {spelling.encode(): name for spelling, name in spellings.items()}


def _is_heading(key: bytes) -> bool:
    return key.strip().lower() == b"key"


def _refusal(number: int, cause: str, text: bytes) -> InputError:
    return InputError(f'{_SOURCE}, line {number}: {cause}, got "{excerpt(text)}"')
