"""Runs a ring through the Python, Lua and Ruby modules on this machine, and compares their
fingerprints and owners.

Fails when any differs or breaks, or when fewer than two could be compared."""

from __future__ import annotations

import argparse
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import samering
from samering.cli import arguments, participants, rings, terminal
from samering.cli.key_files import KeyFile
from samering.cli.listing import json_key
from samering.cli.participants import Answer, Question
from samering.cli.sample import sample_keys
from samering.cli.status import DISAGREEMENT, OK
from samering.cli.terminal import counted, excerpt, printable

SUMMARY = "whether every language, and your own client, agrees"
EXAMPLE = """\
  samering check cache.ring
  samering check cache.ring --against 'php owners.php' --keys keys.txt"""

_DIFFERENCES_SHOWN = 5
_COLOURS = {"differs": terminal.RED, "failed": terminal.RED, "not run": terminal.YELLOW}


class Result(NamedTuple):
    answer: Answer
    status: str  # "reference", "agrees", or one of _COLOURS
    differing: int = 0
    first_differences: tuple[tuple[bytes, bytes, bytes], ...] = ()  # key, expected, got


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_ring(parser)
    parser.add_argument(
        "--against",
        action="append",
        default=[],
        metavar="COMMAND",
        help="also compare a shell command that reads keys and prints their owners, one a line",
    )
    arguments.add_keys(parser, "compare these keys in place of a sample")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=30.0,
        metavar="SECONDS",
        help="the time that each program gets (default: 30)",
    )


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, got {text!r}")


def run(args: argparse.Namespace) -> int:
    options = arguments.ring_options(args)
    file = rings.RingFile(args.ring)
    ring = rings.load(file, args)
    keys = _keys(arguments.key_file(args))
    with _file_for_others(file, ring) as path:
        question = Question(ring, path, options, keys, args.timeout)
        reference = participants.ask_python(question)
        results = [Result(reference, "reference")]
        with terminal.progress() as show:
            for answer in _other_answers(question, args.against):
                results.append(_judge(answer, reference, keys))
                show(f"{len(results)} done")

    passed, verdict = _verdict(results, len(keys))
    if args.json:
        summary = {"agree": passed, "verdict": verdict, "keys": len(keys)}
        terminal.print_json({**summary, "participants": [_as_json(result) for result in results]})
    else:
        _print(results, len(keys))
        terminal.paragraph(verdict)
    return OK if passed else DISAGREEMENT


def _keys(key_file: KeyFile | None) -> list[bytes]:
    if key_file is None:
        return sample_keys()
    return [key for batch in key_file.required_batches() for key in batch]


@contextmanager
def _file_for_others(file: rings.RingFile, ring: samering.Ring) -> Iterator[str]:
    """The ring file itself, unless it was a pipe, which is used up, or a configuration."""
    if path := file.path_for_others():
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.ring")
        copy.write_bytes(ring.dump().encode())
        yield str(copy)


def _other_answers(question: Question, commands: list[str]) -> Iterator[Answer]:
    yield from participants.ask_other_languages(question)
    for command in commands:
        yield participants.ask_command(command, question)


def _judge(answer: Answer, reference: Answer, keys: list[bytes]) -> Result:
    if answer.problem is not None:
        return Result(answer, "failed" if answer.started else "not run")
    differences = [row for row in zip(keys, reference.owners, answer.owners) if row[1] != row[2]]
    agrees = not differences and answer.fingerprint in (None, reference.fingerprint)
    first = tuple(differences[:_DIFFERENCES_SHOWN])
    return Result(
        answer._replace(owners=()), "agrees" if agrees else "differs", len(differences), first
    )


def _verdict(results: list[Result], keys: int) -> tuple[bool, str]:
    def voters(*statuses: str) -> list[str]:
        return list(dict.fromkeys(r.answer.voter for r in results if r.status in statuses))

    agreeing = voters("reference", "agrees")
    absent = [result.answer.name for result in results if result.status == "not run"]
    note = f" Not run: {', '.join(absent)}." if absent else ""
    if faulty := [r for r in results if r.status in ("differs", "failed")]:
        faults = "; ".join(f"{excerpt(r.answer.name)} {r.status}" for r in faulty)
        return False, f"No agreement: {faults}.{note}"
    if len(agreeing) < 2:
        advice = "Install the Lua or Ruby module, or give --against COMMAND."
        return False, f"Nothing was compared: only Python ran.{note} {advice}"
    *others, last = map(excerpt, agreeing)
    return True, f"{', '.join(others)} and {last} agree on {counted(keys, 'key')}.{note}"


def _as_json(result: Result) -> dict[str, object]:
    differences = [
        {**json_key(key), "expected": expected.decode(), "got": got.decode(errors="replace")}
        for key, expected, got in result.first_differences
    ]
    return {
        "name": result.answer.name,
        "status": result.status,
        "problem": result.answer.problem,
        "fingerprint": result.answer.fingerprint,
        "differing": None if result.answer.problem else result.differing,
        "first_differences": differences,
    }


def _print(results: list[Result], keys: int) -> None:
    rows = []
    for answer, status, differing, _ in results:
        text = terminal.paint(status, _COLOURS.get(status, terminal.GREEN))
        if answer.problem is not None:
            text += f": {printable(answer.problem)}"
        elif status == "differs":
            text += f" on {differing:,} of {keys:,} keys" if differing else " in its fingerprint"
        rows.append([excerpt(answer.name, 27), printable(answer.fingerprint or "-"), text])
    terminal.print_table(["client", "fingerprint", "result"], rows, "<<<")
    for result in results:
        if result.first_differences:
            print("\nThe first keys that differ:")
            heading = ["key", "Python", excerpt(result.answer.name, 33)]
            cells = [
                [excerpt(key), *(excerpt(terminal.owner_text(owner)) for owner in owners)]
                for key, *owners in result.first_differences
            ]
            terminal.print_table(heading, cells, "<<<")
    print()
