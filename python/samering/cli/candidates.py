"""A guess at how a client places keys, and the ring that it makes of a ring file's nodes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product
from typing import Any, NamedTuple

import samering
from samering import _native
from samering.cli import rings
from samering.cli.arguments import Options
from samering.cli.observations import Observations

Record = dict[str, Any]

SCHEMES = {facts["name"]: facts for facts in _native.scheme_facts()}
TAG_OPTIONS = ("hash_tag", "tag_rule")

_FIRST_RELEASE = list(SCHEMES)[: list(SCHEMES).index("balanced") + 1]
_TOO_MANY_TO_MISS = 10
_PLACING_FIELDS = ("weight", "vnodes", "label", "id", "slots")


class Candidate(NamedTuple):
    options: Options
    ignored: tuple[str, ...] = ()  # the fields of the file's nodes that the client does not use
    labels: tuple[str, ...] = ()  # what it hashes for each node, if not what the file has
    order: tuple[str, ...] = ()  # its order of the nodes, if not the file's
    prefix: bytes = b""  # the start of every observed key, which it does not hash
    down: tuple[str, ...] = ()  # the nodes that it passes over
    absent: tuple[str, ...] = ()  # the nodes that it does not have

    @property
    def scheme(self) -> str:
        return str(self.options["scheme"])

    @property
    def is_stated(self) -> bool:
        """Whether it spells out a rule, and so names no client. `jump` is a name too."""
        return self.scheme in ("circle", "modulo")

    @property
    def is_of_first_release(self) -> bool:
        if self.scheme == "libmemcached-unweighted":
            return "hash" not in self.options
        return self.scheme in _FIRST_RELEASE

    def complexity(self) -> int:
        changes = sum(map(bool, (self.labels, self.order, self.prefix, self.down)))
        # Where both fit, marking a node down is the smaller change.
        return len(self.options) + len(self.ignored) + changes + 2 * bool(self.absent)

    def changed(self, options: Options) -> Candidate:
        """None removes an option."""
        merged = self.options | options
        return self._replace(options={k: v for k, v in merged.items() if v is not None})

    def tag(self) -> Options:
        """The hash tag in force, which may be the scheme's own."""
        options = SCHEMES[self.scheme]["defaults"] | self.options
        if options["hash_tag"] is None:
            return {}
        own_rule = options["tag_rule"] if SCHEMES[self.scheme]["defaults"]["hash_tag"] else None
        rule = self.options.get("tag_rule") or own_rule or "first"
        return {"hash_tag": options["hash_tag"], "tag_rule": rule}


def load_nodes(file: rings.RingFile, pool: str | None) -> samering.Ring:
    """Loads the file under any scheme that takes it, since its own is only a guess."""
    try:
        return file.load({}, pool)
    except samering.Error:
        for scheme in samering.schemes():
            with suppress(samering.Error):
                return file.load({"scheme": scheme}, pool)
        raise


def ring_of(nodes: Any, options: Options) -> samering.Ring:
    with rings.python_warnings_off():
        return samering.Ring(nodes, **options)


def hashed_parts(keys: list[bytes], tag: Options) -> list[int]:
    """Numbers that are equal where a tag leaves the same part of two keys to be hashed."""
    return list(map(ring_of("node", {"scheme": "circle", "hash": "xxh3", **tag}).position, keys))


class Fleet:
    """A ring file's nodes and options, as it gave them."""

    def __init__(self, ring: samering.Ring) -> None:
        self.scheme = ring.scheme
        self.options: Options = {**ring.options}
        self.nodes = _as_given(ring)
        self.names = ring.nodes

    def build(self, candidate: Candidate) -> samering.Ring:
        return ring_of(self.records(candidate), candidate.options)

    def try_build(self, candidate: Candidate) -> samering.Ring | None:
        try:
            return self.build(candidate)
        except samering.Error:
            return None

    def records(self, candidate: Candidate) -> list[Record]:
        nodes = list(map(dict.copy, self.nodes))
        for node, field in product(nodes, candidate.ignored):
            node.pop(field, None)
        for node, label in zip(nodes, candidate.labels):
            node["label"] = label
        by_name = dict(zip(self.names, nodes))
        for name in candidate.down:
            by_name[name]["down"] = True
        absent = set(candidate.absent)
        return [by_name[name] for name in candidate.order or self.names if name not in absent]

    def idle(self, seen: Observations) -> tuple[str, ...]:
        """The live nodes that hold no observed key, though their weight calls for many."""
        live = {node["name"]: node.get("weight", 1) for node in self.nodes if not node["down"]}
        total = sum(live.values()) or 1
        return tuple(
            name
            for name, weight in live.items()
            if name not in seen.loads and len(seen.keys) * weight / total >= _TOO_MANY_TO_MISS
        )

    def has(self, field: str) -> bool:
        return any(field in node for node in self.nodes)

    def weights(self) -> list[float]:
        return [node.get("weight", 1) for node in self.nodes]

    def texts(self) -> list[str]:
        return [node.get("label") or node["name"] for node in self.nodes]

    def ignorable(self) -> Iterator[tuple[str, ...]]:
        fields = list(filter(self.has, _PLACING_FIELDS))
        for size in range(len(fields) + 1):
            yield from combinations(fields, size)


def _as_given(ring: samering.Ring) -> list[Record]:
    # A record has the weight that its scheme counts. hash_ring counts any as it was given, and
    # spymemcached tells a weight of 1 from none.
    literal, telling = (ring_of(ring, {"scheme": name}) for name in ("hash_ring", "spymemcached"))
    nodes = []
    for name in ring.nodes:
        node: Record = {k: v for k, v in ring.node(name).items() if v is not None}
        for derived in "weight", "percent", "weight_given":
            node.pop(derived, None)
        weight = literal.node(name)["weight"]
        if weight != 1 or "weight_given" in telling.node(name):
            node["weight"] = weight
        nodes.append(node)
    return nodes
