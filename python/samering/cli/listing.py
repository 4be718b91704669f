"""Writes a line for each key: the key and some node names, between tabs or as JSON."""

from __future__ import annotations

import json
import operator
import os
import stat
import sys
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import Generic, TypeVar

from samering.cli.terminal import printable

Answer = TypeVar("Answer", bound=Hashable)

# Lists of replicas need never repeat, so without a limit memory would grow with the input.
_MAX_REMEMBERED_BYTES = 1 << 20

_printable_name = cache(printable)


def json_key(key: bytes) -> dict[str, str]:
    """JSON has no bytes, so a key that is not UTF-8 is also given in hex."""
    try:
        return {"key": key.decode()}
    except UnicodeDecodeError:
        return {"key": key.decode(errors="backslashreplace"), "key_hex": key.hex()}


def _json_opening(key: bytes) -> bytes:
    if key.isascii():  # dumping a lone string is several times quicker
        return b'{"key": ' + json.dumps(key.decode()).encode()
    return json.dumps(json_key(key))[:-1].encode()


class _Endings(dict[Answer, bytes]):
    """What follows the key on its line, made once for each answer."""

    def __init__(self, render: Callable[[Answer], str]) -> None:
        self._render = render
        self._size = 0

    def __missing__(self, answer: Answer) -> bytes:
        if self._size > _MAX_REMEMBERED_BYTES:
            self.clear()
            self._size = 0
        ending = self[answer] = self._render(answer).encode()
        self._size += len(ending)
        return ending


class Listing(Generic[Answer]):
    """`fields` names the parts of an answer: each a node's name, a tuple of them or None."""

    def __init__(
        self, fields: Callable[[Answer], dict[str, str | tuple[str, ...] | None]], as_json: bool
    ) -> None:
        self._fields = fields
        self._as_json = as_json
        self._on_terminal = sys.stdout.isatty()
        self._endings = _Endings(self._json_ending if as_json else self._text_ending)

    def goes_to_file(self) -> bool:
        """If not, it may end on the screen, where a progress line would garble it."""
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)

    def write(self, keys: list[bytes], answers: Iterable[Answer]) -> None:
        if self._as_json:
            keys = list(map(_json_opening, keys))
        elif self._on_terminal:
            keys = [printable(key).encode(sys.stdout.encoding, "backslashreplace") for key in keys]
        # No Python code runs for each key here, which is what makes `locate` fast.
        pieces = keys * 2
        pieces[::2] = keys
        pieces[1::2] = map(self._endings.__getitem__, answers)
        sys.stdout.buffer.write(b"".join(pieces))
        sys.stdout.buffer.flush()

    def lines(self, keys: list[bytes], answers: Iterable[Answer]) -> Iterable[bytes]:
        """What `write` would send to a file."""
        openings = map(_json_opening, keys) if self._as_json else keys
        return map(operator.add, openings, map(self._endings.__getitem__, answers))

    def _json_ending(self, answer: Answer) -> str:
        return f", {json.dumps(self._fields(answer))[1:]}\n"

    def _text_ending(self, answer: Answer) -> str:
        names: list[str] = []
        for value in self._fields(answer).values():
            names += value if isinstance(value, tuple) else [value or ""]
        return "\t" + "\t".join(map(_printable_name, names)) + "\n"
