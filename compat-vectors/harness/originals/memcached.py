"""Clients of memcached."""

from dataclasses import replace

from .. import choices
from ..choices import between, of_any_size
from ..original import DRIVERS, EVERYDAY, INSTALLED, Original, python, shell

_JAR = f"{INSTALLED}/maven/spymemcached.jar"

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
_PHP = replace(
    _LIBMEMCACHED, package="php-memcached", command=["php", f"{DRIVERS}/memcached_driver.php"]
)

ORIGINALS: dict[str, list[Original]] = {
    "libmemcached": [_LIBMEMCACHED, _PYLIBMC, _PHP],
    "libmemcached-unweighted": [_LIBMEMCACHED, _PYLIBMC, _PHP],
    "spymemcached": [
        Original(
            "spymemcached",
            ["java", "-cp", _JAR, f"{DRIVERS}/SpymemcachedDriver.java"],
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
