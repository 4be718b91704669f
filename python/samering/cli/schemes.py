"""Lists each scheme, the clients and proxies that it matches, and its options."""

from __future__ import annotations

import argparse
from typing import Any

from samering import _native
from samering.cli import terminal
from samering.cli.status import OK

SUMMARY = "which schemes there are"
EXAMPLE = "  samering schemes | grep -i memcached"


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no arguments of its own."""


def run(args: argparse.Namespace) -> int:
    schemes = [_describe(facts) for facts in _native.scheme_facts()]
    if args.json:
        terminal.print_json(schemes)
        return OK
    room = max(len(scheme["name"]) for scheme in schemes) + 2
    for scheme in schemes:
        hashes = scheme["hashes"] + ["any OpenSSL digest"] * scheme["any_digest"]
        name = terminal.paint(scheme["name"], terminal.BOLD) + " " * (room - len(scheme["name"]))
        terminal.paragraph(scheme["matches"], name)
        details = f"weights: {scheme['weights']}; options: {', '.join(scheme['options'])}"
        terminal.paragraph(details, " " * room)
        if hashes:
            choices = ", ".join([f"{hashes[0]} (default)", *hashes[1:]])
            terminal.paragraph(f"hash: {choices}", " " * room)
    return OK


def _describe(facts: _native._SchemeFacts) -> dict[str, Any]:
    return {
        "name": facts["name"],
        "matches": facts["matches"],
        "weights": facts["weights"],
        "options": facts["options"],
        "hashes": facts["hashes"],
        "any_digest": facts["takes_any_digest"],
    }
