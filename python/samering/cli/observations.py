"""Reads the `key<TAB>node` lines that `identify` works from."""

from __future__ import annotations

import random
import re
from collections import Counter
from itertools import chain, takewhile

import samering
from samering.cli import formats, lines, terminal
from samering.cli.status import InputError
from samering.cli.terminal import counted, excerpt, owner_text, printable

USUAL_PORTS = (11211, 6379)

_SOURCE = lines.source_name(lines.STDIN)
_MAX_PREFIXES = 4


class Observations:
    def __init__(self, keys: list[bytes], owners: list[str]) -> None:
        self.keys = keys
        self.owners = owners
        self.loads = Counter(owners)
        # The agreement to expect of an unrelated ring that loads the nodes as the client does.
        self.chance = sum(load**2 for load in self.loads.values()) / len(owners) ** 2
        self.strangers: dict[bytes, int] = {}  # the nodes that the ring lacks, and their first line
        self._cut = {b"": keys}

    def keys_after(self, prefix: bytes) -> list[bytes]:
        if prefix not in self._cut:
            self._cut[prefix] = [key[len(prefix) :] for key in self.keys]
        return self._cut[prefix]

    def sample(self, size: int) -> Observations:
        """The same each time, and at random, since a file may go node by node."""
        if len(self.keys) <= size:
            return self
        chosen = random.Random(0).sample(range(len(self.keys)), size)
        return Observations([self.keys[i] for i in chosen], [self.owners[i] for i in chosen])

    def prefixes(self) -> list[bytes]:
        """What all keys start with, whole and up to each of its last few punctuation marks."""
        pairs = zip(min(self.keys), max(self.keys))
        shared = bytes(byte for byte, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        ends = [mark.end() for mark in re.finditer(rb"[^0-9A-Za-z\x80-\xff]", shared)]
        cuts = dict.fromkeys([*ends[-_MAX_PREFIXES:], len(shared)])
        return [shared[:end] for end in cuts if end]


def read(ring: samering.Ring) -> Observations:
    """Counts a repeated line once, since it is no new evidence."""
    names = _names(ring)
    seen: dict[tuple[bytes, str], None] = {}
    strangers: dict[bytes, int] = {}
    chunks, binary_kind, _ = formats.unpacked(lines.read_chunks(lines.STDIN), _SOURCE)
    if binary_kind:
        raise InputError(f"{_SOURCE}: it is {binary_kind}; give lines of a key, a tab and its node")
    batches = lines.line_batches(chunks, _SOURCE)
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
        elif not seen and key in names:
            raise _refusal(number, "expected the key first and then its node", line)
        elif seen or strangers or not _is_heading(key):
            strangers.setdefault(node, number)

    if not seen and strangers:
        node, number = next(iter(strangers.items()))
        example = excerpt(owner_text(ring.nodes[0]))
        raise _refusal(number, f'expected a node of the ring, such as "{example}"', node)
    if not seen:
        raise InputError(f"{_SOURCE}: no observations; give lines of a key, a tab and its node")
    keys = [key for key, _ in seen]
    lines.warn_of_padding(keys, _SOURCE)
    _warn_of_doubtful(keys)
    observations = Observations(keys, [name for _, name in seen])
    observations.strangers = strangers
    return observations


def split_port(text: str) -> tuple[str, int | None]:
    match = re.fullmatch(r"(.+):([0-9]{1,5})", text)
    return (match[1], int(match[2])) if match else (text, None)


def _names(ring: samering.Ring) -> dict[bytes, str]:
    """A client may report a node by its label or with its usual port, and `locate` escapes
    control characters."""
    portless = [name for name in ring.nodes if split_port(name)[1] is None]
    completed = {f"{name}:{port}": name for name in portless for port in USUAL_PORTS}
    labels = {ring.node(name)["label"] or name: name for name in ring.nodes}
    escaped = {printable(name): name for name in ring.nodes}
    spellings = completed | labels | escaped | {name: name for name in ring.nodes}
    return {spelling.encode(): name for spelling, name in spellings.items()}


def _warn_of_doubtful(keys: list[bytes]) -> None:
    if scattered := [key for key, nodes in Counter(keys).items() if nodes > 1]:
        terminal.warn(
            f"{_SOURCE}: {counted(len(scattered), 'key')} on more than one node, such as "
            f'"{excerpt(scattered[0])}"; no rule gives that, so some lines are stale or cut short'
        )
    if odd := next((key for key in keys if key.decode(errors="replace").encode() != key), None):
        terminal.warn(
            f'{_SOURCE}: keys such as "{excerpt(odd)}" are not UTF-8, and are hashed as they are; '
            "if the client hashes UTF-8, save the file as that"
        )


def _is_heading(key: bytes) -> bool:
    return key.strip().lower() == b"key"


def _refusal(number: int, cause: str, text: bytes) -> InputError:
    return InputError(f'{_SOURCE}, line {number}: {cause}, got "{excerpt(owner_text(text))}"')
