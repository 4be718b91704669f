"""What samering's own calls cost, and how that grows."""

from dataclasses import replace

import samering

from ..jobs import Job, Keys
from ..measure import Figure
from ..runners import LANGUAGES
from ..table import NOTHING, Result, Row, Section, digits, figure_of, ratio_of, time_of
from .common import ARROW, LOCATE, MILLION, in_c, kibibytes, original, times, works

HASHES = {"MD5": "ketama", "SHA-1": "libhashring", "CRC-32": "redis-rb", "XXH3": "balanced"}


def following() -> Section:
    """A ring that watches its file, and `sync` with the list that the ring has."""
    rows = [
        Row((name,), works(Job(runner), "get", "watch", "build", "sync"), close=True)
        for runner, name in LANGUAGES.items()
    ]
    columns = {
        "get": time_of("get"),
        "Watched get": time_of("watch"),
        "Times as long": ratio_of("get", "watch", is_cost=True),
        "Build": time_of("build"),
        "Unchanged sync": time_of("sync"),
    }
    return Section("following", "Following a fleet, ketama", ("From",), columns, rows, starts=5)


def lengths() -> Section:
    """Time and memory for each key of a column, which holds a million keys several times over."""

    def bytes_a_key(result: Result) -> str:
        memory = result.figures["indices"].memory
        return digits(memory / MILLION / result.row.jobs["indices"].copies) if memory else NOTHING

    rows = [
        Row((f"{copies * MILLION:,}",), {"indices": replace(ARROW, copies=copies)})
        for copies in (1, 5, 20)
    ]
    columns = {"A key": time_of("indices"), "Bytes a key": bytes_a_key}
    return Section("lengths", "indices by the length of an Arrow column", ("Keys",), columns, rows)


def growth() -> Section:
    """The chart shows every side, and the table a few."""
    rows = [
        Row(
            (scheme,),
            {
                f"{work} {nodes}": Job("c", scheme, work, nodes=nodes)
                for nodes in (10, 100, 1000, 10_000)
                for work in ("get", "get_many", "build")
            },
        )
        for scheme in ("ketama", "redis-rb", "multiprobe", "balanced")
    ]
    columns = {}
    for nodes in (100, 10_000):
        columns[f"get, {nodes:,} nodes"] = time_of(f"get {nodes}")
        columns[f"Build, {nodes:,}"] = time_of(f"build {nodes}")
        columns[f"Memory, {nodes:,}"] = figure_of(f"get {nodes}", kibibytes)
    return Section("growth", "Growth with nodes, in C", ("Scheme",), columns, rows)


def floor() -> Section:
    """A ring of one node has next to nothing to search, so its time is the hash's."""
    rows = [
        Row(
            (name, scheme),
            {"one": Job("c", scheme, nodes=1), **works(in_c(scheme), "get", "chain", "get_many")},
        )
        for name, scheme in HASHES.items()
    ]
    columns = {
        "One node": time_of("one"),
        "100 nodes": time_of("get"),
        "In a chain": time_of("chain"),
        "In a batch": time_of("get_many"),
    }
    title = "What a look-up cannot go below, in C"
    return Section("floor", title, ("Hash", "Scheme"), columns, rows, starts=3)


def changes() -> Section:
    """Changing the last node, beside building the whole ring."""
    kinds = ("add", "mark_down", "mark_up")
    rows = [
        Row((scheme, f"{nodes:,}"), works(in_c(scheme, nodes), "build", *kinds))
        for scheme in ("ketama", "redis-rb", "multiprobe", "balanced")
        for nodes in (100, 1000)
    ]
    columns = times("build")
    for kind in kinds:
        columns |= {kind: time_of(kind), f"Ratio, {kind}": ratio_of(kind, "build")}
    return Section("changes", "Changing one node, in C", ("Scheme", "Nodes"), columns, rows)


def languages() -> Section:
    """The same ring through each module."""
    kinds = ("get", "get_many")
    rows = [Row((name,), works(Job(runner), *kinds)) for runner, name in LANGUAGES.items()]
    return Section("languages", "ketama from each language", ("From",), times(*kinds), rows)


def kernels() -> Section:
    """Each set of vector instructions, forced in turn."""
    rows = [
        Row(
            (kernel,),
            {
                **works(Job("c", "libmemcached", kernel=kernel), "get_many", "build"),
                "python": Job("python", "libmemcached", "get_many", kernel=kernel),
                "peer": original("libmemcached"),
            },
        )
        for kernel in ("portable", "avx2", "avx512", "neon")
    ]
    columns = {
        "C get_many": time_of("get_many"),
        "libmemcached": time_of("peer"),
        "Ratio": ratio_of("get_many"),
        "Python get_many": time_of("python"),
        "C build": time_of("build"),
    }
    return Section("kernels", "MD5 under each kernel", ("Kernel",), columns, rows)


def chains() -> Section:
    """In a chain, each key waits for the last one's owner."""
    jobs = [in_c(scheme) for scheme in samering.schemes()]
    jobs += [Job("luajit", "libmemcached"), Job("luajit", "resty-chash"), original("libmemcached")]
    rows = [
        Row((job.library, LANGUAGES.get(job.runner, "C"), job.scheme), works(job, "get", "chain"))
        for job in jobs
    ]
    columns = {"Stream": time_of("get"), "Chain": time_of("chain")}
    labels = ("Library", "From", "Scheme")
    return Section("chains", "Independent and dependent look-ups", labels, columns, rows)


def memory() -> Section:
    """All that a ring holds, its index and its names included."""
    sizes = (10, 100, 1000)

    def each_point(figure: Figure) -> str:
        return digits(figure.memory / figure.points) if figure.points else NOTHING

    rows = [
        Row((scheme,), {str(nodes): in_c(scheme, nodes) for nodes in sizes})
        for scheme in samering.schemes()
    ]
    columns = {f"{nodes:,} nodes": figure_of(str(nodes), kibibytes) for nodes in sizes}
    columns["Bytes a point"] = figure_of("1000", each_point)
    return Section("memory", "Memory of every scheme", ("Scheme",), columns, rows, timed=False)


def keys() -> Section:
    """Each hash on keys of one length."""
    rows = [
        Row(
            (str(length),),
            {
                f"{name} {work}": Job("c", scheme, work, keys=Keys(shortest=length, longest=length))
                for name, scheme in HASHES.items()
                for work in ("get", "get_many")
            },
        )
        for length in (8, 16, 32, 64, 128, 250)
    ]
    return Section("keys", "Growth with key length, in C", ("Bytes",), times(*rows[0].jobs), rows)


def batches() -> Section:
    """The last row has a million distinct keys."""
    rows = []
    for batch in (2, 4, 8, 16, 64, 1024, 65_536, MILLION):
        many = Keys(MILLION) if batch == MILLION else Keys()
        jobs = {
            LANGUAGES[runner]: Job(runner, work="get_many", batch=batch, keys=many)
            for runner in ("c", "python", "luajit", "ruby")
        }
        rows.append(Row((f"{batch:,}",), jobs))
    return Section("batches", "ketama by batch size", ("Keys",), times(*rows[0].jobs), rows)


def threads() -> Section:
    """Elapsed time over all the threads' keys."""
    rows = []
    for runner, work in (("c", "get"), ("c", "get_many"), ("python", "get_many")):
        job = Job(runner, work=work, batch=8192)
        jobs = {"peer": job, "ours": replace(job, threads=2)}
        rows.append(Row((f"{LANGUAGES[runner]} {work}",), jobs))
    columns = {"One thread": time_of("peer"), "Two": time_of("ours"), "Ratio": ratio_of("ours")}
    return Section("threads", "Threads that share a ketama ring", ("Work",), columns, rows)


def command() -> Section:
    """Its start is included."""
    rows = [Row(("samering locate",), {"A key": LOCATE})]
    return Section("command", "The command, ketama", ("Command",), times("A key"), rows)
