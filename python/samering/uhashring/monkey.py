"""Makes python-memcached place keys as it does under `uhashring.monkey`."""

from __future__ import annotations

import warnings
from importlib import import_module
from typing import Any

from samering import Error, RingWarning
from samering.uhashring import HashRing

__all__ = ["patch_memcache"]


def _ring_of(servers: list[Any]) -> HashRing:
    confs: dict[str, dict[str, Any]] = {}
    for server in servers:
        # uhashring names a server by its host alone. A socket has only its path.
        host, port = getattr(server, "ip", server.address), getattr(server, "port", None)
        if host in confs and confs[host]["port"] != port:
            message = (
                f"{host}:{confs[host]['port']} gets no keys: uhashring tells servers apart by "
                f"their hosts, and {host}:{port} comes later"
            )
            warnings.warn(message, RingWarning, stacklevel=4)
        confs[host] = {"instance": server, "port": port, "weight": server.weight}
    return HashRing(confs)


def patch_memcache() -> None:
    """Give every `memcache.Client` made from now on a `HashRing`, as its attribute `uhashring`."""
    client_class = import_module("memcache").Client
    try:
        stock_set_servers, stock_get_server = client_class.set_servers, client_class._get_server
    except AttributeError as error:
        raise Error(f"samering does not know this version of python-memcached: {error}") from None
    if stock_get_server.__module__ == __name__:
        return

    def set_servers(client: Any, servers: Any) -> None:
        stock_set_servers(client, servers)
        client.uhashring = _ring_of(client.servers)

    def get_server(client: Any, key: Any) -> Any:
        # A tuple brings its own hash, and a client from before the patch has no ring.
        if isinstance(key, tuple) or not hasattr(client, "uhashring"):
            return stock_get_server(client, key)
        for _ in range(client._SERVER_RETRIES):
            for conf in client.uhashring.range(key):
                if conf["instance"].connect():
                    return conf["instance"], key
        return None, None

    client_class.set_servers, client_class._get_server = set_servers, get_server
