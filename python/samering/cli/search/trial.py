"""What every stage of the search works from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

import samering
from samering import _native
from samering.cli import ranking
from samering.cli.arguments import Options
from samering.cli.candidates import SCHEMES, TAG_OPTIONS, Candidate, Fleet, hashed_parts
from samering.cli.observations import Observations

# Among hashes that fit alike, the first is offered, and few clients keep less than 32 bits.
_WIDE_FIRST = sorted(_native.hash_facts(), key=lambda facts: facts["last"] < 2**32 - 1)
HASHES = {facts["name"]: facts for facts in _WIDE_FIRST}

_HASH_TAGS = ("{}", "[]", "()", "<>", "$$", "::", "||", "##", "%%", "@@", "//")
_BRACE_RULES = (None, "leading", "last", "first-even-empty")
# After the small ones come those of Jedis, Kafka and mpchash.
_SEEDS = (1, 42, 0x1234ABCD, 0x9747B28C, 12345)
_SAMPLE_SIZE = 5000
_GLANCE_SIZE = 200
# How far from chance towards full agreement a ring gets by sharing some points with the client's.
_RELATED = 0.08


class Trial:
    def __init__(
        self, fleet: Fleet, seen: Observations, fixed: Options, show: Callable[[str], None]
    ) -> None:
        self.fleet = fleet
        self.seen = seen
        self.fixed = fixed
        self.sample = seen.sample(_SAMPLE_SIZE)  # to compare candidates that are alike
        self.glance = seen.sample(_GLANCE_SIZE)  # to throw out those that are nothing like
        self.tags = self._tags()
        self.prefixes = seen.prefixes()
        self.tried = 0
        self.circle_hash: str | None = None
        self._show = show

    def count(self, rings: int = 1) -> None:
        self.tried += rings
        self._show(f"{self.tried:,} rules tried")

    def build(self, candidate: Candidate) -> samering.Ring | None:
        self.count()
        return self.fleet.try_build(candidate)

    def agreement(self, candidate: Candidate) -> float:
        ring = self.build(candidate)
        right = 0 if ring is None else ranking.agreeing(ring, self.sample, candidate.prefix)
        return right / len(self.sample.keys)

    def is_related(self, candidate: Candidate) -> bool:
        return self.agreement(candidate) - self.seen.chance > _RELATED * (1 - self.seen.chance)

    def allows(self, scheme: str) -> bool:
        """Whether the scheme goes with the options that the user gave."""
        takes_them = self.fixed.keys() <= {"scheme", *SCHEMES[scheme]["options"]}
        return takes_them and self.fixed.get("scheme", scheme) == scheme

    def views(self, scheme: str) -> Iterator[Candidate]:
        """The scheme with each part of a key that it might hash."""
        if self.allows(scheme):
            whole = Candidate({"scheme": scheme} | self.fixed)
            yield whole
            yield from (whole.changed(tag) for tag in self.tags if "hash_tag" in tag)
            yield from (whole._replace(prefix=prefix) for prefix in self.prefixes)

    def hashes(self, option: str = "hash", seed: str = "seed") -> list[Options]:
        """Every hash of the open schemes with its usual seeds, unless the user chose."""
        seeds = [self.fixed[seed]] if seed in self.fixed else [None, *_SEEDS]
        return [
            {option: name, seed: value}
            for name, facts in HASHES.items()
            if self.fixed.get(option, name) == name
            for value in (seeds if facts["seeded"] else seeds[:1])
        ]

    def _tags(self) -> list[Options]:
        """The possible tags that each hash other parts of these keys than those before."""
        keys = self.sample.keys
        given = {name: self.fixed[name] for name in TAG_OPTIONS if name in self.fixed}
        own = self.fleet.options.get("hash_tag", "{}")
        pairs = [given["hash_tag"]] if "hash_tag" in given else dict.fromkeys([own, *_HASH_TAGS])
        parts_so_far = [hashed_parts(keys, given if "hash_tag" in given else {})]
        tags: list[Options] = []
        for pair in pairs:
            for rule in _BRACE_RULES if pair == "{}" else [None]:
                tag = {"hash_tag": pair} | ({"tag_rule": rule} if rule else {}) | given
                parts = hashed_parts(keys, tag)
                if parts not in parts_so_far and self._share_owners(parts):
                    parts_so_far.append(parts)
                    tags.append(tag)
        return tags

    def _share_owners(self, parts: list[int]) -> bool:
        """Whether keys with one tag mostly have one owner, as they must if the client uses it."""
        by_size = reversed(Counter(zip(parts, self.sample.owners)).most_common())
        largest = {part: keys for (part, _), keys in by_size}
        return sum(largest.values()) >= ranking.CLOSE * len(parts)
