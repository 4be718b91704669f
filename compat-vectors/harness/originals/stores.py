"""Clients of Redis and Kafka."""

from ..original import DRIVERS, Original

ORIGINALS: dict[str, list[Original]] = {
    "redis-rb-4": [
        Original(
            "ruby-redis",
            ["ruby", "-Eutf-8", f"{DRIVERS}/redis_driver.rb"],
            stepwise=True,
            options={"vnodes": (1, 13, 200)},
        )
    ],
}
