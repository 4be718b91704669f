"""Writes each old owner's moves to a file of its own."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from samering.cli import terminal
from samering.cli.status import InputError

_MAX_STEM = 100
# A ring may have more nodes than a process may have open files, so lines wait in memory.
_MAX_WAITING_BYTES = 1 << 22
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Split:
    """Making one fails early, before any keys have been read."""

    def __init__(self, folder: str, owners: Iterable[str], as_json: bool) -> None:
        self._folder = Path(folder)
        if self._folder.exists() and (not self._folder.is_dir() or any(self._folder.iterdir())):
            raise InputError(
                f"{folder}: --split needs a new or empty folder, so that nothing in it is "
                "overwritten or mistaken for this change's moves"
            )
        self._folder.mkdir(parents=True, exist_ok=True)
        self._as_json = as_json
        self._stems = _file_stems([*owners, None])
        self._counts: Counter[str | None] = Counter()
        self._waiting: defaultdict[str | None, bytearray] = defaultdict(bytearray)
        self._waiting_bytes = 0

    def __enter__(self) -> Split:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None:
                self._flush()
        finally:
            # A part of a list of moves would look like all of it.
            if failure or self._waiting:
                for owner in self._counts:
                    self._path(owner).unlink(missing_ok=True)

    def write(self, owners: list[str | None], lines: Iterable[bytes]) -> None:
        self._counts.update(owners)
        for owner, line in zip(owners, lines):
            self._waiting[owner] += line
            self._waiting_bytes += len(line)
        if self._waiting_bytes > _MAX_WAITING_BYTES:
            self._flush()

    def _flush(self) -> None:
        for owner, lines in self._waiting.items():
            with self._path(owner).open("ab") as file:
                file.write(lines)
        self._waiting.clear()
        self._waiting_bytes = 0

    def print_files(self) -> None:
        files = [(o, self._counts[o], str(self._path(o))) for o in self._stems if self._counts[o]]
        if self._as_json:
            terminal.print_json([dict(zip(("old", "keys", "file"), file)) for file in files])
        elif files:
            rows = [
                [f"{count:,}", terminal.owner_text(owner), terminal.printable(path)]
                for owner, count, path in files
            ]
            terminal.print_table(["keys", "from", "file"], rows, "><<")

    def _path(self, owner: str | None) -> Path:
        return self._folder / f"{self._stems[owner]}.{'jsonl' if self._as_json else 'tsv'}"


def _file_stems(owners: Iterable[str | None]) -> dict[str | None, str]:
    """Names that stay in their folder and differ on any system, even one that ignores case."""
    stems: dict[str | None, str] = {}
    uses: Counter[str] = Counter()
    for owner in owners:
        name = "no-owner" if owner is None else terminal.without_secrets(owner, mask="") or "_"
        stem = re.sub(r"^[.-]|[^A-Za-z0-9.-]", "_", name)[:_MAX_STEM]
        stem = f"_{stem}" if _WINDOWS_DEVICE.match(stem) else stem
        uses[stem.lower()] += 1
        stems[owner] = stem if uses[stem.lower()] == 1 else f"{stem}~{uses[stem.lower()]}"
    return stems
