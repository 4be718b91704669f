"""Loads rings, with their warnings as plain lines on standard error."""

from __future__ import annotations

import argparse
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property

import samering
from samering.cli import arguments, configs, lines, terminal
from samering.cli.arguments import Options
from samering.cli.status import InputError

_OF_EVERY_SCHEME = ("scheme", "hash_tag", "tag_rule")


@contextmanager
def python_warnings_off() -> Iterator[None]:
    """They would point at our source. `Ring.warnings` has the same lines."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


class RingFile:
    """A ring file or a proxy's configuration. It may be loaded many times, even from a pipe."""

    def __init__(self, path: str) -> None:
        is_stdin = path == lines.STDIN and not os.path.exists(path)
        self._path = path if is_stdin or path != lines.STDIN else os.path.join(os.curdir, path)
        self.name = lines.source_name(self._path)
        self.warnings: list[str] = []  # those shown so far
        self._on_disk = os.path.isfile(path)
        self._imports: dict[str | None, configs.Imported | None] = {}

    def load(self, options: Options, pool: str | None = None) -> samering.Ring:
        # Whatever loads as a ring file is one.
        with python_warnings_off():
            try:
                if not self._on_disk:
                    return self._from_text(self._content, options, self._about)
                ring = samering.load(self._path, **options)
            except samering.Error:
                imported = self.imported(pool)
                if imported is None:
                    raise
                self._warn(imported.warnings)
                return self._from_text(imported.text, options, imported.about)
        self._warn(ring.warnings)
        return ring

    def load_as(
        self, scheme: str | None, options: Options, pool: str | None, base: samering.Ring | None
    ) -> samering.Ring:
        """Leaves out what `scheme` refuses. `base` is the ring as already loaded, if it was."""
        if scheme is None:
            return self.load(options, pool)
        try:
            return self.load(options | {"scheme": scheme}, pool)
        except samering.Error as refusal:
            with suppress(samering.Error):
                return self._converted(self.load(options, pool) if base is None else base, scheme)
            raise refusal from None

    def imported(self, pool: str | None) -> configs.Imported | None:
        """None if the content is in none of the proxies' formats."""
        if pool not in self._imports:
            self._imports[pool] = configs.read(self._content, self.name, pool)
        return self._imports[pool]

    def is_configuration(self) -> bool:
        """Known once it has been loaded."""
        return any(self._imports.values())

    def path_for_others(self) -> str | None:
        """Where another program can load the same ring, if anywhere."""
        if self._on_disk and not self.is_configuration():
            return os.path.realpath(self._path)
        return None

    @cached_property
    def _content(self) -> bytes:
        return lines.read_whole(self._path)

    def _about(self, message: str) -> str:
        return f"{self.name}{',' if message.startswith('line ') else ':'} {message}"

    def _from_text(
        self, text: str | bytes, options: Options, placed: Callable[[str], str]
    ) -> samering.Ring:
        try:
            ring = samering.loads(text, **options)
        except samering.Error as error:
            raise samering.Error(placed(str(error))) from None
        self._warn(map(placed, ring.warnings))
        return ring

    def _converted(self, ring: samering.Ring, scheme: str) -> samering.Ring:
        given: Options = {**ring.options, "scheme": scheme}
        kept = {name: value for name, value in given.items() if name in _OF_EVERY_SCHEME}
        with python_warnings_off():
            converted = samering.Ring(ring, **kept)
        if left_out := [f"{name} = {given[name]}" for name in given if name not in kept]:
            self._warn([self._about(f"under {scheme}, left out: {', '.join(left_out)}")])
        self._warn(map(self._about, converted.warnings))
        return converted

    def _warn(self, warnings: Iterable[str]) -> None:
        for line in warnings:
            if line not in self.warnings:
                self.warnings.append(line)
                terminal.warn(line)


def load(file: RingFile, args: argparse.Namespace) -> samering.Ring:
    """The ring that the arguments of `add_ring` describe. It has a live node."""
    ring = file.load(arguments.ring_options(args), args.pool)
    refuse_unused_pool(args.pool, file)
    if not _has_live_node(ring):
        cause = "every node is down or has no points" if ring.nodes else "it lists no nodes"
        raise InputError(f"{file.name}: no node can take a key: {cause}")
    return ring


def _has_live_node(ring: samering.Ring) -> bool:
    # Under redis-cluster, one key's slot may have no owner while the others do.
    return ring.get(b"") is not None or any(ring.shares().values())


def refuse_unused_pool(pool: str | None, *files: RingFile) -> None:
    if pool is not None and not any(file.is_configuration() for file in files):
        raise InputError(f'{files[0].name} is a ring file, so it has no pool "{pool}"')


def fair_shares(ring: samering.Ring) -> dict[str, float]:
    """Each node's part of the live weight."""
    nodes = map(ring.node, ring.nodes)
    weights = {node["name"]: 0 if node["down"] else node["weight"] for node in nodes}
    total = sum(weights.values()) or 1
    return {name: weight / total for name, weight in weights.items()}
