"""Prints each key, a tab and its owner. With no KEY, reads keys from standard input, one a line."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable

from samering.cli import arguments, lines, rings
from samering.cli.listing import Listing
from samering.cli.status import OK, InputError

SUMMARY = "which node owns a key"
EXAMPLE = """\
  samering locate cache.ring user:42 --replicas 2
  samering locate cache.ring < keys.txt"""


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_ring(parser)
    parser.add_argument(
        "keys", nargs="*", default=[], metavar="KEY", help="put -- before any that starts with -"
    )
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
    ring = rings.require_live_node(rings.load(args.ring, arguments.ring_options(args)), args.ring)

    batches: Iterable[list[bytes]]
    if args.keys:
        batches = [[os.fsencode(key) for key in args.keys]]
    else:
        batches = lines.key_batches(lines.STDIN, show_progress=sys.stdout.seekable())

    if args.replicas is None:
        owners: Listing[str | None] = Listing(lambda name: {"owner": name}, args.json)
        for keys in batches:
            owners.write(keys, ring.get_many(keys))
    else:
        replicas: Listing[tuple[str, ...]] = Listing(lambda names: {"replicas": names}, args.json)
        count, zones = min(args.replicas, len(ring)), args.distinct_zones
        for keys in batches:
            replicas.write(
                keys, (tuple(ring.replicas(k, count, distinct_zones=zones)) for k in keys)
            )
    return OK
