"""Prints the ring file for a twemproxy pool, an nginx upstream, an HAProxy backend, an Envoy
cluster, or the output of Redis's CLUSTER NODES.

It finds the format from the content. Nothing is resolved or connected to."""

from __future__ import annotations

import argparse
import sys

from samering.cli import arguments, configs, rings, terminal
from samering.cli.status import OK, InputError

SUMMARY = "the ring file for a proxy's configuration"
EXAMPLE = """\
  samering import nutcracker.yml --pool sessions > sessions.ring
  redis-cli cluster nodes | samering import -"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the configuration (- is stdin)")
    arguments.add_pool(parser)


def run(args: argparse.Namespace) -> int:
    file = rings.RingFile(args.file)
    imported = file.imported(args.pool)
    if imported is None:
        raise InputError(
            f"{file.name}: found no {configs.POOL_KINDS}; a ring file needs no importing"
        )
    ring = file.load({}, args.pool)
    if args.json:
        terminal.print_json(
            {
                "format": imported.format,
                "pool": imported.pool,
                "key": imported.key,
                "ring_file": imported.text,
                "fingerprint": ring.fingerprint,
                "warnings": file.warnings,
            }
        )
    else:
        sys.stdout.buffer.write(imported.text.encode())
    return OK
