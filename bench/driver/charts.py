"""The manual's pictures, each drawn from one section's results."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from . import quality
from .table import Result, duration, multiple

COLOURS = {
    "ketama": "#0072b2",
    "redis-rb": "#cc79a7",
    "mpchash": "#e69f00",
    "multiprobe": "#d55e00",
    "jump": "#56b4e9",
    "envoy-maglev": "#999999",
    "balanced": "#009e73",
}
CALLERS = {"C": "#0072b2", "Python": "#e69f00", "Ruby": "#cc79a7"}


def _schemes(results: list[Result]) -> Figure:
    compared = [(ratio, result) for result in results if (ratio := result.ratio())]
    compared.sort(key=lambda pair: -pair[0])
    figure = Figure(figsize=(10, 1.2 + 0.21 * len(compared)), layout="constrained")
    axes = figure.subplots()
    labels = []
    for place, (ratio, result) in enumerate(compared):
        scheme, library, caller = result.row.labels
        labels.append(f"{scheme}, beside {library}")
        axes.barh(place, ratio - 1, left=1, color=CALLERS[caller], label=f"samering from {caller}")
        ours, theirs = (duration(result.figures[side].ns) for side in ("ours", "peer"))
        text = f"{multiple(ratio)}: {ours} beside {theirs}"
        axes.text(max(ratio, 1) * 1.06, place, text, va="center", fontsize=9)
    axes.set_yticks(range(len(labels)), labels, fontsize=9)
    axes.set(xscale="log", ylim=(len(labels), -1))
    axes.set_xlim(min(1, compared[-1][0] * 0.9), compared[0][0] * 40)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}x"))
    axes.set_xlabel("Times as fast as the original: one key, 100 nodes")
    _add_legend(figure)
    return figure


def _growth(results: list[Result]) -> Figure:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    panels = [("get", "get, ns a key", 1), ("get_many", "get_many, ns a key", 1)]
    panels.append(("build", "build, ms", 1_000_000))
    for axes, (work, title, unit) in zip(figure.subplots(1, 3), panels, strict=True):
        for result in results:
            sides = {job.nodes: side for side, job in result.row.jobs.items() if job.work == work}
            values = [result.figures[side].ns / unit for side in sides.values()]
            scheme = result.row.labels[0]
            axes.plot(list(sides), values, "o-", color=COLOURS[scheme], label=scheme)
        axes.set(title=title, xlabel="Nodes", xscale="log")
        if work == "build":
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
    axes.set_xticks(centres, [f"{nodes} nodes" for nodes in groups])
    axes.set_title(title)
    axes.margins(y=0.15)


def _choosing(results: list[Result]) -> Figure:
    def excess(result: Result) -> float:
        return 100 * (quality.fullest(result.row.jobs["get"]) - 1)

    def moved(result: Result) -> float:
        return quality.moved(result.row.jobs["get"])

    figure = Figure(figsize=(9, 7), layout="constrained")
    balance, movement, speed = figure.subplots(3, 1)
    _bars(balance, results, "Fullest node, % over its share", excess)
    _bars(movement, results, "Keys moved when a node joins, times the fewest possible", moved)
    _bars(speed, results, "Look-up, ns", lambda result: result.figures["get"].ns)
    _add_legend(figure)
    return figure


def _add_legend(figure: Figure) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)


CHARTS = {
    "schemes": ("speed.png", _schemes),
    "growth": ("growth.png", _growth),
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
