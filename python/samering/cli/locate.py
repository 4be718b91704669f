"""Prints each key, a tab and its owner. With no KEY, reads keys from standard input, one a line."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import Union

import samering
from samering.cli import arguments, lines, rings, terminal
from samering.cli.key_files import KeyFile
from samering.cli.listing import Listing
from samering.cli.status import OK, InputError

SUMMARY = "which node owns a key"
EXAMPLE = """\
  samering locate cache.ring user:42 --replicas 2
  samering locate cache.ring < keys.txt
  samering locate cache.ring --keys users.csv.gz --column id"""

_Answer = Union[str, tuple[str, ...], None]


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_ring(parser)
    parser.add_argument(
        "words", nargs="*", default=[], metavar="KEY", help="put -- before any that starts with -"
    )
    arguments.add_keys(parser, "read these keys")
    parser.add_argument(
        "--replicas",
        type=arguments.positive_integer,
        metavar="N",
        help="print up to N nodes, in the order in which they inherit the key",
    )
    parser.add_argument(
        "--distinct-zones", action="store_true", help="with --replicas: every zone before a repeat"
    )


def run(args: argparse.Namespace) -> int:
    if args.distinct_zones and args.replicas is None:
        raise InputError("--distinct-zones needs --replicas N")
    if args.words and (args.keys, args.column) != (None, None):
        raise InputError("give keys as arguments or in a file, not both")
    ring = rings.load(rings.RingFile(args.ring), args)

    answer: Callable[[list[bytes]], Iterable[_Answer]] = ring.get_many
    field = "owner"
    if args.replicas is not None:
        answer = partial(_replicas, ring, min(args.replicas, len(ring)), args.distinct_zones)
        field = "replicas"
        if ring.scheme == "redis-cluster":
            terminal.warn(
                "--replicas lists other masters, not Redis's replicas; Redis Cluster serves a key "
                "only from its slot's master and that master's own replicas"
            )
    listing: Listing[_Answer] = Listing(lambda names: {field: names}, args.json)

    if args.words:
        keys = [os.fsencode(key) for key in args.words]
        one_line_keys = [key.replace(b"\n", rb"\n").replace(b"\r", rb"\r") for key in keys]
        listing.write(keys if args.json else one_line_keys, answer(keys))
    else:
        key_file = KeyFile(lines.STDIN if args.keys is None else args.keys, args.column)
        for keys in key_file.batches(show_progress=listing.goes_to_file()):
            listing.write(keys, answer(keys))
    return OK


def _replicas(ring: samering.Ring, count: int, zones: bool, keys: list[bytes]) -> Iterable[_Answer]:
    return (tuple(ring.replicas(key, count, distinct_zones=zones)) for key in keys)
