"""Draws the pictures of `balance` and `diff`. Only this module needs matplotlib."""

from __future__ import annotations

import logging
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from samering.cli import extras
from samering.cli.reports import Balance, Movement
from samering.cli.status import InputError
from samering.cli.terminal import counted, excerpt, owner_text, percent, warn

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_ORANGE, _BLUE, _GREEN, _GREY, _INK = "#d9772b", "#3b7bb5", "#6aa58b", "#b4bac1", "#22262a"
_SIDES = {_ORANGE: "over its fair share", _BLUE: "at or under it"}
_ROW_INCHES = 0.3
_CHARACTER_INCHES = 0.085
_MAX_NAMED_NODES = 30
_MAX_FLOWS = 10


class Picture:
    """A file to draw into. Making one fails early, before any keys have been read."""

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        if self._path.suffix[1:].lower() not in _FORMATS:
            raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
        if not self._path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {self._path.parent}")
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        with extras.needed("--plot", "matplotlib", "plot"):
            import matplotlib.figure  # noqa: F401

    def draw_balance(self, balance: Balance) -> None:
        named = len(balance.nodes) <= _MAX_NAMED_NODES
        height = 1.9 + _ROW_INCHES * len(balance.nodes) if named else 4.2
        with self._figure(f"{balance.subject()}\n{balance.verdict()}", height) as figure:
            (_draw_shares if named else _draw_excesses)(figure.subplots(), balance)

    def draw_movement(self, movement: Movement) -> None:
        changes = _changes(movement)
        rows = [2]
        if changes:
            rows.append(len(changes) + 1 if len(changes) <= _MAX_NAMED_NODES else 8)
            rows.append(min(len(movement.flows), _MAX_FLOWS))
        height = 0.5 + 0.8 * len(rows) + _ROW_INCHES * sum(rows)
        with self._figure(movement.subject(), height) as figure:
            grid = figure.add_gridspec(len(rows), height_ratios=rows)
            _draw_totals(figure.add_subplot(grid[0]), movement)
            if changes:
                _draw_changes(figure.add_subplot(grid[1]), changes)
                _draw_flows(figure.add_subplot(grid[2]), movement)

    @contextmanager
    def _figure(self, title: str, height: float) -> Iterator[Figure]:
        import matplotlib.figure

        with matplotlib.rc_context(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            # Between them these keep a "$" in a name from starting a formula.
            matplotlib.rc("text", parse_math=False, usetex=False)
            matplotlib.rc("axes.spines", top=False, right=False)
            matplotlib.rc("axes", titlelocation="left", titlesize=10, axisbelow=True)
            matplotlib.rc("figure.constrained_layout", w_pad=0.12, h_pad=0.08)
            matplotlib.rc("svg", fonttype="none")
            figure = matplotlib.figure.Figure(figsize=(9, height), dpi=120, layout="constrained")
            figure.suptitle(title, fontsize=11)
            yield figure
            # Cutting long names could hide the digits that tell them apart, so make room.
            labels = [label.get_text() for axes in figure.axes for label in axes.get_yticklabels()]
            figure.set_figwidth(max(9, 6 + _CHARACTER_INCHES * max(map(len, labels))))
            figure.savefig(self._path)
        if any("missing from" in str(warning.message) for warning in caught):
            warn(f"{self._path}: the font lacks some characters of the names; .svg keeps them")


def _label(name: str | None) -> str:
    return excerpt(owner_text(name), 80)


def _as_percent(axes: Axes, which: Literal["x", "y"]) -> None:
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(lambda fraction, _: f"{round(fraction * 100, 9):g}%")
    axes.locator_params(axis=which, nbins=7, steps=[1, 2, 5, 10])
    axis.grid(color="#e6e8eb")


def _name_rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    _as_percent(axes, "x")


def _legend(axes: Axes, meanings: dict[str, str], *marks: Artist) -> None:
    from matplotlib.patches import Patch

    handles = [*(Patch(color=colour, label=text) for colour, text in meanings.items()), *marks]
    axes.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(handles),
        borderaxespad=0,
        frameon=False,
    )


def _draw_bars(axes: Axes, labels: Sequence[str], fractions: Sequence[float], colour: str) -> None:
    bars = axes.barh(range(len(labels)), fractions, 0.65, color=colour)
    axes.bar_label(bars, [percent(fraction) for fraction in fractions], padding=4)
    axes.set_xlim(0, max(fractions) * 1.18 or 1)
    _name_rows(axes, labels)


def _draw_shares(axes: Axes, balance: Balance) -> None:
    loads = balance.nodes
    rows = range(len(loads))
    colours = [_ORANGE if (load.excess or 0) > 0 else _BLUE for load in loads]
    axes.barh(rows, [load.share for load in loads], 0.65, color=colours)
    fair_shares = [load.fair_share for load in loads]
    marks = axes.scatter(fair_shares, rows, 220, _INK, marker="|", label="fair share, by weight")
    ends = [max(load.share, load.fair_share) for load in loads]
    for row, load in enumerate(loads):
        text = "down" if load.down else percent(load.share)
        axes.annotate(text, (ends[row], row), (6, 0), textcoords="offset points", va="center")
    axes.set_xlim(0, max(ends) * 1.12)
    axes.set_xlabel("share of the keys")
    _legend(axes, _SIDES, marks)
    _name_rows(axes, [_label(load.name) for load in loads])


def _draw_excesses(axes: Axes, balance: Balance) -> None:
    loads = balance.fullest_first()
    excesses = [load.excess or 0 for load in loads]
    axes.stairs([max(excess, 0) for excess in excesses], fill=True, color=_ORANGE)
    axes.stairs([min(excess, 0) for excess in excesses], fill=True, color=_BLUE)
    axes.axhline(0, color=_INK, linewidth=0.8)
    fullest, emptiest = loads[0], loads[-1]
    axes.text(0, excesses[0], f" {_label(fullest.name)}  {fullest.excess_text()}", va="bottom")
    last = f"{_label(emptiest.name)}  {emptiest.excess_text()} "
    axes.text(len(loads), excesses[-1], last, va="top", ha="right")
    reach = max(0.05, *map(abs, excesses)) * 1.2
    axes.set(xlim=(0, len(loads)), ylim=(max(-reach, -1 - reach / 8), reach))
    axes.set(xlabel="nodes, fullest first", ylabel="excess over the fair share")
    _legend(axes, _SIDES)
    _as_percent(axes, "y")


def _draw_totals(axes: Axes, movement: Movement) -> None:
    labels = ["this change", "an ideal scheme"]
    _draw_bars(axes, labels, [movement.moved, movement.least_by_weight], _GREY)
    axes.barh([0, 1], [movement.least, movement.least_by_weight], 0.65, color=_INK)
    _legend(axes, {_INK: "to change the nodes' shares", _GREY: "only trading places"})
    axes.set_title("Keys that move")


def _changes(movement: Movement) -> list[tuple[str | None, float, float]]:
    """Each changed node with what it gains and loses, the greatest net gain first."""
    gains: defaultdict[str | None, float] = defaultdict(float)
    losses: defaultdict[str | None, float] = defaultdict(float)
    for flow in movement.flows:
        gains[flow.new] += flow.fraction
        losses[flow.old] += flow.fraction
    changes = [(name, gains[name], losses[name]) for name in gains | losses]
    return sorted(changes, key=lambda change: change[2] - change[1])


def _draw_changes(axes: Axes, changes: list[tuple[str | None, float, float]]) -> None:
    gains = [gain for _, gain, _ in changes]
    losses = [-loss for _, _, loss in changes]
    if len(changes) <= _MAX_NAMED_NODES:
        axes.barh(range(len(changes)), gains, 0.65, color=_ORANGE)
        axes.barh(range(len(changes)), losses, 0.65, color=_BLUE)
        axes.axvline(0, color=_INK, linewidth=0.8)
        _name_rows(axes, [_label(name) for name, _, _ in changes])
    else:
        axes.stairs(gains, fill=True, color=_ORANGE)
        axes.stairs(losses, fill=True, color=_BLUE)
        axes.margins(x=0.01)
        axes.set_xlabel(f"{counted(len(changes), 'node')}, by net gain")
        _as_percent(axes, "y")
    axes.set_title("Change for each node")
    _legend(axes, {_ORANGE: "gains", _BLUE: "loses"})


def _draw_flows(axes: Axes, movement: Movement) -> None:
    flows = movement.flows[:_MAX_FLOWS]
    labels = [f"{_label(flow.old)} → {_label(flow.new)}" for flow in flows]
    _draw_bars(axes, labels, [flow.fraction for flow in flows], _GREEN)
    axes.set_title("Flows")
    if len(flows) < len(movement.flows):
        axes.set_xlabel(movement.remainder(len(flows)))
