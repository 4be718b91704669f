"""Arguments that several subcommands share."""

from __future__ import annotations

import argparse
from typing import Any

from samering import _native
from samering.cli.key_files import KeyFile
from samering.cli.status import InputError

Options = dict[str, Any]


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, got {text!r}")
    return int(text)


def add_ring(parser: argparse.ArgumentParser, title: str = "overriding the ring file") -> None:
    parser.add_argument("ring", metavar="RING", help="a ring file, or a proxy's configuration")
    add_pool(parser)
    add_ring_options(parser, title)


def add_pool(parser: argparse.ArgumentParser) -> None:
    meaning = "which pool, upstream, backend or cluster of a configuration"
    parser.add_argument("--pool", metavar="NAME", help=meaning)


def add_ring_options(parser: argparse.ArgumentParser, title: str) -> None:
    """The core says which scheme takes which, and checks the values."""
    group = parser.add_argument_group(title, "`samering schemes` says which scheme takes which.")
    for option in _native.option_facts():
        name, is_number = option["name"], option["kind"] == "number"
        choices = f": {', '.join(option['choices'])}" if option["choices"] else ""
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=int if is_number else str.lower if name == "scheme" else str,
            metavar="N" if is_number else "TEXT",
            help=(option["help"] + choices).replace("%", "%%"),
        )


def ring_options(args: argparse.Namespace) -> Options:
    """The options that were given, as keywords for `samering.load`."""
    given = {option["name"]: getattr(args, option["name"]) for option in _native.option_facts()}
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
