"""Arguments that several subcommands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from samering.cli.key_files import KeyFile
from samering.cli.status import InputError

Options = dict[str, Any]


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, got {text!r}")
    return int(text)


# The core says which scheme takes which, and checks the values.
_RING_OPTIONS: dict[str, tuple[Callable[[str], object], str, str]] = {
    "scheme": (str.lower, "NAME", "see `samering schemes`"),
    "hash": (str, "NAME", "the hash, where the scheme has a choice"),
    "hash_tag": (str, "XY", "hash only what a key has between these two bytes"),
    "vnodes": (int, "N", "virtual nodes for each node"),
    "points_per_hash": (int, "N", "points taken from each digest"),
    "default_port": (int, "PORT", "a port to cut from names before hashing them"),
    "probes": (int, "N", "probes for each key"),
    "slots": (int, "N", "the size of the slot table"),
}


def add_ring(parser: argparse.ArgumentParser, title: str = "overriding the ring file") -> None:
    parser.add_argument("ring", metavar="RING", help="a ring file, or a proxy's configuration")
    add_pool(parser)
    add_ring_options(parser, title)


def add_pool(parser: argparse.ArgumentParser) -> None:
    meaning = "which pool, upstream, backend or cluster of a configuration"
    parser.add_argument("--pool", metavar="NAME", help=meaning)


def add_ring_options(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    for name, (kind, metavar, meaning) in _RING_OPTIONS.items():
        group.add_argument(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=meaning)


def ring_options(args: argparse.Namespace) -> Options:
    """The options that were given, as keywords for `samering.load`."""
    given = {name: getattr(args, name) for name in _RING_OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def add_keys(parser: argparse.ArgumentParser, purpose: str) -> None:
    meaning = f"{purpose} (one a line, compressed or not; - is stdin)"
    parser.add_argument("--keys", metavar="FILE", help=meaning)
    parser.add_argument("--column", metavar="NAME", help="the keys are this CSV or Parquet column")


def key_file(args: argparse.Namespace) -> KeyFile | None:
    if args.keys is None and args.column is not None:
        raise InputError("--column needs --keys FILE")
    return None if args.keys is None else KeyFile(args.keys, args.column)


def add_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="FILE", help="also draw it, as .png, .svg or .pdf")
