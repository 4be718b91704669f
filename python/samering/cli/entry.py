"""Picks the subcommand, and turns whatever ends it into a message and an exit status."""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import samering
from samering.cli import balance, check, diff, identify, locate, schemes, terminal
from samering.cli.status import BAD_INPUT, InputError

COMMANDS = {
    "locate": locate,
    "balance": balance,
    "diff": diff,
    "identify": identify,
    "check": check,
    "schemes": schemes,
}

EPILOG = """\
example:
  printf '10.0.1.1:11211 600\\n10.0.1.2:11211 300\\n' > cache.ring
  samering locate cache.ring user:42

`samering COMMAND --help` describes a command.
Exit status: 0 success, 1 disagreement, 2 bad input."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise InputError(message)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and gives its exit status."""
    try:
        _prepare_streams()
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except (InputError, samering.Error) as error:
        terminal.complain(str(error))
    except MemoryError:
        terminal.complain("out of memory")
    except OSError as error:
        _discard_output()
        where = f"{os.fsdecode(error.filename)}: " if error.filename is not None else ""
        terminal.complain(f"{where}{error.strerror or error}")
    return BAD_INPUT


def _run(argv: list[str]) -> int:
    parser = Parser(
        prog="samering",
        description="Answers questions about a consistent-hash ring, given its ring file.",
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"samering {samering.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=module.SUMMARY,
            description=module.__doc__,
            epilog=f"example:\n{module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.add_argument("--json", action="store_true", help="print JSON")
        command.set_defaults(run=module.run)
        module.configure(command)

    # A subparser takes options between its positionals only when it is called directly, and
    # before Python 3.12 that call loses a "--".
    if argv and argv[0] in COMMANDS and "--" not in argv:
        args = commands.choices[argv[0]].parse_intermixed_args(argv[1:])
    else:
        args = parser.parse_args(argv)
    return int(args.run(args))


def _prepare_streams() -> None:
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        raise InputError("standard output is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """Keeps Python from failing on the same write again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
