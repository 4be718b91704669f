"""Loads rings, with their warnings as plain lines on standard error."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import samering
from samering.cli import terminal
from samering.cli.arguments import Options
from samering.cli.status import InputError


@contextmanager
def python_warnings_off() -> Iterator[None]:
    """They would point at our source. `Ring.warnings` has the same lines."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def load(path: str, options: Options, already_shown: samering.Ring | None = None) -> samering.Ring:
    with python_warnings_off():
        ring = samering.load(path, **options)
    for line in ring.warnings:
        if already_shown is None or line not in already_shown.warnings:
            terminal.warn(line)
    return ring


def convert(path: str, options: Options, scheme: str) -> samering.Ring:
    """Gives the file's nodes under another scheme, without the options of its own."""
    with python_warnings_off():
        settings, _, nodes = samering.load(path, **options).dump().partition("\n\n")
        lines = settings.splitlines()[1:]
        kept = [line for line in lines if line.startswith("hash_tag ")]
        ring = samering.loads("\n".join([*kept, nodes]), scheme=scheme)
    left_out = ", ".join(line for line in lines if line not in kept)
    for line in [f"{path}: under {scheme}, left out: {left_out}", *ring.warnings]:
        terminal.warn(line)
    return ring


def require_live_node(ring: samering.Ring, path: str) -> samering.Ring:
    """Gives back a ring in which every key has an owner."""
    if ring.get(b"") is None:
        cause = "every node is down or has no points" if ring.nodes else "it lists no nodes"
        raise InputError(f"{path}: no node can take a key: {cause}")
    return ring


def fair_shares(ring: samering.Ring) -> dict[str, float]:
    """Each node's part of the live weight."""
    nodes = map(ring.node, ring.nodes)
    weights = {node["name"]: 0 if node["down"] else node["weight"] for node in nodes}
    total = sum(weights.values()) or 1
    return {name: weight / total for name, weight in weights.items()}
