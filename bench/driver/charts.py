"""The manual's pictures, each drawn from one section's results."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from . import quality
from .table import Result, multiple

COLOURS = {"ketama": "#0072b2", "redis-rb": "#cc79a7", "mpchash": "#e69f00", "balanced": "#009e73"}
MET, MISSED = "#0072b2", "#d55e00"


def _targets(results: list[Result]) -> Figure:
    compared = [(result, ratio) for result in results if (ratio := result.ratio())]
    figure = Figure(figsize=(9, 1.2 + 0.32 * len(compared)), layout="constrained")
    axes = figure.subplots()
    labels = []
    for place, (result, ratio) in enumerate(compared):
        work, scheme, peer = result.row.labels
        labels.append(f"{work} ({scheme}) vs {peer}")
        target = result.row.target.least if result.row.target else 1
        axes.barh(place, ratio - 1, left=1, color=MET if result.verdict == "yes" else MISSED)
        axes.plot(target, place, "k|", markersize=16, markeredgewidth=2)
        axes.text(max(ratio, target) * 1.08, place, multiple(ratio), va="center")
    axes.set_yticks(range(len(labels)), labels)
    axes.invert_yaxis()
    axes.set_xscale("log")
    axes.set_xlim(1, axes.get_xlim()[1] * 2)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}x"))
    axes.set_xlabel("Times faster than the peer. The tick is the target; orange is a miss.")
    return figure


def _nodes(results: list[Result]) -> Figure:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    panels = [("get", "get, ns a key", 1), ("get_many", "get_many, ns a key", 1)]
    panels.append(("build", "build, ms", 1_000_000))
    for axes, (side, title, unit) in zip(figure.subplots(1, 3), panels, strict=True):
        for scheme, colour in COLOURS.items():
            line = [result for result in results if result.row.jobs[side].scheme == scheme]
            nodes = [result.row.jobs[side].nodes for result in line]
            values = [result.figures[side].ns / unit for result in line]
            axes.plot(nodes, values, "o-", color=colour, label=scheme)
        axes.set(title=title, xlabel="Nodes", xscale="log")
        if side == "build":
            axes.set_yscale("log")
        else:
            axes.set_ylim(bottom=0)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
            axis.set_minor_formatter(NullFormatter())
    _add_legend(figure)
    return figure


def _bars(axes: Axes, results: list[Result], title: str, value: Callable[[Result], float]) -> None:
    """Draw one group of bars for each number of nodes."""
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.row.labels[0], []).append(result)
    start, centres = 0, []
    for group in groups.values():
        for place, result in enumerate(group, start):
            job, height = result.row.jobs["get"], value(result)
            bar = axes.bar(
                place,
                height,
                width=0.9,
                color=COLOURS[job.scheme],
                alpha=0.5 if job.slots else 1,
                label=result.row.labels[1],
            )
            axes.bar_label(
                bar,
                [f"{height:.{0 if height >= 9.95 else 1}f}"],
                fontsize=8,
            )
        centres.append(start + (len(group) - 1) / 2)
        start += len(group) + 1
    axes.set_xticks(centres, list(groups))
    axes.set(title=title, xlabel="Nodes")


def _choosing(results: list[Result]) -> Figure:
    def excess(result: Result) -> float:
        return 100 * (quality.fullest(result.row.jobs["get"]) - 1)

    def moved(result: Result) -> float:
        job = result.row.jobs["get"]
        return 100 * quality.moved(job) / (job.nodes + 1)

    figure = Figure(figsize=(11, 3.6), layout="constrained")
    balance, movement, speed = figure.subplots(1, 3)
    _bars(balance, results, "Fullest node, % over its share", excess)
    _bars(movement, results, "Keys moved when a node joins, %", moved)
    _bars(speed, results, "Look-up, ns", lambda result: result.figures["get"].ns)
    _add_legend(figure)
    return figure


def _add_legend(figure: Figure) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)


CHARTS = {
    "targets": ("speed.png", _targets),
    "nodes": ("growth.png", _nodes),
    "choosing": ("choosing.png", _choosing),
}


def draw(section: str, results: list[Result], folder: Path) -> None:
    """Save the section's chart, if it has one."""
    if section not in CHARTS:
        return
    name, make = CHARTS[section]
    figure = make(results)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    folder.mkdir(exist_ok=True)
    figure.savefig(folder / name, dpi=110, metadata={"Software": None})
