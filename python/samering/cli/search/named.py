"""The named schemes, with the settings and spellings that their clients' users have."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product

import samering
from samering.cli import ranking, rings
from samering.cli.candidates import SCHEMES, TAG_OPTIONS, Candidate
from samering.cli.observations import USUAL_PORTS, split_port
from samering.cli.search.trial import Trial

Guesses = dict[str, Sequence[object]]

_DIGESTS = ("sha1", "sha256", "sha512")
# The 3 of hash_ring, and all the words of an MD5, a SHA-1 and a SHA-256.
_POINTS_PER_HASH = (3, 4, 5, 8)
_MAX_PORTS = 4

_RING_SIZES = (64, 100, 128, 256, 512, 1000, 2048, 4096, 8192, 10_000, 16_384, 65_536)
_SETTINGS: dict[str, Guesses] = {
    "predis": {"count": ["share"]},
    "envoy-ring-hash": {"point_hash": ["murmur_hash_2"]},
}
_SIZES: dict[str, Guesses] = {
    "kong": {"slots": [1000, 1024, 2000, 5000, 20_000, 50_000, 65_536]},
    "envoy-ring-hash": {"min_ring_size": _RING_SIZES},
    "grpc-ring-hash": {"min_ring_size": _RING_SIZES},
    "envoy-maglev": {"table_size": [251, 503, 1009, 5003, 10_007, 16_381, 65_521, 131_071]},
}


def takes(scheme: str, option: str) -> bool:
    return option in SCHEMES[scheme]["options"]


def plain(trial: Trial) -> Iterator[Candidate]:
    """Each scheme on the nodes as they are. The core refuses those that make no sense."""
    for scheme in filter(trial.allows, SCHEMES):
        yield from _settings(trial, scheme, {})
    if trial.allows(trial.fleet.scheme):
        yield Candidate({"scheme": trial.fleet.scheme} | trial.fleet.options | trial.fixed)


def without_idle(trial: Trial) -> Iterator[Candidate]:
    """Each scheme with the nodes that hold no key marked down, and with them removed."""
    if idle := trial.fleet.idle(trial.seen):
        for candidate in plain(trial):
            trial.count(2)
            yield from (candidate._replace(down=idle), candidate._replace(absent=idle))


def in_order(trial: Trial) -> Iterator[Candidate]:
    """Those under which the nodes' order places keys."""
    for scheme in filter(trial.allows, SCHEMES):
        if SCHEMES[scheme]["order_places"]:
            for candidate in _settings(trial, scheme, {}):
                yield from (candidate._replace(prefix=cut) for cut in [b"", *trial.prefixes])


def adjusted(trial: Trial) -> Iterator[Candidate]:
    """The promising ones, with other sizes, other spellings of the nodes, or less of each key."""
    for scheme in filter(trial.allows, SCHEMES):
        yield from _promising(trial, scheme, _settings(trial, scheme, _SIZES.get(scheme, {})))


def like(trial: Trial, circles: list[Candidate]) -> Iterator[Candidate]:
    """The named schemes with the counts and hashes that were found for a stated circle."""
    counts = list(dict.fromkeys(circle.options["vnodes"] for circle in circles))
    for scheme in filter(trial.allows, SCHEMES):
        if takes(scheme, "vnodes") and not SCHEMES[scheme]["is_open"]:
            guesses: Guesses = {"vnodes": counts}
            if SCHEMES[scheme]["takes_any_hash"]:
                guesses["hash"] = [circle.options["hash"] for circle in circles]
            yield from _promising(trial, scheme, _settings(trial, scheme, guesses))


def _settings(trial: Trial, scheme: str, more: Guesses) -> Iterator[Candidate]:
    facts = SCHEMES[scheme]
    guesses: Guesses = {}
    own = {}
    if not facts["is_open"]:  # those have stages of their own
        hashes = [*facts["hashes"][1:], *_DIGESTS * facts["takes_any_digest"]]
        guesses = {"hash": hashes, "default_port": _ports(trial)}
        guesses |= {"points_per_hash": _POINTS_PER_HASH, **_SETTINGS.get(scheme, {})}
        own = {option: [value] for option, value in trial.fleet.options.items()}
    choices = {
        option: dict.fromkeys([None, *(v for s in (guesses, own, more) for v in s.get(option, ()))])
        for option in facts["options"]
        if option not in TAG_OPTIONS and option not in trial.fixed
    }
    tags = [{}, *trial.tags]
    if trial.tags and facts["defaults"]["hash_tag"]:
        tags.append({"tag_rule": "none"})
    for values, tag, ignored in product(product(*choices.values()), tags, trial.fleet.ignorable()):
        base = Candidate({"scheme": scheme}, ignored)
        yield base.changed(dict(zip(choices, values)) | tag | trial.fixed)


def _promising(trial: Trial, scheme: str, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    spellings = _spellings(trial, scheme)
    enough = len(trial.glance.keys) * (1 + trial.glance.chance) / 2
    for candidate in candidates:
        for labels in [()] if "label" in candidate.ignored else spellings:
            spelt = candidate._replace(labels=labels)
            if (ring := trial.build(spelt)) is not None:
                trial.count(len(trial.prefixes))
                for prefix in b"", *trial.prefixes:
                    if ranking.agreeing(ring, trial.glance, prefix) >= enough:
                        yield spelt._replace(prefix=prefix)


def _spellings(trial: Trial, scheme: str) -> list[tuple[str, ...]]:
    """No labels; those that the scheme's client makes of the nodes; and memcached's port added."""
    texts = tuple(trial.fleet.texts())
    spellings = [texts]
    with suppress(samering.Error), rings.python_warnings_off():
        ring = samering.from_servers(texts, scheme=scheme)
        spellings.append(tuple(ring.node(name)["label"] or name for name in ring.nodes))
    spellings.append(tuple(t if split_port(t)[1] else f"{t}:{USUAL_PORTS[0]}" for t in texts))
    return [() if s == texts else s for s in dict.fromkeys(spellings) if len(s) == len(texts)]


def _ports(trial: Trial) -> list[int]:
    ports = {port for _, port in map(split_port, trial.fleet.texts()) if port}
    # Where every node has its own port, the default is a well-known one or the lowest.
    return sorted(ports, key=lambda port: (port not in USUAL_PORTS, port))[:_MAX_PORTS]
