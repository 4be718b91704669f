"""The originals of each scheme, and the schemes whose originals no registry has."""

from . import go, libraries, memcached, proxies, stores

ORIGINALS = {
    scheme: originals
    for family in (go, libraries, memcached, proxies, stores)
    for scheme, originals in family.ORIGINALS.items()
}

WITHOUT_ORIGINAL = {
    "apisix": "APISIX is not in Debian 12",
    **dict.fromkeys(
        ["balanced", "circle", "modulo", "multiprobe"], "it is samering's own, and has no original"
    ),
    "kong": "Kong is not in Debian 12",
    "libhashring": "libhashring is published as source only",
    "libhashring-libmemcached": "libhashring is published as source only",
    "redis-rb": "redis-rb 5 and later are not in Debian 12",
    "resty-chash": "lua-resty-balancer is not in Debian 12",
    "set-consistenthash": "Set::ConsistentHash is not in Debian 12",
}
