"""Django's memcached backend, on a ring that it follows."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from django.core.cache.backends import memcached

from samering._following import ring_at
from samering._memcached import RingClient

__all__ = ["PyMemcacheCache"]


class PyMemcacheCache(memcached.PyMemcacheCache):  # type: ignore[misc]
    """`LOCATION` is a ring file's path, or a `samering.Ring`.

    `OPTIONS` are pymemcache's, but for `RING_OPTIONS`, which go to `samering.watch`.
    """

    def __init__(self, server: object, params: dict[str, Any]) -> None:
        super().__init__([], params)
        self.ring = ring_at(server, self._options.pop("RING_OPTIONS", {}))

    @cached_property
    def client(self) -> RingClient:
        return RingClient(self.ring, **self._options)

    @property
    def _cache(self) -> RingClient:
        return self.client

    @property
    def fingerprint(self) -> str:
        """The fingerprint of the placement in use."""
        return self.client.fingerprint
