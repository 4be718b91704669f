"""Every table of the benchmark: its rows, their targets and its columns."""

from dataclasses import replace

import samering

from . import quality
from .jobs import Job, Keys
from .measure import Figure
from .runners import LANGUAGES
from .table import (
    NOTHING,
    VERDICT,
    Cell,
    Result,
    Row,
    Section,
    Target,
    digits,
    duration,
    faster,
    figure_of,
    ratio_of,
    time_of,
    within,
)

MILLION = 1_000_000
NODE_HASHRING_TARGET = 30

# A scheme's packaged original: its runner, its library, and the language of ours beside it.
ORIGINALS = {
    "ketama": ("python-peers", "libketama", "python"),
    "hash_ring": ("python-peers", "hash_ring", "python"),
    "node-hashring": ("node", "hashring", "python"),
    "go-consistenthash": ("go", "consistenthash", "c"),
    "mpchash": ("rust", "mpchash", "c"),
    "libmemcached": ("libmemcached", "libmemcached", "c"),
    "libmemcached-unweighted": ("libmemcached", "libmemcached", "c"),
    "spymemcached": ("java", "spymemcached", "c"),
    "dalli": ("ruby", "dalli", "ruby"),
    "redis-rb-4": ("ruby", "redis-rb", "ruby"),
    "uhashring": ("python-peers", "uhashring", "python"),
    "uhashring-ketama": ("python-peers", "uhashring", "python"),
    "pymemcache": ("python-peers", "pymemcache", "python"),
}

# The others have 64-bit points, or none.
NOT_32_BIT = {"libhashring", "uhashring", "mpchash", "pymemcache", "balanced"}

COMPARISON: dict[str, Cell] = {
    "samering": time_of("ours"),
    "Peer": time_of("peer"),
    "Ratio": ratio_of("ours"),
    **VERDICT,
}


def original(scheme: str) -> Job:
    """Give the job of a scheme's original."""
    runner, library, _ = ORIGINALS[scheme]
    return Job(runner, scheme, library=library)


def works(job: Job, *names: str) -> dict[str, Job]:
    """Give the same ring under several kinds of work."""
    return {name: replace(job, work=name) for name in names}


def times(*names: str) -> dict[str, Cell]:
    """Make a column for each kind of work."""
    return {name: time_of(name) for name in names}


def compare(label: str, ours: Job, peer: Job | None = None, target: Target | None = None) -> Row:
    """Make a row for the columns of COMPARISON."""
    work = f"{LANGUAGES[ours.runner]} {label}"
    if peer is None:
        return Row((work, ours.scheme, NOTHING), {"ours": ours}, target)
    name = peer.library if peer.library != "samering" else f"our {peer.work}"
    return Row((work, ours.scheme, name), {"ours": ours, "peer": peer}, target)


def _targets() -> Section:
    libmemcached, uhashring = original("libmemcached"), original("uhashring-ketama")

    def get(runner: str, scheme: str, ratio: float, peer: Job | None = None) -> Row:
        return compare("get", Job(runner, scheme), peer or original(scheme), faster(ratio))

    def batch(runner: str, kernel: str, ratio: float, peer: Job) -> Row:
        ours = Job(runner, work="get_many", kernel=kernel)
        return compare(f"get_many, {kernel}", ours, peer, faster(ratio))

    locate = Job("python", work="locate", keys=Keys(MILLION), batch=MILLION)
    rows = [
        get("c", "ketama", 2.5, libmemcached),
        batch("c", "avx512", 15, libmemcached),
        batch("c", "avx2", 7, libmemcached),
        get("python", "ketama", 12, uhashring),
        batch("python", "avx512", 60, uhashring),
        batch("python", "avx2", 35, uhashring),
        get("luajit", "libmemcached", 2.2, replace(libmemcached, runner="luajit")),
        get("ruby", "dalli", 12),
        get("ruby", "redis-rb-4", 10),
        get("c", "go-consistenthash", 8),
        get("c", "mpchash", 20),
        get("python", "node-hashring", NODE_HASHRING_TARGET),
        get("python", "pymemcache", 100),
        compare(
            "build, 1,000 nodes",
            Job("python", work="build", nodes=1000),
            replace(uhashring, work="build", nodes=1000),
            faster(300),
        ),
        compare(
            "add, one node to 1,000",
            Job("c", "redis-rb", "add", nodes=1001),
            Job("c", "redis-rb", "build", nodes=1001),
            faster(4),
        ),
        compare("get", Job("luajit", "resty-chash"), target=within(40)),
        compare("get", Job("c", "libhashring"), target=within(90)),
        compare("get", Job("c", "balanced"), target=within(8)),
        compare("build", Job("c", "balanced", "build"), target=within(25e6)),
        Row(("samering locate", "ketama", NOTHING), {"ours": locate}, within(200)),
    ]
    labels = ("Work", "Scheme", "Beside")
    return Section("targets", "The speed targets", labels, COMPARISON, rows, starts=3)


def _kernels() -> Section:
    rows = [
        Row(
            (kernel,),
            {
                **works(Job(kernel=kernel), "get_many", "build"),
                "python": Job("python", work="get_many", kernel=kernel),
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
    return Section("kernels", "ketama under each kernel", ("Kernel",), columns, rows)


def _slower_ratio(result: Result) -> float | None:
    single, batch = result.ratio("get"), result.ratio("get_many")
    return None if single is None or batch is None else min(single, batch)


def _schemes() -> Section:
    rows = []
    for scheme in samering.schemes():
        for nodes in (3, 100, 1000):
            _, library, runner = ORIGINALS.get(scheme, ("", NOTHING, "c"))
            jobs = works(Job(runner, scheme, nodes=nodes), "get", "get_many")
            target = None
            if scheme in ORIGINALS:
                jobs["peer"] = replace(original(scheme), nodes=nodes)
                target = Target("1x", _slower_ratio, least=1)
            rows.append(Row((scheme, f"{nodes:,}", LANGUAGES[runner], library), jobs, target))
    columns = {
        **times("get", "get_many"),
        "Original": time_of("peer"),
        "Ratio, get": ratio_of("get"),
        "Ratio, get_many": ratio_of("get_many"),
        **VERDICT,
    }
    labels = ("Scheme", "Nodes", "From", "Beside")
    return Section("schemes", "Every scheme beside its original", labels, columns, rows)


def _chains() -> Section:
    jobs = [Job("c", scheme) for scheme in samering.schemes()]
    jobs += [Job("luajit", "libmemcached"), Job("luajit", "resty-chash"), original("libmemcached")]
    rows = [
        Row((job.library, LANGUAGES.get(job.runner, "C"), job.scheme), works(job, "get", "chain"))
        for job in jobs
    ]
    columns = {"Stream": time_of("get"), "Chain": time_of("chain")}
    labels = ("Library", "From", "Scheme")
    return Section("chains", "Independent and dependent look-ups", labels, columns, rows)


def _languages() -> Section:
    kinds = ("get", "get_many")
    rows = [Row((name,), works(Job(runner), *kinds)) for runner, name in LANGUAGES.items()]
    return Section("languages", "ketama from each language", ("From",), times(*kinds), rows)


def _lone() -> Section:
    rows = []
    for runner, name in LANGUAGES.items():
        ours = Job(runner, work="get_many", batch=1)
        peer = replace(ours, work="get" if runner == "c" else "get_list")
        rows.append(Row((name,), {"ours": ours, "peer": peer}, faster(1), close=True))
    columns = {
        "Batch of one": time_of("ours"),
        "get in a list": time_of("peer"),
        "Ratio": ratio_of("ours"),
        **VERDICT,
    }
    return Section("lone", "A batch of one key", ("From",), columns, rows, starts=7)


def _floor() -> Section:
    scheme = "node-hashring"
    jobs = {
        "Python get": Job("python", scheme),
        "C get": Job("c", scheme),
        "C get, one node": Job("c", scheme, nodes=1),
        "peer": original(scheme),
    }

    def allowed(result: Result) -> str:
        peer = result.figures.get("peer")
        return duration(peer.ns / NODE_HASHRING_TARGET) if peer else NOTHING

    columns = {
        "hashring": time_of("peer"),
        f"{NODE_HASHRING_TARGET}x would be": allowed,
        **times("Python get", "C get", "C get, one node"),
    }
    rows = [Row((scheme,), jobs)]
    return Section("floor", "What a look-up cannot go below", ("Scheme",), columns, rows, starts=3)


def _cache() -> Section:
    rows = []
    # hashring caches 5,000 keys.
    for label, keys in (("always hits", Keys(4096)), ("never hits", Keys())):
        jobs = works(Job("python", "node-hashring", keys=keys), "get", "get_many")
        jobs["peer"] = replace(original("node-hashring"), keys=keys)
        rows.append(Row((label, f"{keys.count:,}"), jobs))
    columns = {
        "hashring": time_of("peer"),
        "Python get": time_of("get"),
        "Ratio": ratio_of("get"),
        "Python get_many": time_of("get_many"),
    }
    return Section("cache", "npm hashring's LRU cache", ("Its cache", "Keys"), columns, rows)


def _kibibytes(figure: Figure) -> str:
    return f"{digits(figure.memory / 1024)} KiB"


def _nodes() -> Section:
    kinds = ("get", "chain", "get_many", "build", "add")
    rows = [
        Row((scheme, f"{nodes:,}"), works(Job("c", scheme, nodes=nodes), *kinds))
        for scheme in ("ketama", "redis-rb", "mpchash", "balanced")
        for nodes in (10, 100, 1000, 10_000)
    ]
    columns = {**times(*kinds), "Memory": figure_of("get", _kibibytes)}
    return Section("nodes", "Growth with nodes, in C", ("Scheme", "Nodes"), columns, rows)


def _memory() -> Section:
    sizes = (10, 100, 1000, 10_000)

    def worst(result: Result) -> float:
        return max(figure.memory / figure.points for figure in result.figures.values())

    rows = []
    for scheme in samering.schemes():
        if scheme in {"mpchash", "pymemcache", "balanced"}:
            continue
        # With its default of one point a node, this would measure the nodes' names.
        vnodes = 160 if scheme == "go-consistenthash" else 0
        jobs = {f"{nodes:,}": Job("c", scheme, nodes=nodes, vnodes=vnodes) for nodes in sizes}
        target = None if scheme in NOT_32_BIT else Target("20", worst, most=20)
        rows.append(Row((f"{scheme}, vnodes {vnodes}" if vnodes else scheme,), jobs, target))
    columns = {
        f"{nodes:,} nodes": figure_of(f"{nodes:,}", lambda it: digits(it.memory / it.points))
        for nodes in sizes
    }
    return Section("memory", "Bytes a point", ("Scheme",), columns | VERDICT, rows, timed=False)


def _keys() -> Section:
    hashes = {"MD5": "ketama", "CRC-32": "redis-rb", "SHA-1": "libhashring", "XXH3": "balanced"}
    rows = [
        Row(
            (str(length),),
            {
                f"{name} {work}": Job("c", scheme, work, keys=Keys(shortest=length, longest=length))
                for name, scheme in hashes.items()
                for work in ("get", "get_many")
            },
        )
        for length in (8, 16, 32, 64, 128, 250)
    ]
    return Section("keys", "Growth with key length, in C", ("Bytes",), times(*rows[0].jobs), rows)


def _batches() -> Section:
    rows = []
    for batch in (1, 2, 4, 8, 16, 64, 1024, 65_536, MILLION):
        keys = Keys(MILLION) if batch == MILLION else Keys()
        jobs = {
            LANGUAGES[runner]: Job(runner, work="get_many", batch=batch, keys=keys)
            for runner in ("c", "python", "luajit", "ruby")
        }
        rows.append(Row((f"{batch:,}",), jobs))
    return Section("batches", "ketama by batch size", ("Keys",), times(*rows[0].jobs), rows)


def _threads() -> Section:
    rows = []
    for runner, work in (("c", "get"), ("c", "get_many"), ("python", "get_many")):
        job = Job(runner, work=work, batch=8192)
        jobs = {"peer": job, "ours": replace(job, threads=2)}
        rows.append(Row((f"{LANGUAGES[runner]} {work}",), jobs))
    columns = {"One thread": time_of("peer"), "Two": time_of("ours"), "Ratio": ratio_of("ours")}
    return Section("threads", "Threads that share a ketama ring", ("Work",), columns, rows)


def _choosing() -> Section:
    jobs = [
        Job("c", scheme, nodes=nodes)
        for nodes in (10, 100, 1000)
        for scheme in ("ketama", "mpchash", "balanced")
    ]
    jobs.append(Job("c", "balanced", nodes=1000, slots=2**22))
    rows = [
        Row(
            (f"{job.nodes:,}", job.scheme + (f", {job.slots:,} slots" if job.slots else "")),
            works(job, "get", "build"),
        )
        for job in jobs
    ]

    def weighted(result: Result) -> str:
        job = result.row.jobs["get"]
        return NOTHING if job.scheme == "mpchash" else f"{quality.moved(job, heaviest=4):.2f}"

    columns: dict[str, Cell] = {
        "Fullest node": lambda result: f"{quality.fullest(result.row.jobs['get']):.3f}",
        "Moved": lambda result: f"{quality.moved(result.row.jobs['get']):.2f}",
        "Moved, weighted": weighted,
        "Look-up": time_of("get"),
        "Build": time_of("build"),
        "Memory": figure_of("get", _kibibytes),
    }
    return Section("choosing", "Balance, movement and cost", ("Nodes", "Scheme"), columns, rows)


def sections() -> list[Section]:
    """Give the tables in the order in which they run."""
    makers = [_targets, _floor, _kernels, _languages, _cache, _schemes, _chains]
    makers += [_nodes, _memory, _keys, _batches, _lone, _threads, _choosing]
    return [make() for make in makers]
