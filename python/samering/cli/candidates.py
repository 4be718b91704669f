"""The ways in which a client might place keys on the nodes of a ring file."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

import samering
from samering import _native
from samering.cli import rings
from samering.cli.arguments import Options

# How `dump` writes a setting. It quotes any name that could be taken for one.
_SETTING = re.compile(r"^(\w+) = (.*)\n", re.MULTILINE)

_HASH_TAGS = ("{}", "[]", "()", "<>", "$$", "::", "||", "##", "%%", "@@", "//")
_DIGESTS = ("sha1", "sha256", "sha512")

# The 3 of hash_ring, and all the words of an MD5, a SHA-1 and a SHA-256.
_POINTS_PER_HASH = (3, 4, 5, 8)
_MAX_PORTS = 4


class Candidate(NamedTuple):
    options: Options
    ignored: tuple[str, ...]  # the fields of the file's nodes that the client does not use

    def complexity(self) -> int:
        return len(self.options) + len(self.ignored)


def load_nodes(file: rings.RingFile, pool: str | None) -> samering.Ring:
    """Loads the file under any scheme that takes it, since its own is only a guess."""
    try:
        return file.load({}, pool)
    except samering.Error:
        for scheme in samering.schemes():
            with suppress(samering.Error):
                return file.load({"scheme": scheme}, pool)
        raise


def setting_lines(ring: samering.Ring) -> list[str]:
    return [match.group().rstrip("\n") for match in _SETTING.finditer(ring.dump())]


class Search:
    """Lists the candidates for a ring's nodes, and builds them."""

    def __init__(self, ring: samering.Ring) -> None:
        dump = ring.dump()
        # Only the dump tells a weight as it was given from the weight that a scheme counts.
        self._node_lines = _SETTING.sub("", dump)
        self._nodes = [ring.node(name) for name in ring.nodes]
        self._file_options = {
            name: ast.literal_eval(value) if value.startswith('"') else value
            for name, value in _SETTING.findall(dump)
        }

    def build(self, candidate: Candidate) -> samering.Ring:
        with rings.python_warnings_off():
            if not candidate.ignored:
                return samering.loads(self._node_lines, **candidate.options)
            dropped = {"percent", *candidate.ignored}
            nodes = [{k: v for k, v in node.items() if k not in dropped} for node in self._nodes]
            return samering.Ring(nodes, **candidate.options)

    def candidates(self, keys: list[bytes], fixed: Options) -> Iterator[Candidate]:
        """Every combination worth trying. The core refuses those that make no sense."""
        guesses: dict[str, list[object]] = {
            "hash_tag": [*self._tags_in(keys)],
            "default_port": [*self._ports()],
            "points_per_hash": [*_POINTS_PER_HASH],
        }
        for option, value in self._file_options.items():
            if option != "hash_tag":
                guesses.setdefault(option, []).append(int(value) if value.isdecimal() else value)

        for facts in _native.scheme_facts():
            takes_fixed = fixed.keys() <= {"scheme", *facts["options"]}
            if not takes_fixed or fixed.get("scheme", facts["name"]) != facts["name"]:
                continue
            choices: dict[str, list[object]] = {"scheme": [facts["name"]]}
            for option in facts["options"]:
                choices[option] = [None, *guesses.get(option, [])]
            if "hash" in choices:
                choices["hash"] += [*facts["hashes"][1:], *_DIGESTS * facts["takes_any_digest"]]
            choices |= {option: [value] for option, value in fixed.items()}
            for values in product(*map(dict.fromkeys, choices.values())):
                options = {name: v for name, v in zip(choices, values) if v is not None}
                yield from (Candidate(options, ignored) for ignored in self._ignorable())

    def _ignorable(self) -> Iterator[tuple[str, ...]]:
        fields = ["weight"]
        fields += ["vnodes"] * any(node["vnodes"] is not None for node in self._nodes)
        fields += ["label"] * any(node["label"] is not None for node in self._nodes)
        for size in range(len(fields) + 1):
            yield from combinations(fields, size)

    def _ports(self) -> list[int]:
        texts = (node["label"] or node["name"] for node in self._nodes)
        found = (re.search(r":([0-9]{1,5})$", text) for text in texts)
        ports = dict.fromkeys(int(match.group(1)) for match in found if match)
        # Where every node has its own port, the default is a well-known one or the lowest.
        return sorted(ports, key=lambda port: (port not in (11211, 6379), port))[:_MAX_PORTS]

    def _tags_in(self, keys: list[bytes]) -> Iterator[str]:
        """The tags that change what is hashed of some key."""
        plain = list(map(samering.Ring("node").position, keys))
        for tag in dict.fromkeys([*_HASH_TAGS, self._file_options.get("hash_tag", "{}")]):
            with suppress(samering.Error):
                if plain != list(map(samering.Ring("node", hash_tag=tag).position, keys)):
                    yield tag
