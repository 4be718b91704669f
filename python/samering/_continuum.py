"""The rings behind `samering.uhashring.HashRing`. Each is one state, replaced at a change.

The core answers look-ups wherever it can. But uhashring also shows its points, in 128 bits,
and takes hash functions whose results have any size or sign. Positions in the core have at
most 64 bits, so those are served from a table that is built here when first needed.
"""

from __future__ import annotations

import hashlib
import operator
import struct
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain
from typing import Any

from samering import Error, Ring

Confs = Mapping[Any, Mapping[str, Any]]


def _md5(key: object) -> bytes:
    return hashlib.md5(str(key).encode(), usedforsecurity=False).digest()


def md5_position(key: object) -> int:
    return int.from_bytes(_md5(key), "big")


class Continuum(ABC):
    """uhashring's names may be any hashable objects; the core knows them by their text."""

    core: Ring | None = None
    key_of: Callable[[Any], Any] = str

    def __init__(self, names: Iterable[Hashable]) -> None:
        self.names: dict[str | None, Any] = {}
        for name in names:
            if self.names.setdefault(f"{name}", name) != name:
                raise Error(f"nodes {self.names[f'{name}']!r} and {name!r} hash the same text")

    @abstractmethod
    def updated(self, confs: Confs, touched: Confs) -> Continuum:
        """The next state: the nodes of `confs`, of which `touched` were added or changed."""

    def renewed(self, confs: Confs, touched: Confs) -> Continuum:
        """The next state under uhashring 2.5, where a touched node first gives up its points."""
        return self.updated(confs, touched)

    def would_renew_otherwise(self, updated: Any, touched: Confs) -> bool:
        """Tell whether `renewed` would differ from this result of `updated`."""
        return False

    @abstractmethod
    def hashi(self, key: Any) -> Any:
        """Return the key's position."""

    @abstractmethod
    def points(self, name: Any) -> list[Any]:
        """Return a node's positions, those that it loses to another included."""

    @cached_property
    def _table(self) -> tuple[dict[Any, Any], Counter[Any], list[Any]]:
        points = {name: self.points(name) for name in self.names.values()}
        owners = {point: name for name, own in points.items() for point in own}
        counts = Counter({name: len(own) for name, own in points.items() if own})
        return owners, counts, sorted(chain.from_iterable(points.values()))

    @cached_property
    def owners(self) -> dict[Any, Any]:
        return self._table[0]

    @property
    def distribution(self) -> Counter[Any]:
        return self._table[1]

    @cached_property
    def positions(self) -> list[Any]:
        return self._table[2]

    def index(self, key: Any) -> int | None:
        """Return the index in `positions` of the key's point."""
        if not self.positions:
            return None
        return bisect_right(self.positions, self.hashi(key)) % len(self.positions)

    def owner(self, key: Any) -> Any:
        if self.core is not None:
            return self.names.get(self.core.get(self.key_of(key)))
        index = self.index(key)
        return None if index is None else self.owners[self.positions[index]]

    def walk(self, key: Any) -> Iterator[Any]:
        """Yield the owner of every point, from the key's."""
        start = self.index(key) or 0
        for index in range(start - len(self.positions), start):
            yield self.owners[self.positions[index]]

    def distinct(self, key: Any, count: int | None) -> Iterator[Any]:
        if self.core is not None:
            yield from (self.names[name] for name in self.core.replicas(self.key_of(key), count))
            return
        seen = set()
        for name in self.walk(key):
            if name not in seen:
                seen.add(name)
                yield name
                if len(seen) in (count, len(self.names)):
                    return


def _whole(name: Hashable, conf: Mapping[str, Any], field: str) -> int:
    try:
        value = operator.index(conf[field])
    except TypeError:
        raise TypeError(f"node {name!r}: {field} must be an integer, got {conf[field]!r}") from None
    if value < 0:
        raise Error(f"node {name!r}: {field} must not be negative, got {value}")
    return value


def _wanted_counts(confs: Confs) -> dict[Hashable, int]:
    return {
        name: _whole(name, conf, "vnodes") * _whole(name, conf, "weight")
        for name, conf in confs.items()
    }


def _counted_record(name: Hashable, count: int) -> dict[str, object]:
    # The label says that the name is meant, however it looks: uhashring hashes just that text.
    return {
        "name": f"{name}",
        "label": f"{name}",
        **({"vnodes": count} if count else {"weight": 0}),
    }


class DefaultContinuum(Continuum):
    """uhashring's default: vnodes * weight points a node, from MD5."""

    def __init__(self, counts: dict[Hashable, int], core: Ring | None) -> None:
        super().__init__(counts)
        self.counts = counts
        self.core = core

    def updated(self, confs: Confs, touched: Confs) -> Continuum:
        counts = {name: self.counts.get(name, 0) for name in confs}
        for name, wanted in _wanted_counts(touched).items():
            # uhashring 2.4 takes no points back when a weight falls, and its users' keys stay.
            counts[name] = max(counts[name], wanted)
        return self._with_counts(counts)

    def renewed(self, confs: Confs, touched: Confs) -> Continuum:
        counts = {name: self.counts.get(name, 0) for name in confs}
        return self._with_counts({**counts, **_wanted_counts(touched)})

    def would_renew_otherwise(self, updated: Any, touched: Confs) -> bool:
        return any(updated.counts[name] != count for name, count in _wanted_counts(touched).items())

    def _with_counts(self, counts: dict[Hashable, int]) -> DefaultContinuum:
        core = Ring(scheme="uhashring") if self.core is None else self.core.copy()
        core.remove([f"{name}" for name in self.counts if name not in counts])
        changed = [name for name, count in counts.items() if count != self.counts.get(name)]
        core.add([{"weight": 1, **_counted_record(name, counts[name])} for name in changed])
        return DefaultContinuum(counts, core)

    def hashi(self, key: Any) -> Any:
        return md5_position(key)

    def points(self, name: Any) -> list[Any]:
        return [md5_position(f"{name}-{j}") for j in range(self.counts[name])]

    @cached_property
    def positions(self) -> list[Any]:
        return sorted(self.owners)


class FunctionContinuum(DefaultContinuum):
    """The same points from the user's function, which is given keys just as they are."""

    def __init__(self, function: Callable[[Any], Any], hashed: dict[Hashable, list[Any]]) -> None:
        super().__init__({name: len(points) for name, points in hashed.items()}, None)
        self.function = function
        self.hashed = hashed

    def _with_counts(self, counts: dict[Hashable, int]) -> FunctionContinuum:
        hashed = {}
        for name, count in counts.items():
            known = self.hashed.get(name, [])[:count]
            hashed[name] = known + [self.function(f"{name}-{j}") for j in range(len(known), count)]
        return FunctionContinuum(self.function, hashed)

    def _renewed_owners(self, after: Any, touched: Confs) -> dict[Any, Any]:
        """A function's points may collide, and then history decides. Under 2.5 a shared point
        goes to the node that was touched last, and does not return to the other."""
        untouched = after.hashed.keys() - touched.keys()
        owners = {point: name for point, name in self.owners.items() if name in untouched}
        for name in touched:
            owners.update(dict.fromkeys(after.hashed[name], name))
        return owners

    def renewed(self, confs: Confs, touched: Confs) -> Continuum:
        after = super().renewed(confs, touched)
        after.owners = self._renewed_owners(after, touched)
        return after

    def would_renew_otherwise(self, updated: Any, touched: Confs) -> bool:
        return super().would_renew_otherwise(updated, touched) or (
            self._renewed_owners(updated, touched) != updated.owners
        )

    def hashi(self, key: Any) -> Any:
        return self.function(key)

    def points(self, name: Any) -> list[Any]:
        return self.hashed[name]


class KetamaContinuum(Continuum):
    """`hash_fn="ketama"`, with `words` points from each digest."""

    def __init__(self, words: int, confs: Confs) -> None:
        if not 1 <= operator.index(words) <= 4:
            raise Error(f"replicas must be from 1 to 4, got {words}")
        super().__init__(confs)
        self.words = words
        self.sizes = {
            name: (_whole(name, conf, "vnodes"), _whole(name, conf, "weight"))
            for name, conf in confs.items()
        }
        self.total_weight = sum(weight for _, weight in self.sizes.values())
        # The core's scheme has four points a digest, and no node with 0 vnodes.
        if words == 4 and all(vnodes for vnodes, _ in self.sizes.values()):
            records = [
                {"name": f"{name}", "label": f"{name}", "vnodes": vnodes, "weight": weight}
                for name, (vnodes, weight) in self.sizes.items()
            ]
            self.core = Ring(records, scheme="uhashring-ketama")

    def updated(self, confs: Confs, touched: Confs) -> Continuum:
        return KetamaContinuum(self.words, confs)

    def hashi(self, key: Any, replica: int = 0) -> Any:
        return struct.unpack("<4I", _md5(key))[replica]

    def points(self, name: Any) -> list[Any]:
        vnodes, weight = self.sizes[name]
        digests = weight and vnodes * len(self.sizes) * weight // self.total_weight
        words = struct.Struct(f"<{self.words}I")
        return [word for j in range(digests) for word in words.unpack_from(_md5(f"{name}-{j}"))]


def _bytes_or_text(key: object) -> object:
    return key if isinstance(key, (bytes, bytearray, memoryview)) else str(key)


class SchemeContinuum(Continuum):
    """Any of samering's schemes, with every answer from the core."""

    core: Ring

    def __init__(self, core: Ring, vnodes: int | None, names: Iterable[Hashable]) -> None:
        super().__init__(names)
        self.core = core
        self.vnodes = vnodes
        if not core.scheme.startswith("uhashring"):
            self.key_of = _bytes_or_text

    def updated(self, confs: Confs, touched: Confs) -> Continuum:
        records = [
            {
                "name": f"{name}",
                "weight": None if conf["weight"] == 1 else conf["weight"],
                "vnodes": None if conf["vnodes"] == self.vnodes else conf["vnodes"],
            }
            for name, conf in confs.items()
        ]
        return SchemeContinuum(self.core.copy().replace(records), self.vnodes, confs)

    def hashi(self, key: Any) -> Any:
        return self.core.position(self.key_of(key))

    def points(self, name: Any) -> list[Any]:
        return self.core.points(f"{name}")

    @cached_property
    def owners(self) -> dict[Any, Any]:
        # Of two nodes on one point, the winner comes first in the walk.
        return {point: self.names[name] for point, name in reversed(list(self.core.tokens()))}

    def index(self, key: Any) -> int | None:
        token = self.core.token(self.key_of(key))
        return None if token is None else bisect_left(self.positions, token[0])

    def walk(self, key: Any) -> Iterator[Any]:
        return (self.names[name] for _, name in self.core.tokens(self.hashi(key)))
