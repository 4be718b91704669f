"""The packaged original of each scheme, and what stands beside it on our side."""

from dataclasses import dataclass

from .jobs import Job


@dataclass(frozen=True)
class Original:
    """A library, and the schemes that it has."""

    library: str
    runner: str
    schemes: tuple[str, ...]
    ours: str = "c"  # the runner of our side: the same language, or else the nearest
    adapted: bool = False  # our side is the adapter, which takes the place of that very call

    def job(self, scheme: str) -> Job:
        """Give its look-up."""
        return Job(self.runner, scheme, library=self.library)

    def our_job(self, scheme: str) -> Job:
        """Give our look-up that does the same work."""
        return Job(self.ours, scheme, library="adapter" if self.adapted else "samering")


def _python(library: str, *schemes: str) -> Original:
    return Original(library, "python-peers", schemes, "python")


def _php(library: str, *schemes: str) -> Original:
    return Original(library, "php", schemes, "python")


ORIGINALS = [
    Original(
        "libmemcached",
        "libmemcached",
        ("libmemcached", "libmemcached-unweighted", "libmemcached-modula"),
    ),
    Original("Cache::Memcached::Fast", "cache-memcached-fast", ("cache-memcached-fast",)),
    _python("libketama", "ketama"),
    _python("hash_ring", "hash_ring"),
    _python("uhashring", "uhashring", "uhashring-ketama"),
    Original("pymemcache", "python-peers", ("pymemcache",), "python", adapted=True),
    _python("python-memcached", "python-memcached"),
    _python("django-redis", "django-redis"),
    _python("redis-py", "redis-cluster"),
    _python("carbon", "carbon", "carbon-fnv1a"),
    Original("dalli", "ruby", ("dalli",), "ruby", adapted=True),
    Original("redis-rb 4", "ruby", ("redis-rb-4",), "ruby", adapted=True),
    Original("redis-rb 5", "ruby-redis-5", ("redis-rb",), "ruby", adapted=True),
    Original("hashring", "node", ("node-hashring",), "python"),
    Original("memjs", "node", ("memjs",), "python"),
    _php("php-memcache", "php-memcache", "php-memcache-standard"),
    _php("phpredis", "phpredis-array", "phpredis-array-consistent"),
    _php("predis", "predis", "predis-ketama"),
    Original("spymemcached", "java", ("spymemcached", "spymemcached-modulo")),
    Original("xmemcached", "java", ("xmemcached",)),
    Original("jedis", "java", ("jedis", "jedis-named")),
    Original("kafka-clients", "java", ("kafka",)),
    _python("kafka-python", "kafka"),
    Original("consistenthash", "go", ("go-consistenthash",)),
    Original("gomemcache", "go-clients", ("gomemcache",)),
    Original("groupcache", "go-clients", ("groupcache",)),
    Original("go-jump", "go-clients", ("jump",)),
    Original("go-redis", "go-clients", ("go-redis",)),
    Original("grpc", "go-clients", ("grpc-ring-hash",)),
    Original("mpchash", "rust", ("mpchash",)),
]


def originals_of(scheme: str) -> list[Original]:
    """Give none for a proxy's scheme, or for one whose library no registry has."""
    return [original for original in ORIGINALS if scheme in original.schemes]
