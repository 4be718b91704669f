"""samering beside other libraries."""

from dataclasses import replace

import samering

from ..jobs import Job, Keys
from ..originals import originals_of
from ..runners import LANGUAGES
from ..table import NOTHING, Row, Section, ratio_of, time_of
from .common import ARROW, COMPARISON, MILLION, compare, in_c, original, works


def headline() -> Section:
    """Both sides of a row follow one scheme, and so give the same owners."""
    libmemcached, uhashring = original("libmemcached"), original("uhashring-ketama")
    hashring, few = original("node-hashring"), Keys(4096)  # hashring caches 5,000 keys

    def row(label: str, runner: str, peer: Job, work: str = "", beside: str = "") -> Row:
        ours = replace(peer, runner=runner, library="samering", work=work or peer.work)
        return compare((label, beside or peer.library), ours, peer)

    def adapter(label: str, scheme: str) -> Row:
        library = originals_of(scheme)[0]
        return compare((label, library.library), library.our_job(scheme), library.job(scheme))

    first = [
        row("C, one key", "c", libmemcached),
        row("C, a batch", "c", libmemcached, "get_many"),
        row("LuaJIT, one key", "luajit", replace(libmemcached, runner="luajit")),
        row("Python, one key", "python", uhashring),
        row("Python, a batch", "python", uhashring, "get_many"),
        adapter("Ruby's Dalli adapter, one key", "dalli"),
    ]
    rows = [
        *(replace(one, in_readme=True) for one in first),
        adapter("Ruby's Redis adapter, one key", "redis-rb"),
        adapter("Python's pymemcache adapter, one key", "pymemcache"),
        row("Python, building 1,000 nodes", "python", replace(uhashring, work="build", nodes=1000)),
        row("Python, one key", "python", hashring, beside="npm's hashring"),
        row(
            "Python, a recent key",
            "python",
            replace(hashring, keys=few),
            beside="npm's hashring, from its cache",
        ),
    ]
    title = "Beside the best-known libraries"
    return Section("headline", title, ("Work", "Beside"), COMPARISON, rows, starts=3)


def clients() -> Section:
    """What a program gains once the request and its reply are counted."""
    rows = []
    for scheme in ("pymemcache", "dalli"):
        library = originals_of(scheme)[0]
        for nodes in (4, 20):
            ours, peer = (
                replace(job, work="fetch", live=True, nodes=nodes, keys=Keys(4096))
                for job in (library.our_job(scheme), library.job(scheme))
            )
            rows.append(replace(compare((scheme, str(nodes)), ours, peer), close=True))
    columns = {
        "With samering": time_of("ours"),
        "Stock": time_of("peer"),
        "Ratio": ratio_of("ours"),
    }
    title = "A whole get from memcached on loopback"
    return Section("clients", title, ("Client", "Servers"), columns, rows, starts=3)


def columns() -> Section:
    """A million keys in one call."""
    strings = ARROW
    series = replace(strings, scheme="balanced", column="polars")
    numbers = replace(strings, column="int64", keys=Keys(MILLION, 9, 9, numbers=True))
    half = replace(strings, batch=MILLION // 2)
    in_core = replace(strings, runner="c", work="get_many", column="")
    arrow = "Arrow strings, ketama"
    rows = [
        compare((arrow, "get_many of to_pylist()"), strings, replace(strings, work="to_pylist")),
        compare((arrow, "A batch in C"), strings, in_core),
        compare(
            ("Polars strings, balanced", "Polars' hash() % n"), series, replace(series, work="hash")
        ),
        compare(
            ("NumPy int64, ketama", "Only calling str on each"),
            numbers,
            replace(numbers, work="str"),
        ),
        compare(("Arrow, on two threads", "One thread"), replace(half, threads=2), half),
    ]
    title = "indices on a column"
    return Section("columns", title, ("Column", "Beside"), COMPARISON, rows, starts=2)


def schemes(nodes: int) -> Section:
    """Every scheme has a row, or one for each of its originals."""
    rows = []
    for scheme in samering.schemes():
        core = works(in_c(scheme, nodes), "get", "get_many")
        for library in originals_of(scheme):
            ours, peer = library.our_job(scheme), library.job(scheme)
            jobs = {"ours": replace(ours, nodes=nodes), "peer": replace(peer, nodes=nodes), **core}
            rows.append(Row((scheme, library.library, LANGUAGES[ours.runner]), jobs))
        if not originals_of(scheme):
            rows.append(Row((scheme, NOTHING, NOTHING), core))
    cells = {**COMPARISON, "C get": time_of("get"), "C get_many": time_of("get_many")}
    labels = ("Scheme", "Original", "Ours from")
    return Section("schemes", "Every scheme beside its original", labels, cells, rows)
