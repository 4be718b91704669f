"""Clients of memcached."""

from dataclasses import replace

from .. import choices
from ..choices import between, of_any_size
from ..original import DRIVERS, EVERYDAY, INSTALLED, Original, java, node, php, python, shell

# Debian builds libmemcached without hsieh. Its bindings have no names for the last two.
_BINDINGS_HASHES = "one_at_a_time md5 crc fnv1_64 fnv1a_64 fnv1_32 fnv1a_32 murmur"
_LIBMEMCACHED_HASHES = f"{_BINDINGS_HASHES} jenkins murmur3"


def _with_hashes(original: Original, names: str) -> Original:
    hashes = names.split()
    return replace(
        original,
        options={"hash": hashes},
        takes_ring=lambda case: case.options.get("hash") in (None, *hashes),
    )


def _perl(package: str, module: str) -> Original:
    return Original(
        package,
        ["perl", f"{DRIVERS}/cache_memcached_driver.pl", module],
        names=(choices.address,),
        weights=(between(1, 5), of_any_size(8)),
        takes_key=choices.is_text_protocol_key,
        takes_ring=lambda case: (
            "hash" not in case.options and all(n.get("weight") != 0 for n in case.nodes)
        ),
        key_count=500,
    )


_LIBMEMCACHED = Original(
    "libmemcached-dev",
    shell(INSTALLED, 'cc "$2/libmemcached_driver.c" -lmemcached -o libmemcached && ./libmemcached'),
    max_nodes=100,
    names=(choices.address, choices.word, choices.host_and_port, choices.bare_ipv6),
    weights=(EVERYDAY, between(0, 1), between(0, 3), of_any_size(31)),
    takes_key=choices.is_memcached_key,
)
_PYLIBMC = replace(
    _LIBMEMCACHED,
    package="pylibmc",
    command=python("pylibmc"),
    # It keeps 16 bits of a weight.
    weights=(EVERYDAY, between(0, 1), between(0, 3), of_any_size(16)),
)
_PHP = replace(_LIBMEMCACHED, package="php-memcached", command=php("memcached"))
_WITH_ANY_HASH = [
    _with_hashes(_LIBMEMCACHED, _LIBMEMCACHED_HASHES),
    _with_hashes(_PYLIBMC, _BINDINGS_HASHES),
    _with_hashes(_PHP, _BINDINGS_HASHES),
]
_PHP_MEMCACHE = Original(
    "php-memcache",
    php("memcache"),
    names=(choices.address, choices.word_and_port, choices.host_and_port, choices.socket_and_port),
    weights=(between(1, 5), of_any_size(6)),
    options={"hash": ("crc32", "fnv")},
    takes_key=bool,
)
_FAST = _perl("libcache-memcached-fast-perl", "Cache::Memcached::Fast")

ORIGINALS: dict[str, list[Original]] = {
    "libmemcached": [_LIBMEMCACHED, _PYLIBMC, _PHP],
    "libmemcached-unweighted": _WITH_ANY_HASH,
    "libmemcached-modula": _WITH_ANY_HASH,
    "php-memcache": [_PHP_MEMCACHE],
    "php-memcache-standard": [_PHP_MEMCACHE],
    "python-memcached": [
        Original(
            "python-memcached",
            python("python_memcached"),
            names=(choices.address, choices.word, choices.host_and_port),
            weights=(between(1, 5), between(0, 3), of_any_size(10)),
            options={"hash": ("crc", "crc32")},
        ),
        _perl("libcache-memcached-perl", "Cache::Memcached"),
        _FAST,
    ],
    "cache-memcached-fast": [
        replace(
            _FAST,
            names=(choices.address, choices.socket_here),
            weights=(between(1, 3), lambda random: random.randint(50, 300) / 100),
            options={"vnodes": (1, 13, 100, 160)},
        )
    ],
    "memjs": [Original("memjs", node("memjs"), takes_key=choices.is_text)],
    "xmemcached": [
        Original(
            "xmemcached",
            java("Xmemcached"),
            names=(choices.java_socket,),
            weights=(between(1, 5), of_any_size(6)),
            takes_key=lambda key: bool(key) and choices.is_text(key),
        )
    ],
    "spymemcached-modulo": [
        Original(
            "spymemcached",
            java("Spymemcached"),
            names=(choices.address, choices.java_address),
            options={"hash": ("native", "crc", "ketama")},
            takes_key=choices.is_text,
        )
    ],
    "spymemcached": [
        Original(
            "spymemcached",
            java("Spymemcached"),
            names=(choices.address, choices.java_address),
            # It adds the weights up in 31 bits.
            weights=(EVERYDAY, between(1, 1), between(0, 3), of_any_size(24)),
            takes_key=choices.is_text,
        )
    ],
    "dalli": [
        Original(
            "ruby-dalli",
            ["ruby", "-Eutf-8", f"{DRIVERS}/dalli_driver.rb"],
            weights=(EVERYDAY, between(0, 3), of_any_size(40)),
        )
    ],
    "pymemcache": [
        Original(
            "pymemcache",
            python("pymemcache"),
            stepwise=True,
            names=(choices.address, choices.word, choices.bracketed_ipv6),
            takes_key=choices.is_text,
            key_count=60,  # it hashes each key once for every node, in pure Python
        )
    ],
}
