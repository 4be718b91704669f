"""Rows and columns, and how their results are written."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from .jobs import Job
from .measure import Figure

NOTHING = "-"


@dataclass(frozen=True)
class Row:
    """Jobs that are measured together, by the names that columns use for them."""

    labels: tuple[str, ...]
    jobs: dict[str, Job]
    close: bool = False  # its sides differ by less than the machine's noise
    in_readme: bool = False


@dataclass(frozen=True)
class Result:
    """A measured row."""

    row: Row
    figures: dict[str, Figure]
    skipped: dict[str, str] = field(default_factory=dict)  # a side, and why it could not run

    def ratio(self, ours: str = "ours", theirs: str = "peer") -> float | None:
        """Give how many times as fast one side is as another."""
        if ours not in self.figures or theirs not in self.figures:
            return None
        peer, side = self.figures[theirs], self.figures[ours]
        if self.row.close:
            pairs = zip(peer.turns, side.turns, strict=True)
            return statistics.median(min(other) / min(own) for other, own in pairs)
        return peer.ns / side.ns


Cell = Callable[[Result], str]


@dataclass(frozen=True)
class Section:
    """One table."""

    name: str
    title: str
    labels: tuple[str, ...]
    columns: dict[str, Cell]
    rows: list[Row]
    timed: bool = True
    starts: int = 1  # of each side's process

    @property
    def header(self) -> list[str]:
        """The heading of every column."""
        return [*self.labels, *self.columns]

    def cells(self, result: Result) -> list[str]:
        """Give the text of every column."""
        return [*result.row.labels, *(cell(result) for cell in self.columns.values())]


def digits(value: float) -> str:
    """Write at least three significant digits."""
    decimals = 0 if value >= 99.95 else 1 if value >= 9.995 else 2
    return f"{value:,.{decimals}f}"


def multiple(ratio: float, *, is_cost: bool = False) -> str:
    """Write a gain rounded down and a cost rounded up, so that neither flatters."""
    scale = 1 if ratio >= 100 else 10 if ratio >= 10 else 100
    rounded = math.ceil(ratio * scale) if is_cost else math.floor(ratio * scale)
    return f"{digits(rounded / scale)}x"


def duration(ns: float) -> str:
    """Write a time in a unit that suits it."""
    if ns < 1e4:
        return f"{digits(ns)} ns"
    return f"{digits(ns / 1e3)} µs" if ns < 1e6 else f"{digits(ns / 1e6)} ms"


def figure_of(side: str, write: Callable[[Figure], str]) -> Cell:
    """Make a column of one side's figures."""

    def cell(result: Result) -> str:
        if side in result.figures:
            return write(result.figures[side])
        return "skipped" if side in result.skipped else NOTHING

    return cell


def time_of(side: str) -> Cell:
    """Make a column of one side's times."""
    return figure_of(side, lambda figure: "~" * figure.noisy + duration(figure.ns))


def ratio_of(side: str, theirs: str = "peer", *, is_cost: bool = False) -> Cell:
    """Make a column of one side's ratios to another."""

    def cell(result: Result) -> str:
        ratio = result.ratio(side, theirs)
        return NOTHING if ratio is None else multiple(ratio, is_cost=is_cost)

    return cell


def terminal_line(section: Section, cells: Sequence[str]) -> str:
    """Align one line. Widths are known beforehand, so that rows print as they are measured."""
    line = []
    for index, (heading, cell) in enumerate(zip(section.header, cells, strict=True)):
        if index < len(section.labels):
            width = max(len(heading), *(len(row.labels[index]) for row in section.rows))
            line.append(cell.ljust(width))
        else:
            line.append(cell.rjust(max(len(heading), len("~9,999 ns"))))
    return "  ".join(line)


def markdown(section: Section, results: list[Result]) -> str:
    """Write the table for a page."""
    rule = ["---"] * len(section.labels) + ["--:"] * len(section.columns)
    lines = [section.header, rule, *(section.cells(result) for result in results)]
    # A page states the noise once, and marks no figure.
    return "\n".join(f"| {' | '.join(line)} |" for line in lines).replace("~", "")


def skip_reasons(results: list[Result]) -> list[str]:
    """Give each reason for a skip once."""
    return list(dict.fromkeys(why for result in results for why in result.skipped.values()))
