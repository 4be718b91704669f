"""What the adapters that follow a ring have in common."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import samering
from samering import Error, Ring

_watched: dict[object, Ring] = {}


class Snapshot:
    """A changing ring at one moment, so that an adapter's servers and its look-ups agree."""

    def __init__(self, source: Ring) -> None:
        # Read first: a change after this line only makes the snapshot count as outdated.
        self.generation = source.generation
        self.ring = source.copy()
        self.previous = source.previous
        self.live = [name for name in self.ring if not self.ring.node(name)["down"]]

    def held(self) -> set[str]:
        """The nodes whose connections may still be needed."""
        return {*self.ring, *(self.previous or ())}


def ring_at(location: object, options: Mapping[str, Any]) -> Ring:
    """The ring that a `LOCATION` in Django's settings stands for: itself, or a watched file.

    Django makes a backend for every thread, and under ASGI for every request. They must share
    one ring, or each would read the file and none would know the last good one.
    """
    if isinstance(location, Ring):
        if options:
            raise Error("RING_OPTIONS cannot go with a ready ring: give them where it is made")
        return location
    if not isinstance(location, (str, os.PathLike)):
        kind = type(location).__name__
        raise TypeError(f"LOCATION must be a ring file's path or a samering.Ring, got {kind}")
    key = (os.fspath(location), frozenset(options.items()))
    if key not in _watched:
        _watched.setdefault(key, samering.watch(location, **options))
    return _watched[key]
