"""Checks an installed portable wheel: its kernel, its digests and what it links."""

import hashlib
import platform
import sys
from importlib import metadata
from pathlib import Path

import samering
from samering import _native

# Each of hashlib's names, with those that Node.js has for the same digest.
DIGESTS = {
    "md5": ["md5", "RSA-MD5"],
    "sha1": ["sha1", "RSA-SHA1"],
    "sha224": ["sha224", "RSA-SHA224"],
    "sha256": ["sha256", "sha256WithRSAEncryption"],
    "sha384": ["sha384", "RSA-SHA384"],
    "sha512": ["sha512", "RSA-SHA512", "sha512WithRSAEncryption"],
    "sha512_224": ["sha512-224", "RSA-SHA512/224"],
    "sha512_256": ["sha512-256", "RSA-SHA512/256"],
    "sha3_224": ["sha3-224", "RSA-SHA3-224"],
    "sha3_256": ["sha3-256", "id-rsassa-pkcs1-v1_5-with-sha3-256"],
    "sha3_384": ["sha3-384"],
    "sha3_512": ["sha3-512"],
    "shake_128": ["shake128"],
    "shake_256": ["shake256"],
    "blake2b": ["blake2b512"],
    "blake2s": ["blake2s256"],
    "md5-sha1": ["md5-sha1"],
    "ripemd160": ["ripemd160", "rmd160", "RSA-RIPEMD160"],
    "sm3": ["sm3", "RSA-SM3"],
}


def best_kernel():
    """What the operating system says of the CPU, or None where we cannot ask it."""
    if platform.machine().lower() in ("aarch64", "arm64"):
        return "neon"
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        return None
    flags = set(Path("/proc/cpuinfo").read_text().split())
    if {"avx512f", "avx512vl", "avx512bw", "bmi2"} <= flags:
        return "avx512"
    return "avx2" if {"avx2", "pclmulqdq"} <= flags else "portable"


def check_kernel():
    kernel, best = _native.kernel(samering.Ring(["a"], scheme="ketama")), best_kernel()
    if best is None:
        print(f"Skipped: whether {kernel} is this CPU's best kernel")
    else:
        assert kernel == best, f"{kernel}, on a CPU that runs {best}"
        print(f"The kernel is {kernel}.")


def check_digests():
    checked = 0
    for oracle, names in DIGESTS.items():
        try:
            state = hashlib.new(oracle, b"key")
        except ValueError:
            print(f"Skipped: {oracle}, which this Python does not have")
            continue
        digest = state.digest(4) if oracle.startswith("shake") else state.digest()
        for name in names:
            ring = samering.Ring(["a"], scheme="node-hashring", hash=name)
            assert ring.position("key") == int.from_bytes(digest[:4], "little"), name
            checked += 1
    print(f"{checked} names of digests agree with hashlib.")


def check_libraries():
    """A bundled libcrypto crashes on hosts in FIPS mode, and the system's may be any version."""
    assert not [path for path in metadata.files("samering") if "crypto" in path.name]
    module = Path(_native.__file__).read_bytes()
    assert b"libcrypto" not in module
    assert b"EVP_" not in module


if __name__ == "__main__":
    check_kernel()
    check_digests()
    check_libraries()
