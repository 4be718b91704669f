"""What the sections' rows and columns are made from."""

from dataclasses import replace

from ..jobs import Job, Keys
from ..measure import Figure
from ..originals import originals_of
from ..table import NOTHING, Cell, Row, digits, ratio_of, time_of

MILLION = 1_000_000

# Five million keys from a pipe, so that the command's start counts for little.
LOCATE = Job("python", work="locate", keys=Keys(MILLION), batch=MILLION, copies=5)
ARROW = Job("python", work="indices", column="arrow", keys=Keys(MILLION), batch=MILLION)

COMPARISON: dict[str, Cell] = {
    "samering": time_of("ours"),
    "Peer": time_of("peer"),
    "Ratio": ratio_of("ours"),
}


def compare(labels: tuple[str, ...], ours: Job, peer: Job) -> Row:
    """Make a row for the columns of COMPARISON."""
    return Row(labels, {"ours": ours, "peer": peer})


def original(scheme: str) -> Job:
    """Give the look-up of a scheme's first original."""
    return originals_of(scheme)[0].job(scheme)


def in_c(scheme: str, nodes: int = 100) -> Job:
    """Give a look-up in the core, with any setting that so many nodes need."""
    return Job("c", scheme, nodes=nodes, slots=max(400 * nodes, 10_000) if scheme == "kong" else 0)


def works(job: Job, *names: str) -> dict[str, Job]:
    """Give the same ring under several kinds of work."""
    return {name: replace(job, work=name) for name in names}


def times(*names: str) -> dict[str, Cell]:
    """Make a column for each kind of work."""
    return {name: time_of(name) for name in names}


def kibibytes(figure: Figure) -> str:
    """Write a ring's memory, which only the C runner tells."""
    return f"{digits(figure.memory / 1024)} KiB" if figure.memory else NOTHING
