"""What the adapters that follow a ring have in common."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

import samering
from samering import Error, Ring
from samering._addresses import address_of

_watched: dict[object, Ring] = {}


class Snapshot:
    """A changing ring at one moment, so that an adapter's servers and its look-ups agree."""

    def __init__(self, source: Ring) -> None:
        # Read first: a change after this line only makes the snapshot count as outdated.
        self.generation = source.generation
        self.ring = source.copy()
        self.previous = source.previous
        self._down = {name for name in self.ring if self.ring.node(name)["down"]}
        self.live = [name for name in self.ring if name not in self._down]
        # Of all the nodes whose connections may still be needed.
        self.addresses = {
            name: address_of(name, ring.node(name)["label"], ring.scheme)
            for ring in filter(None, (self.previous, self.ring))
            for name in ring
        }

    def old_owner(self, key: str | bytes) -> str | None:
        """The key's node before the last change, unless that is down now and would not answer."""
        node = None if self.previous is None else self.previous.get(key)
        return None if node in self._down else node


def ring_at(location: object, options: Mapping[str, Any]) -> Ring:
    """The ring that a `LOCATION` in Django's settings stands for: itself, or a watched file.

    Django makes a backend for every thread, and under ASGI for every request. They must share
    one ring, or each would read the file and none would know the last good one.
    """
    if isinstance(location, (list, tuple)) and len(location) == 1:
        location = location[0]
    if isinstance(location, Ring):
        if options:
            raise Error("RING_OPTIONS cannot go with a ready ring: give them where it is made")
        return location
    if not isinstance(location, (str, os.PathLike)):
        kind = type(location).__name__
        raise TypeError(f"LOCATION must be one ring file's path or a samering.Ring, got {kind}")
    key = (os.fspath(location), frozenset(options.items()))
    if key not in _watched:
        if re.search(r":\d+$|^unix:", os.fsdecode(location)) and not os.path.exists(location):
            raise Error("LOCATION must be a ring file's path; list these servers in such a file")
        _watched.setdefault(key, samering.watch(location, **options))
    return _watched[key]
