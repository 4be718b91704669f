"""Where a node is, whichever client's list or proxy's configuration gave it its name.

ruby/lib/samering/addresses.rb reads names alike; tests/fleet/addresses.json holds both to it.
"""

from __future__ import annotations

import re
from functools import lru_cache

_SECRETS = r"(?<=://).*@|\?.*pass.*"
_RESPELLINGS = (
    # A shard's name follows a port or a path. A path may hold blanks too: "/my cache.sock".
    (r"^(.*:\d+) [^\s:/]+$", r"\1"),
    (r"^((?:unix[:@])?/.*) [^\s./]+$", r"\1"),
    (r"^(unix[:@](?=/[^/])|ipv[46]@)", ""),  # nginx and HAProxy
    (r"^[\w.-]*/(?=[\d.]+:\d+$)", ""),  # Java's "host/ip:port"
    (r"^([\da-fA-F]*:[\da-fA-F:]*:[\da-fA-F]*):(\d+)$", r"[\1]:\2"),  # twemproxy's IPv6
)


@lru_cache(maxsize=1024)  # Under ASGI, Django makes a client for every request.
def address_of(name: str, label: str | None, scheme: str) -> str:
    """Give `host:port`, a socket's path or a URL. Any other name comes back as it is."""
    address = re.sub(r" #\d+$", "", name)  # A server that is listed again.
    if label and "://" in address and re.sub(_SECRETS, "", label) == address:
        return label  # Only the label has the URL's password.
    if label:
        address = address.removesuffix(f" {label}")
    if scheme == "redis-rb-4":  # Its id for a socket ends in the database's number.
        address = re.sub(r"^(unix://.*)/(\d+)$", r"\1?db=\2", address)
    for pattern, replacement in _RESPELLINGS:
        address = re.sub(pattern, replacement, address)
    return address
