"""pymemcache's hasher over a ring that something else changes."""

from __future__ import annotations

import warnings
from collections.abc import Container
from typing import Union

from samering import Ring, RingWarning
from samering._following import Snapshot

Server = Union[tuple[str, int], str]


def server_of(address: str) -> Server | None:
    """Read an address as pymemcache reads a server: (host, port), a socket's path, or None."""
    if address.startswith(("/", "unix:/")):
        return address.removeprefix("unix:")
    host, colon, port = address.rpartition(":")
    if not colon or address.endswith("]"):
        host, port = address, "11211"
    usable = host and not {"/", " "} & set(host) and port.isdecimal() and int(port) < 65536
    return (host.strip("[]"), int(port)) if usable else None


def client_name(server: Server) -> str:
    """pymemcache's own name for a server."""
    return server if isinstance(server, str) else "{}:{}".format(*server)


def hashed_key(scheme: str, key: str | bytes) -> str | bytes:
    """The stock hasher formats its key, so under its scheme b"k" is the text "b'k'"."""
    return str(key) if scheme == "pymemcache" else key


class _Placement(Snapshot):
    """A snapshot in which the servers that one client cannot use are down."""

    def __init__(self, source: Ring, dead: frozenset[str], known: Container[str] | None) -> None:
        super().__init__(source)
        self.dead, self.known, self.scheme = dead, known, self.ring.scheme
        self.names: dict[str | None, str] = {}
        self.strangers = []
        for node in self.live:
            server = server_of(self.addresses[node])
            if server is None or (known is not None and client_name(server) not in known):
                self.strangers.append(node)
            elif client_name(server) not in dead:
                self.names[node] = client_name(server)
        if len(self.names) < len(self.live):
            self.ring.mark_down([node for node in self.live if node not in self.names])


class RingHasher:
    """Follows `source`, and never changes it.

    What a client finds dead is marked only in its own copy. Django discards clients, and one that
    is gone could not take its mark off a shared ring.
    """

    def __init__(self, source: Ring, known: frozenset[str] | None = None) -> None:
        self._source = source
        self._known = known  # The client's servers, or None if it connects to any.
        self._dead: set[str] = set()
        self._last: _Placement | None = None

    def _placement(self) -> _Placement:
        last = self._last
        if (
            last is not None
            and last.generation == self._source.generation
            and last.dead == self._dead
            and last.known is self._known
        ):
            return last
        placement = self._last = _Placement(self._source, frozenset(self._dead), self._known)
        if placement.strangers and (last is None or last.strangers != placement.strangers):
            self._warn_of(placement.strangers)
        return placement

    def _warn_of(self, strangers: list[str]) -> None:
        if self._known is None:
            cause = "are not host:port or a socket's path"
        else:
            cause = "are not among the client's servers (samering.pymemcache.client would connect)"
        message = f"the ring's nodes {strangers} {cause}, so they count as down"
        warnings.warn(message, RingWarning, stacklevel=4)

    @property
    def ring(self) -> Ring:
        """The placement in use: a copy of the ring, with the servers that are of no use down."""
        return self._placement().ring

    @property
    def nodes(self) -> list[str]:
        """The servers that are in rotation."""
        return list(dict.fromkeys(self._placement().names.values()))

    def add_node(self, node: str) -> None:
        self._dead.discard(node)
        if self._known is not None:
            self._known |= {node}

    def remove_node(self, node: str) -> None:
        self._dead.add(node)

    def get_node(self, key: str | bytes) -> str | None:
        placement = self._placement()
        return placement.names.get(placement.ring.get(hashed_key(placement.scheme, key)))

    def previous_server(self, key: str | bytes) -> Server | None:
        """The key's server before the last change, unless it still is, or is down or dead."""
        placement = self._placement()
        if placement.previous is None:
            return None
        node = placement.old_owner(hashed_key(placement.previous.scheme, key))
        server = None if node is None else server_of(placement.addresses[node])
        if server is None or client_name(server) in (self.get_node(key), *placement.dead):
            return None
        return server
