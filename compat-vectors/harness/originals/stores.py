"""Clients of Redis and Kafka."""

from dataclasses import replace

from .. import choices
from ..choices import between, of_any_size
from ..original import DRIVERS, EVERYDAY, Original, java, php, python

_JEDIS = Original(
    "jedis",
    java("Jedis"),
    weights=(between(1, 5), between(0, 2)),
    options={"hash": ("murmur", "md5"), "hash_tag": ("{}",)},
    takes_key=choices.is_text,
)
_PREDIS = Original(
    "php-predis",
    php("predis"),
    names=(
        choices.address,
        choices.word_and_port,
        choices.host_and_port,
        choices.bare_ipv6,
        choices.socket_path,
    ),
    weights=(EVERYDAY, between(0, 3), of_any_size(30)),
)
_REDIS_ARRAY = Original(
    "php-redis",
    php("redis_array"),
    # With `consistent`, a name of more than 60 bytes overruns its buffer.
    names=(choices.address, choices.word, choices.socket_path),
    takes_key=lambda key: b"\0" not in key or b"{" not in key,  # a NUL hides a tag from it
)

ORIGINALS: dict[str, list[Original]] = {
    "django-redis": [
        Original(
            "django-redis",
            python("django_redis"),
            names=(choices.url, choices.socket_url),
            takes_key=choices.is_text,
        )
    ],
    "jedis": [_JEDIS],
    "jedis-named": [_JEDIS],
    "kafka": [
        Original("kafka-clients", java("Kafka")),
        Original("kafka-python", python("kafka_python"), key_count=500),
    ],
    "phpredis-array": [_REDIS_ARRAY],
    "phpredis-array-consistent": [_REDIS_ARRAY],
    "predis": [replace(_PREDIS, options={"vnodes": (1, 13, 160)})],
    "predis-ketama": [_PREDIS],
    "redis-rb-4": [
        Original(
            "ruby-redis",
            ["ruby", "-Eutf-8", f"{DRIVERS}/redis_driver.rb"],
            stepwise=True,
            options={"vnodes": (1, 13, 200)},
        )
    ],
}
