"""This checkout beside the last release, to show whether a change has cost speed."""

from dataclasses import replace

from ..jobs import Job, Keys
from ..runners import LANGUAGES
from ..table import Row, Section, figure_of, ratio_of, time_of
from .common import LOCATE, kibibytes, works


def _beside_release(name: str, title: str, jobs: list[Job]) -> Section:
    def labels(job: Job) -> tuple[str, ...]:
        length = f", {job.keys.longest:,} bytes" if job.keys.shortest == job.keys.longest else ""
        return LANGUAGES[job.runner], job.work + length, job.scheme, f"{job.nodes:,}"

    rows = [
        Row(labels(job), {"ours": job, "peer": replace(job, released=True)}, close=True)
        for job in jobs
    ]
    columns = {
        "Now": time_of("ours"),
        "Released": time_of("peer"),
        "Ratio": ratio_of("ours"),
        "Memory now": figure_of("ours", kibibytes),
        "Released memory": figure_of("peer", kibibytes),
    }
    return Section(name, title, ("From", "Work", "Scheme", "Nodes"), columns, rows, starts=3)


def release() -> Section:
    """The figures that the release's own manual led with."""
    jobs = [
        *works(Job("c"), "get", "get_many").values(),
        *works(Job("python"), "get", "get_many").values(),
        *(Job("luajit", scheme) for scheme in ("libmemcached", "resty-chash")),
        *(Job("ruby", scheme) for scheme in ("dalli", "redis-rb-4")),
        *(Job("python", scheme) for scheme in ("node-hashring", "pymemcache")),
        *(Job("c", scheme) for scheme in ("go-consistenthash", "mpchash", "libhashring")),
        *works(Job("c", "balanced"), "get", "build").values(),
        Job("python", work="build", nodes=1000),
        Job("c", "redis-rb", "add", nodes=1000),
        LOCATE,
    ]
    return _beside_release("release", "Beside the last release: the main figures", jobs)


def release_hashes() -> Section:
    """Each family of hash, on the keys and rings that strain it."""
    batched = ("libhashring", "twemproxy", "libmemcached-unweighted", "redis-rb", "balanced")
    jobs = [
        *(Job("c", scheme, "get_many") for scheme in batched),
        Job("c", "pymemcache"),
        *(
            Job("c", scheme, keys=Keys(4096, length, length))
            for scheme, lengths in (("balanced", (128, 250, 1024, 4096)), ("libhashring", (250,)))
            for length in lengths
        ),
        *(Job("python", scheme, "fingerprint") for scheme in ("ketama", "balanced")),
    ]
    return _beside_release("release-hashes", "Beside the last release: hashes", jobs)


def release_rings() -> Section:
    """Large circles, builds, changes and replicas."""
    jobs = [
        *(
            Job("c", scheme, work, nodes=10_000)
            for scheme in ("ketama", "redis-rb")
            for work in ("get", "chain")
        ),
        *(Job("c", scheme, "build") for scheme in ("ketama", "nginx", "dalli", "mpchash")),
        *(
            Job(runner, work=work)
            for runner in ("python", "ruby")
            for work in ("replicas", "remove_add")
        ),
    ]
    return _beside_release("release-rings", "Beside the last release: rings", jobs)
