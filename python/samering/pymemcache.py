"""Any scheme as the ring of pymemcache's `HashClient`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any, ClassVar

from samering import Error, Ring, RingWarning

__all__ = ["hasher"]


class _Hasher:
    """What `HashClient` asks of a hasher. `ring` is the ring behind it."""

    _empty_ring: ClassVar[Ring]
    _records: ClassVar[dict[str, dict[str, object]]]

    def __init__(self) -> None:
        self.ring = self._empty_ring.copy()
        self._unseen = set(self._records)
        # The stock hasher formats its key, so b"k" is hashed as the text "b'k'".
        self._formats_keys = self.ring.scheme == "pymemcache"

    @property
    def nodes(self) -> list[str]:
        """The servers that are in rotation."""
        return [name for name in self.ring if not self.ring.node(name)["down"]]

    def add_node(self, node: str) -> None:
        """Add a server, or bring a dead one back to the place that it had."""
        if node in self.ring:
            self.ring.mark_up(node)
        else:
            self.ring.add({node: self._records.get(node, {})})
            self._unseen.discard(node)

    def remove_node(self, node: str) -> None:
        """Take a dead server out. It is only marked down, so no other server's keys move."""
        if self.ring.node(node)["down"]:
            raise Error(f"node {node!r} has already been removed")
        self.ring.mark_down(node)

    def get_node(self, key: str | bytes) -> str | None:
        """Return the key's server, or None when all are dead."""
        if self._unseen:
            self._warn_of_unseen()
        return self.ring.get(str(key) if self._formats_keys else key)

    def _warn_of_unseen(self) -> None:
        unseen, self._unseen = sorted(self._unseen), set()
        message = f"weights or labels name {unseen}, but the client's servers are {self.ring.nodes}"
        warnings.warn(message, RingWarning, stacklevel=3)


def hasher(
    scheme: str = "ketama",
    *,
    weights: Mapping[str, float] | None = None,
    labels: Mapping[str, str] | None = None,
    **options: Any,
) -> type[_Hasher]:
    """Return a class for `HashClient(servers, hasher=...)`.

    `weights` and `labels` go by the client's name for a server: "host:port", or a socket's
    path. `options` are those of `samering.Ring`.
    """
    records: dict[str, dict[str, object]] = {}
    for field, values in (("weight", weights), ("label", labels)):
        if values is not None and not isinstance(values, Mapping):
            raise TypeError(f"{field}s must be a mapping by node name, got {type(values).__name__}")
        for name, value in (values or {}).items():
            records.setdefault(name, {})[field] = value

    class Hasher(_Hasher):
        _empty_ring = Ring((), scheme=scheme, **options)
        _records = records

    return Hasher
