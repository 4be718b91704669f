"""Reads nginx's files with crossplane, and follows their includes."""

from __future__ import annotations

import glob
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from samering.cli import extras, lines
from samering.cli.status import InputError

# `nginx -T` prints each file under such a line.
_DUMPED_FILE = re.compile(r"^# configuration file (.*):$", re.MULTILINE)


class Directive(NamedTuple):
    name: str
    args: list[str]
    block: list[Directive]
    place: str
    files: tuple[str, ...]  # its own, after those that include it


class Configuration:
    def __init__(self, text: str, path: str) -> None:
        _, *parts = _DUMPED_FILE.split(text)
        self._dumped = dict(zip(parts[::2], parts[1::2]))
        main = next(iter(self._dumped), path)
        self._folder = os.path.dirname(main)
        self.directives = _parse(self._dumped.get(main, text), (main,))

    def expand(self, block: list[Directive], missing: list[Directive]) -> Iterator[Directive]:
        """Puts each include's directives in its place. One that finds no file joins `missing`."""
        for directive in block:
            if directive.name != "include" or len(directive.args) != 1:
                yield directive
                continue
            # A relative path starts at the main file's folder, whichever file names it.
            paths = self._matches(directive.args[0])
            if not paths:
                missing.append(directive)
            for path in paths:
                if path in directive.files:
                    raise InputError(f"{directive.place}: {path} includes itself")
                yield from self.expand(_parse(self._text(path), (*directive.files, path)), missing)

    def _matches(self, pattern: str) -> list[str]:
        pattern = os.path.normpath(os.path.join(glob.escape(self._folder), pattern))
        if self._dumped:
            return sorted(path for path in self._dumped if PurePath(path).match(pattern))
        return sorted(glob.glob(pattern))

    def _text(self, path: str) -> str:
        return self._dumped[path] if self._dumped else lines.decoded(lines.read_whole(path), path)


def _parse(text: str, files: tuple[str, ...]) -> list[Directive]:
    path = files[-1]
    with extras.needed(f"{path}: reading nginx's configuration", "crossplane"):
        import crossplane

    # crossplane reads only from a file, and only UTF-8.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "nginx.conf")
        copy.write_bytes(f"{text}\n".encode())
        payload = crossplane.parse(str(copy), single=True, check_ctx=False, check_args=False)
    for fault in payload["errors"]:
        line = f", line {fault['line']}" if fault["line"] else ""
        cause = fault["error"].partition(f" in {copy}")[0] or 'it ends before a ";"'
        raise InputError(f"{path}{line}: not valid for nginx: {cause}")

    def directives(statements: list[dict[str, Any]]) -> list[Directive]:
        return [
            Directive(
                statement["directive"],
                statement["args"],
                directives(statement.get("block", [])),
                f"{path}, line {statement['line']}",
                files,
            )
            for statement in statements
        ]

    return directives(payload["config"][0]["parsed"])
