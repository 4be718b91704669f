"""Picks the subcommand, and turns whatever ends it into a message and an exit status."""

from __future__ import annotations

import argparse
import errno
import importlib
import io
import os
import sys
import textwrap
from collections.abc import Sequence
from typing import NoReturn

import samering
from samering.cli import terminal
from samering.cli.status import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, InputError

# Each is a module with SUMMARY, EXAMPLE, configure(parser) and run(args).
COMMANDS = ("locate", "balance", "diff", "identify", "check", "import", "schemes")
_MODULES = {"import": "importing"}  # where the name is a Python keyword

EPILOG = """\
example:
  printf '10.0.1.1:11211 600\\n10.0.1.2:11211 300\\n' > cache.ring
  samering locate cache.ring user:42

`samering COMMAND --help` describes a command.
Exit status: 0 success, 1 disagreement, 2 bad input."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise InputError(message.replace("\0", ""))


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and gives its exit status."""
    try:
        _prepare_streams()
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except (InputError, samering.Error) as error:
        terminal.complain(str(error))
    except MemoryError:
        terminal.complain("out of memory")
    except OSError as error:
        _discard_output()
        if _is_closed_pipe(error):
            return PIPE_CLOSED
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
    chosen = argv[0] if argv and argv[0] in COMMANDS else None
    # Importing the other commands would take longer than answering most questions.
    for name in [chosen] if chosen else COMMANDS:
        module = importlib.import_module(f"samering.cli.{_MODULES.get(name, name)}")
        command = commands.add_parser(
            name,
            help=module.SUMMARY,
            description=textwrap.fill(" ".join((module.__doc__ or "").split()), 79),
            epilog=f"example:\n{module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.add_argument("--json", action="store_true", help="print JSON")
        command.set_defaults(run=module.run)
        module.configure(command)

    if chosen:
        args = _parse_intermixed(commands.choices[chosen], argv[1:])
    else:
        args = parser.parse_args(argv)
    return int(args.run(args))


def _parse_intermixed(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """Takes options between positionals. Most versions of argparse then lose a "--", so the
    words after one are shielded by a NUL, which no real argument can hold."""
    end = argv.index("--") if "--" in argv else len(argv)
    args = parser.parse_intermixed_args(argv[:end] + [f"\0{word}" for word in argv[end + 1 :]])
    for name, value in vars(args).items():
        if isinstance(value, str):
            setattr(args, name, value.removeprefix("\0"))
        elif isinstance(value, list):
            setattr(args, name, [word.removeprefix("\0") for word in value])
    return args


def _prepare_streams() -> None:
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        raise InputError("standard output is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def _discard_output() -> None:
    """Keeps Python from failing on the same write again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
