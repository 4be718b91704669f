"""django-redis's `ShardClient`, on a ring that it follows."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any
from weakref import WeakSet

from django_redis import client as stock
from django_redis.exceptions import ConnectionInterrupted
from redis.exceptions import ConnectionError as RedisConnectionError

from samering import Error, Ring
from samering._following import Snapshot, ring_at

__all__ = ["ShardClient"]

# The pools that each ring's clients have used, by the ring's id and then by URL. django-redis
# keeps a pool for the life of the process, and under ASGI no one client sees a server leave.
# A URL can have several, as threads that first connect at the same moment each make one.
_pools: dict[int, dict[str, WeakSet[Any]]] = {}


@cache
def _ring_of_urls(urls: tuple[str, ...], options: frozenset[tuple[str, Any]]) -> Ring:
    settings: dict[str, Any] = {"scheme": "django-redis", **dict(options)}
    return Ring(list(dict.fromkeys(urls)), **settings)


def _ring_at(location: object, options: Mapping[str, Any]) -> Ring:
    if isinstance(location, str) and "://" in location:
        location = location.split(",")
    if isinstance(location, (list, tuple)):
        are_urls = [isinstance(entry, str) and "://" in entry for entry in location]
        if location and all(are_urls):
            return _ring_of_urls(tuple(location), frozenset(options.items()))
        if len(location) != 1:
            raise Error("a list in LOCATION must hold only Redis URLs, or one ring file's path")
    return ring_at(location, options)


def _url_of(address: str) -> str:
    if address.startswith("/"):
        return f"unix://{address}"
    return address if "://" in address else f"redis://{address}"


class ShardClient(stock.ShardClient):  # type: ignore[misc]
    """For `CLIENT_CLASS`. `LOCATION` is a ring file's path, a `samering.Ring`, or the usual URLs.

    The option `RING_OPTIONS` goes to `samering.watch`, or with URLs to `samering.Ring`.
    """

    def __init__(self, server: object, params: dict[str, Any], backend: Any) -> None:
        if not all(hasattr(stock.ShardClient, name) for name in ("get_server", "get_server_name")):
            raise Error("samering does not know this django-redis, only 5 to 7")
        self.ring = _ring_at(server, params.get("OPTIONS", {}).get("RING_OPTIONS", {}))
        # Passes over the stock class, which builds a ring of its own and demands a server.
        super(stock.ShardClient, self).__init__(["the ring's"], params, backend)
        self._connections: dict[str, Any] = {}
        self._snapshot: Snapshot | None = None

    @property
    def fingerprint(self) -> str:
        """The fingerprint of the placement in use."""
        return self._follow().ring.fingerprint

    def get_server_name(self, key: object) -> str | None:
        return self._follow().ring.get(str(key))

    def get_server(self, key: object) -> Any:
        node = self.get_server_name(key)
        if node is None:
            # In this form IGNORE_EXCEPTIONS covers it, as it does any server that is out of reach.
            cause = RedisConnectionError("the ring has no live node")
            raise ConnectionInterrupted(connection=None) from cause
        return self._connection(self._follow().addresses.get(node, node))

    def previous_server(self, key: object) -> Any:
        """The Redis client of the key's owner before the last change, if another, and up."""
        snapshot = self._follow()
        owners = snapshot.old_owner(str(key)), snapshot.ring.get(str(key))
        old, new = (node and snapshot.addresses[node] for node in owners)
        return self._connection(old) if old and old != new else None

    @property
    def _serverdict(self) -> dict[str, Any]:
        """What the stock class walks for `keys`, `delete_pattern` and `clear`."""
        snapshot = self._follow()
        addresses = [snapshot.addresses[node] for node in snapshot.live]
        return {_url_of(address): self._connection(address) for address in addresses}

    def _connection(self, address: str) -> Any:
        connection = self._connections.get(address)
        if connection is None:
            url = _url_of(address)
            connection = self._connections[address] = self.connection_factory.connect(url)
            pools = _pools.setdefault(id(self.ring), {})
            pools.setdefault(url, WeakSet()).add(connection.connection_pool)
        return connection

    def _follow(self) -> Snapshot:
        snapshot = self._snapshot
        if snapshot is None or snapshot.generation != self.ring.generation:
            snapshot = self._snapshot = Snapshot(self.ring)
            self._connections = {}
            self._close_all_but(set(map(_url_of, snapshot.addresses.values())))
        return snapshot

    def _close_all_but(self, urls: set[str]) -> None:
        pools = _pools.get(id(self.ring), {})
        for url in set(pools) - urls:
            leaving = list(pools.pop(url, ()))
            getattr(self.connection_factory, "_pools", {}).pop(url, None)
            for pool in leaving:
                # Requests under way keep their connections. Those close when the pool is
                # collected, as do all of a kind of pool that cannot spare them.
                with suppress(TypeError):
                    pool.disconnect(inuse_connections=False)
