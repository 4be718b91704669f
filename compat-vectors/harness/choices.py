"""The names, weights and keys that random rings are made of."""

from collections.abc import Callable
from random import Random

Names = Callable[[Random], str]
Weights = Callable[[Random], float]


def _port(random: Random) -> int:
    return random.choice([11211, 11211, 11212, 1121, 6379, 21211])


def address(random: Random) -> str:
    octets = [127, random.randrange(64, 96), random.randrange(256), random.randrange(1, 255)]
    return f"{'.'.join(map(str, octets))}:{_port(random)}"


def word(random: Random) -> str:
    """At most 21 bytes, which is all that libketama has room for."""
    stem = random.choice(["cache-", "Cache_", "n", "nœud-", "节点", "🔑"])
    return f"{stem}{random.randrange(10**6)}"


def word_and_port(random: Random) -> str:
    return f"{word(random)}:{_port(random)}"


def host_and_port(random: Random) -> str:
    """Up to 253 bytes of host, so that a point's text crosses the hashes' block boundaries."""
    return f"{'x' * random.randrange(238)}n{random.randrange(10**6)}.invalid:{_port(random)}"


def bare_ipv6(random: Random) -> str:
    return f"2001:db8::{random.randrange(1 << 16):x}:{_port(random)}"


def bracketed_ipv6(random: Random) -> str:
    return f"[2001:db8::{random.randrange(1 << 16):x}]:{_port(random)}"


def url(random: Random) -> str:
    return f"redis://{address(random)}/{random.randrange(16)}"


def longest(random: Random) -> str:
    return f"a node {random.randrange(10**6)} ".ljust(random.randrange(1000, 1025), "y")


def java_address(random: Random) -> str:
    return f"cache{random.randrange(100)}.invalid/{address(random)}"


def java_socket(random: Random) -> str:
    """As Java prints the address of a socket."""
    return random.choice([java_address(random), f"/{address(random)}"])


def socket_path(random: Random) -> str:
    return f"/run/{random.randrange(10**6)}.sock"


def socket_url(random: Random) -> str:
    return f"unix://{socket_path(random)}"


def socket_and_port(random: Random) -> str:
    return f"{socket_url(random)}:0"


def socket_here(random: Random) -> str:
    return f"{random.randrange(10**6)}.sock"


def socket_file(random: Random) -> str:
    return f"unix:{random.randrange(10**6)}{random.choice(['.sock', ':80'])}"


def address_on_few_hosts(random: Random) -> str:
    return f"127.96.0.{random.choice([1, 1, 2, 3, 10])}:{random.randrange(7000, 9000)}"


def carbon_destination(random: Random) -> str:
    names = random.choice([address, bracketed_ipv6, host_and_port])
    return names(random) + random.choice(["", ":a", ":b", f":cache{random.randrange(100)}"])


def large_number(random: Random) -> str:
    return str(random.randrange(1000, 1 << random.randint(10, 31)))


ANY_NAME = (address, word, host_and_port, bare_ipv6, bracketed_ipv6, url, longest)


def between(low: int, high: int) -> Weights:
    return lambda random: random.randint(low, high)


def of_any_size(bits: int) -> Weights:
    """From 1 to 2**bits - 1, so that some nodes are too light for a point."""
    return lambda random: random.randrange(1, 1 << random.randint(1, bits))


def fraction(random: Random) -> float:
    return random.randint(1, 500) / random.choice([3, 10, 100])


def key(random: Random) -> bytes:
    kind = random.random()
    if kind < 0.8:
        return b"user:%d" % random.getrandbits(32)
    if kind < 0.85:
        return random.randbytes(random.randrange(40))
    size = random.randrange(300 if kind < 0.9 else 12)
    return "".join(random.choices("abcXYZ019:{}{}$$éÿ中🔑", k=size)).encode()


def is_text(key: bytes) -> bool:
    return key.decode(errors="ignore").encode() == key


def is_header_value(key: bytes) -> bool:
    return key == key.strip() and all(byte >= 0x20 and byte != 0x7F for byte in key)


def is_printable_ascii(key: bytes) -> bool:
    return key.isascii() and is_header_value(key)


def is_memcached_key(key: bytes) -> bool:
    return 0 < len(key) <= 250


def is_text_protocol_key(key: bytes) -> bool:
    return is_memcached_key(key) and min(key) > ord(" ")
