"""A memcached client that finds a key on its old owner after a resize. It needs pymemcache.

    cache = ReadThrough(samering.watch("/etc/cache.ring"), ttl=3600)

docs/guides/resize.md explains it. read_through.rb and read_through.lua can share its servers.
"""

from __future__ import annotations

from contextlib import suppress

from pymemcache.exceptions import MemcacheError

import samering
import samering.pymemcache


class ReadThrough:
    def __init__(self, ring: samering.Ring, ttl: int) -> None:
        self.ttl = ttl
        self.client = samering.pymemcache.client(
            ring,
            use_pooling=True,
            allow_unicode_keys=True,
            default_noreply=False,  # Each step must end before the next, on another server, starts.
            connect_timeout=5,
            timeout=5,
        )

    def get(self, key: str) -> bytes | None:
        value: bytes | None = self.client.get(key)
        if value is not None:
            return value
        value = self._at_old_owner("get", key)
        # Unlike `set`, `add` cannot overwrite a newer value.
        copied = value is not None and self.client.add(key, value, self.ttl)
        if copied and self._at_old_owner("get", key) is None:
            self.client.delete(key)  # It was deleted while we copied it.
        return value

    def set(self, key: str, value: bytes) -> None:
        self._at_old_owner("delete", key)
        self.client.set(key, value, self.ttl)

    def delete(self, key: str) -> None:
        self._at_old_owner("delete", key)  # First, or a reader could copy it back.
        self.client.delete(key)

    def _at_old_owner(self, command: str, key: str) -> bytes | None:
        """Gives None if the key did not move, or if its old owner is down or switched off."""
        server = self.client.previous_server(key)
        with suppress(OSError, MemcacheError):
            return None if server is None else getattr(server, command)(key)
        return None
