"""The schemes that a new fleet would choose among."""

import samering

from .. import quality
from ..jobs import Job
from ..table import NOTHING, Cell, Result, Row, Section, figure_of, time_of
from .common import kibibytes, works

SCHEMES = ("balanced", "ketama", "multiprobe", "mpchash", "jump", "envoy-maglev")


def choosing() -> Section:
    """Only the times differ from run to run."""
    jobs = [Job("c", scheme, nodes=nodes) for nodes in (10, 100, 1000) for scheme in SCHEMES]
    jobs.append(Job("c", "balanced", nodes=1000, slots=2**22))
    rows = [
        Row(
            (f"{job.nodes:,}", job.scheme + (f", {job.slots:,} slots" if job.slots else "")),
            works(job, "get", "build"),
        )
        for job in jobs
    ]

    def weighted(result: Result) -> str:
        try:
            return f"{quality.moved(result.row.jobs['get'], heaviest=4):.2f}"
        except samering.Error:  # the scheme has no weights
            return NOTHING

    columns: dict[str, Cell] = {
        "Fullest node": lambda result: f"{quality.fullest(result.row.jobs['get']):.3f}",
        "Moved": lambda result: f"{quality.moved(result.row.jobs['get']):.2f}",
        "Moved, weighted": weighted,
        "Look-up": time_of("get"),
        "Build": time_of("build"),
        "Memory": figure_of("get", kibibytes),
    }
    return Section("choosing", "Balance, movement and cost", ("Nodes", "Scheme"), columns, rows)
