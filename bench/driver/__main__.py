"""Time samering beside its peers."""

import argparse
import shlex
import signal
import sys
import time

from . import pages, runners
from .jobs import BenchmarkError
from .measure import measure
from .sections import sections
from .table import Result, Row, Section, skip_reasons, terminal_line

EXAMPLES = """
examples:
  tools/bench headline clients                   those sections
  tools/bench schemes --only dalli --nodes 1000  the rows whose labels hold that word
  tools/bench --write                            everything, and into the manual

A time is for one key, or for one build or change. "~" marks one whose rounds were noisy.
The exit status is 1 if a runner broke or chose a wrong owner.
"""


def _parse(tables: list[Section]) -> argparse.Namespace:
    listing = "".join(f"  {section.name:<14}  {section.title}\n" for section in tables)
    parser = argparse.ArgumentParser(
        prog="tools/bench",
        description=__doc__,
        epilog=f"sections:\n{listing}{EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="all of them unless given")
    add("--only", action="append", metavar="WORDS", help="just these rows; may be repeated")
    add("--rounds", type=int, default=24, metavar="N", help="rounds a side (default 24)")
    add("--nodes", type=int, default=100, metavar="N", help="in the section schemes (default 100)")
    add("--write", action="store_true", help="rewrite the tables and charts under docs/")
    add("--commands", action="store_true", help="print each side's command and time nothing")
    add("--no-setup", action="store_true", help="use the installed packages; C is still rebuilt")
    options = parser.parse_intermixed_args()

    names = [section.name for section in tables]
    for name in options.sections:
        if name not in names:
            parser.error(f'there is no section "{name}"; choose from: {" ".join(names)}')
    if not 1 <= options.nodes <= 10_000:
        parser.error("--nodes must be from 1 to 10000")
    if options.write and options.nodes != 100:
        parser.error("the manual's figures are for 100 nodes, so --write takes no --nodes")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if options.write and (options.only or options.commands):
        parser.error("--write measures whole sections, so it takes neither --only nor --commands")
    return options


def _words(text: str) -> set[str]:
    return set(text.lower().replace(",", "").split())


def _selected(section: Section, options: argparse.Namespace) -> list[Row]:
    if options.sections and section.name not in options.sections:
        return []
    wanted = [_words(words) for words in options.only or [""]]
    return [
        row
        for row in section.rows
        if any(words <= _words(" ".join(row.labels)) for words in wanted)
    ]


def _print_commands(rows: list[Row]) -> None:
    for row in rows:
        for side, job in row.jobs.items():
            print(f"# {', '.join(row.labels)}: {side}")
            obstacle = "its servers end with this command" if job.live else runners.obstacle(job)
            if obstacle:
                print(f"# skipped: {obstacle}")
                continue
            command, variables = runners.command(job)
            request = f"time 0 {job.keys.count * job.looks_up} 100"
            settings = [f"{name}={value}" for name, value in variables.items()]
            print(f"echo {request} | {shlex.join(['env', *settings, *command])}")


def _run(section: Section, rows: list[Row], rounds: int) -> list[Result]:
    print(f"\n== {section.name}: {section.title}")
    print(terminal_line(section, section.header), flush=True)
    results = []
    for row in rows:
        skipped = {side: why for side, job in row.jobs.items() if (why := runners.obstacle(job))}
        jobs = {side: job for side, job in row.jobs.items() if side not in skipped}
        figures = measure(jobs, rounds * section.timed, section.starts)
        results.append(Result(row, figures, skipped))
        print(terminal_line(section, section.cells(results[-1])), flush=True)
    for reason in skip_reasons(results):
        print(f"Skipped: {reason}.")
    return results


def main() -> int:
    """Run the sections that the command line asks for."""
    start = time.monotonic()
    options = _parse(sections())
    tables = sections(options.nodes)
    chosen = [(section, rows) for section in tables if (rows := _selected(section, options))]
    if not chosen:
        print("tools/bench: no row has all of those words in its labels", file=sys.stderr)
        return 2
    if options.commands:
        _print_commands([row for _, rows in chosen for row in rows])
        return 0

    print(pages.processor())
    for section, rows in chosen:
        results = _run(section, rows, options.rounds)
        if options.write:
            pages.write(section, results)
    print(f"\nDone in {time.monotonic() - start:.0f} s")
    return 0


if __name__ == "__main__":
    # Ending by an exception, even on these, stops the servers.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _frame: sys.exit(128 + received))
    try:
        sys.exit(main())
    except BenchmarkError as error:
        sys.exit(f"tools/bench: {error}")
