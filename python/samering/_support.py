"""What the extension looks up by name, because it is simpler said in Python."""

from __future__ import annotations

import copy
import copyreg
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from types import MemberDescriptorType
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from samering._native import Balancer, Ring, _Key


class Error(ValueError):
    """A value was refused, or the scheme cannot answer the call."""


class RingWarning(UserWarning):
    """The ring works, but perhaps not as meant. `Ring.warnings` has the same line."""


class Diff(NamedTuple):
    """What moves from one ring to another.

    `moved` is a fraction of the keys, estimated from a fixed sample unless `exact`.
    `flows` has (old, new, fraction), largest first, with None for no owner.
    """

    moved: float
    exact: bool
    flows: list[tuple[str | None, str | None, float]]


# Tracebacks and pickles should name these by their public home.
Error.__module__ = RingWarning.__module__ = Diff.__module__ = "samering"


def digits(integer: int) -> bytes:
    """Write an integer of any size: `str` refuses more than a few thousand digits."""
    if integer.bit_length() < 2000:  # Within the lowest limit that can be configured.
        return int.__repr__(integer).encode()
    from decimal import Decimal  # Slow to import, and hardly ever needed.

    return format(Decimal(integer), "f").encode()


def refuse_table(collection: object) -> None:
    """Iterating a data frame gives its columns or their names, which nobody means."""
    kind = type(collection)
    if hasattr(kind, "columns") and (hasattr(kind, "dtypes") or hasattr(kind, "schema")):
        raise TypeError(
            f'got a whole table, a {kind.__name__}; give one of its columns, as in table["name"]'
        )


def find_column(keys: Any) -> tuple[object, object]:
    """Give the keys' Arrow capsules or None, and the keys in the best form without those."""
    refuse_table(keys)
    kind = type(keys)
    if hasattr(kind, "isna") and hasattr(kind, "to_numpy"):
        return _find_pandas_column(keys)
    for export in ("__arrow_c_array__", "__arrow_c_stream__"):
        if hasattr(kind, export):
            return getattr(keys, export)(), keys
    return None, keys


def _find_pandas_column(keys: Any) -> tuple[object, object]:
    # Arrow would give mixed objects one type. The export needs pandas 3, and pyarrow.
    if keys.dtype != object and hasattr(keys, "__arrow_c_stream__"):
        with suppress(ImportError, NotImplementedError, TypeError, ValueError):
            return keys.__arrow_c_stream__(), keys
    missing = keys.isna() if keys.ndim == getattr(keys, "nlevels", 1) == 1 else None
    if missing is None or not missing.any():
        return None, keys
    return None, [None if gap else key for key, gap in zip(keys, missing)]


def call_after_fork(function: Callable[[], None]) -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=function)


def digest(name: bytes, data: bytes) -> bytes:
    """Hash by OpenSSL's name for a digest, in a build without OpenSSL. Empty if there is none."""
    start = _find_digest(name)
    if start is None:
        return b""
    state = start.copy()
    state.update(data)
    # These two have no length of their own. OpenSSL 3.0 gave them these, and rings depend on it.
    length = {"shake128": (16,), "shake256": (32,)}.get(state.name.replace("_", ""), ())
    return bytes(state.digest(*length))


def _digest_in_signature(name: str) -> str:
    """Node.js also names a digest by its RSA signature, which hashlib on OpenSSL 3 does not."""
    import re

    found = re.fullmatch(
        r"rsa-(md4|mdc2|ripemd160|sm3|sha(?:224|384|512|512/\d+|3-\d+))"
        r"|(md4|sm3|sha(?:224|384|512|512-\d+))withrsaencryption"
        r"|(mdc2|ripemd160)withrsa"
        r"|id-rsassa-pkcs1-v1_5-with-(sha3-\d+)",
        name,
    )
    return "".join(found.groups("")).replace("/", "-") if found else name


@lru_cache(maxsize=16)
def _find_digest(name: bytes) -> Any:
    import hashlib  # Slow to import, and hardly ever needed.

    text = name.decode(errors="replace").lower()
    # Names that only Python knows would make a ring file that the other languages refuse.
    if text in ("blake2b", "blake2s") or text.startswith(("sha3_", "sha512_", "shake_")):
        return None
    try:
        return hashlib.new(_digest_in_signature(text), usedforsecurity=False)
    except ValueError:
        return None


@contextmanager
def hold(balancer: Balancer, key: _Key) -> Iterator[str | None]:
    name = balancer.acquire(key)
    try:
        yield name
    finally:
        if name is not None:
            balancer.release(name)


def attributes_of(ring: Ring) -> dict[str, Any]:
    """Collect what a subclass keeps in its `__dict__` and its slots."""
    attributes = dict(getattr(ring, "__dict__", {}))
    for cls in type(ring).__mro__:
        for name, member in vars(cls).items():
            if isinstance(member, MemberDescriptorType):
                with suppress(AttributeError):
                    attributes[name] = member.__get__(ring)
    return attributes


def set_attributes(ring: Ring, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        object.__setattr__(ring, name, value)


def copy_attributes(source: Ring, target: Ring, memo: dict[int, Any] | None) -> Ring:
    """Finish a copy of a subclass's instance: a deep one if there is a `memo`."""
    attributes = attributes_of(source)
    if memo is not None:
        memo[id(source)] = target
        attributes = copy.deepcopy(attributes, memo)
    set_attributes(target, attributes)
    return target


def reduce(ring: Ring) -> tuple[Any, ...]:
    """Pickle under every protocol, without calling a subclass's `__init__` on the way back."""
    return vars(copyreg)["__newobj__"], (type(ring),), ring.__getstate__()
