"""Each original: its package, its driver, and the rings that it can hold."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from . import choices
from .choices import between, fraction, of_any_size

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "compat-vectors/drivers"
INSTALLED = ROOT / "build/replay"


@dataclass(frozen=True)
class Original:
    package: str  # as drivers/install knows it
    command: Sequence[str]
    stepwise: bool = False  # it has calls to add and remove, and is not built anew
    swaps: bool = False
    max_nodes: int = 120
    names: Sequence[choices.Names] = choices.ANY_NAME
    weights: Sequence[choices.Weights] = ()  # everyday ones first
    own_vnodes: Sequence[int] = ()
    labels: bool = False
    options: Mapping[str, Sequence[object]] = field(default_factory=dict)
    questions: Sequence[str] = ()  # besides "get"
    takes_key: Callable[[bytes], bool] = lambda _: True
    key_count: int = 2000


def _python(name: str) -> list[str]:
    path = os.pathsep.join([f"{INSTALLED}/pypi", f"{ROOT}/tests/servers"])
    return ["env", f"PYTHONPATH={path}", sys.executable, f"{DRIVERS}/{name}_driver.py"]


def _shell(folder: Path, script: str) -> list[str]:
    return ["sh", "-c", f'mkdir -p "$1" && cd "$1" && {script}', "sh", str(folder), str(DRIVERS)]


SAMERING = [sys.executable, f"{DRIVERS}/samering_driver.py"]

_NODE_MODULES = f"{INSTALLED}/npm/node_modules"
_JAR = f"{INSTALLED}/maven/spymemcached.jar"
_EVERYDAY = between(1, 2000)
_TWEMPROXY_HASHES = (
    "fnv1a_64 md5 crc32a crc32 crc16 fnv1_64 fnv1_32 fnv1a_32 hsieh murmur jenkins one_at_a_time"
)

_LIBMEMCACHED = Original(
    "libmemcached-dev",
    _shell(
        INSTALLED, 'cc "$2/libmemcached_driver.c" -lmemcached -o libmemcached && ./libmemcached'
    ),
    max_nodes=100,
    names=(choices.address, choices.word, choices.host_and_port, choices.bare_ipv6),
    weights=(_EVERYDAY, between(0, 1), between(0, 3), of_any_size(31)),
    takes_key=choices.is_memcached_key,
)
_PYLIBMC = replace(
    _LIBMEMCACHED,
    package="pylibmc",
    command=_python("pylibmc"),
    # It keeps 16 bits of a weight.
    weights=(_EVERYDAY, between(0, 1), between(0, 3), of_any_size(16)),
)
_PHP = replace(
    _LIBMEMCACHED, package="php-memcached", command=["php", f"{DRIVERS}/memcached_driver.php"]
)
_UHASHRING = Original(
    "uhashring",
    _python("uhashring"),
    stepwise=True,
    weights=(between(1, 3), between(0, 2)),
    own_vnodes=(1, 7, 40, 160),
    options={"vnodes": (1, 13, 64)},
    questions=("replicas",),
    takes_key=choices.is_text,
)

ORIGINALS: dict[str, list[Original]] = {
    "ketama": [
        Original(
            "ketama",
            _python("ketama"),
            max_nodes=117,  # any more overrun its shared memory
            names=(choices.address, choices.word),
            weights=(_EVERYDAY, between(1, 3), of_any_size(40)),
        )
    ],
    "hash_ring": [
        Original(
            "hash_ring",
            _python("hash_ring"),
            weights=(_EVERYDAY, between(0, 3), of_any_size(40), fraction),
            questions=("replicas",),
        )
    ],
    "node-hashring": [
        Original(
            "hashring",
            ["env", f"NODE_PATH={_NODE_MODULES}", "node", f"{DRIVERS}/hashring_driver.js"],
            stepwise=True,
            swaps=True,
            weights=(_EVERYDAY, between(0, 3), of_any_size(40), fraction),
            own_vnodes=(1, 13, 40, 64),
            options={
                "hash": ("md5", "sha1", "sha256", "sha512", "sha3-256"),
                "vnodes": (1, 13, 64),
                "points_per_hash": (1, 2, 3, 4),
                "default_port": (11211, 1121, 6379),
            },
            questions=("replicas", "tokens"),
            takes_key=choices.is_text,
        )
    ],
    "go-consistenthash": [
        Original(
            "consistenthash",
            _shell(INSTALLED / "go", "go run ."),
            stepwise=True,
            own_vnodes=(1, 7, 300),
            options={"vnodes": (2, 100, 257)},
        )
    ],
    "mpchash": [
        Original(
            "mpchash",
            _shell(INSTALLED / "cargo", "cargo run --quiet --release --offline"),
            stepwise=True,
            questions=("tokens", "position"),
            takes_key=choices.is_text,
        )
    ],
    "libmemcached": [_LIBMEMCACHED, _PYLIBMC, _PHP],
    "libmemcached-unweighted": [_LIBMEMCACHED, _PYLIBMC, _PHP],
    "twemproxy": [
        Original(
            "nutcracker",
            _python("twemproxy"),
            names=(choices.address,),
            # It adds the weights up in 32 bits.
            weights=(_EVERYDAY, between(1, 3), of_any_size(25)),
            labels=True,
            options={"hash": _TWEMPROXY_HASHES.split(), "hash_tag": ("{}", "$$", "}{")},
        )
    ],
    "nginx": [
        Original(
            "nginx",
            _python("nginx"),
            names=(choices.address, choices.socket_file),
            weights=(between(1, 5), of_any_size(6)),
            takes_key=bool,  # an empty key goes round-robin
            key_count=500,
        )
    ],
    "spymemcached": [
        Original(
            "spymemcached",
            ["java", "-cp", _JAR, f"{DRIVERS}/SpymemcachedDriver.java"],
            names=(choices.address, choices.java_address),
            # It adds the weights up in 31 bits.
            weights=(_EVERYDAY, between(1, 1), between(0, 3), of_any_size(24)),
            takes_key=choices.is_text,
        )
    ],
    "dalli": [
        Original(
            "ruby-dalli",
            ["ruby", "-Eutf-8", f"{DRIVERS}/dalli_driver.rb"],
            weights=(_EVERYDAY, between(0, 3), of_any_size(40)),
        )
    ],
    "redis-rb-4": [
        Original(
            "ruby-redis",
            ["ruby", "-Eutf-8", f"{DRIVERS}/redis_driver.rb"],
            stepwise=True,
            options={"vnodes": (1, 13, 200)},
        )
    ],
    # Built anew, because its remove_node raises for a node of weight 0.
    "uhashring": [replace(_UHASHRING, stepwise=False)],
    "uhashring-ketama": [replace(_UHASHRING, weights=(_EVERYDAY, between(0, 3), of_any_size(40)))],
    "pymemcache": [
        Original(
            "pymemcache",
            _python("pymemcache"),
            stepwise=True,
            names=(choices.address, choices.word, choices.bracketed_ipv6),
            takes_key=choices.is_text,
            key_count=60,  # it hashes each key once for every node, in pure Python
        )
    ],
}

WITHOUT_ORIGINAL = {
    "balanced": "it is samering's own, and has no original",
    "libhashring": "libhashring is published as source only",
    "libhashring-libmemcached": "libhashring is published as source only",
    "redis-rb": "redis-rb 5 and later are not in Debian 12",
    "resty-chash": "lua-resty-balancer is not in Debian 12",
    "set-consistenthash": "Set::ConsistentHash is not in Debian 12",
}
