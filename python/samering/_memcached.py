"""pymemcache's `HashClient`, with a ring as its only list of servers."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any

from pymemcache.client.base import PooledClient
from pymemcache.client.hash import HashClient

from samering import Error, Ring
from samering._following import Snapshot
from samering._ring_hasher import RingHasher, Server, client_name, server_of


class _Connections(dict[str, Any]):
    """The live servers' connections. A request that a change overtakes still finds its own."""

    def __init__(self, find: Callable[[Server], Any], servers: dict[str, Server]) -> None:
        super().__init__({name: find(server) for name, server in servers.items()})
        self._find = find

    def __missing__(self, name: str) -> Any:
        host, _, port = name.rpartition(":")
        return self._find(name if name.startswith("/") else (host, int(port)))


class RingClient(HashClient):  # type: ignore[misc]
    """See `samering.pymemcache.client`."""

    def __init__(self, ring: Ring, **settings: Any) -> None:
        if not isinstance(ring, Ring):
            raise TypeError(f"expected a samering.Ring, got {type(ring).__name__}")
        if not all(hasattr(HashClient, name) for name in ("_make_client_key", "_retry_dead")):
            raise Error("samering does not know this pymemcache: its client needs 3.5 or 4")
        super().__init__([], hasher=lambda: RingHasher(ring), **settings)
        self.ring = ring
        self._opened: dict[Server, Any] = {}
        self._leaving: list[Any] = []
        self._snapshot: Snapshot | None = None
        self._housekeeper = threading.Lock()
        self._follow()

    @property
    def fingerprint(self) -> str:
        """The fingerprint of the placement in use, with the servers given up on as down."""
        return str(self.hasher.ring.fingerprint)

    def previous_server(self, key: str | bytes) -> Any:
        """The connection to the key's owner before the last change, if that is another, and up."""
        self._follow()
        server = self.hasher.previous_server(key)
        return None if server is None else self._connection(server)

    def _connection(self, server: Server) -> Any:
        connection = self._opened.get(server)
        if connection is not None:
            return connection
        if self.use_pooling:
            connection = PooledClient(server, **self.default_kwargs)
            connection.client_class = self.client_class
        else:
            connection = self.client_class(server, **self.default_kwargs)
        return self._opened.setdefault(server, connection)

    def _follow(self) -> None:
        outdated = self._snapshot is None or self._snapshot.generation != self.ring.generation
        # No request waits for this, since `clients` finds any server that the hasher names.
        if (outdated or self._leaving) and self._housekeeper.acquire(blocking=False):
            try:
                if outdated:
                    self._take_servers(Snapshot(self.ring))
                self._leaving = [one for one in self._leaving if not _close_if_idle(one)]
            finally:
                self._housekeeper.release()

    def _take_servers(self, snapshot: Snapshot) -> None:
        live = filter(None, (server_of(snapshot.addresses[node]) for node in snapshot.live))
        self.clients = _Connections(self._connection, {client_name(one): one for one in live})
        held = set(map(server_of, snapshot.addresses.values()))
        for server in list(self._opened):
            if server not in held:
                self._leaving.append(self._opened.pop(server))
                self._failed_clients.pop(server, None)
        self._snapshot = snapshot

    def _get_client(self, key: Any) -> Any:
        self._follow()
        return super()._get_client(key)

    def add_server(self, server: Any, port: int | None = None) -> None:
        """pymemcache's call to try a dead server again. Servers join through the ring."""
        if server not in self._dead_clients:
            raise Error(f"this client's servers are those of its ring: add {server!r} to that")
        self.hasher.add_node(client_name(server))

    def remove_server(self, server: Any, port: int | None = None) -> None:
        """pymemcache's call to give up on a server for a while. Servers leave through the ring."""
        if server not in self._failed_clients and server not in self._dead_clients:
            raise Error(f"this client's servers are those of its ring: remove {server!r} from that")
        self._dead_clients[server] = time.time()
        self._failed_clients.pop(server, None)
        self.hasher.remove_node(client_name(server))

    def flush_all(self, *args: Any, **kwargs: Any) -> None:
        self._follow()
        super().flush_all(*args, **kwargs)

    def close(self) -> None:
        for connection in (*self._opened.values(), *self._leaving):
            connection.close()

    disconnect_all = close


def _close_if_idle(connection: Any) -> bool:
    """Closing a pool would also cut off the requests that other threads have under way."""
    if isinstance(connection, PooledClient) and connection.client_pool.used:
        return False
    connection.close()
    return True
