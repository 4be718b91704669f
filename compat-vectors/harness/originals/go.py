"""Go modules."""

from .. import choices
from ..choices import between, of_any_size
from ..original import EVERYDAY, INSTALLED, Original, shell

_CLIENTS = [f"{INSTALLED}/go-clients/driver"]

ORIGINALS: dict[str, list[Original]] = {
    "go-consistenthash": [
        Original(
            "consistenthash",
            shell(INSTALLED / "go", "go run ."),
            stepwise=True,
            own_vnodes=(1, 7, 300),
            options={"vnodes": (2, 100, 257)},
        )
    ],
    "gomemcache": [
        Original(
            "gomemcache",
            _CLIENTS,
            names=(choices.address,),
            weights=(between(1, 5), between(0, 3), of_any_size(10)),
            takes_key=choices.is_memcached_key,
        )
    ],
    "groupcache": [Original("groupcache", _CLIENTS, options={"vnodes": (1, 13, 200)})],
    "go-redis": [Original("go-redis", _CLIENTS)],
    "jump": [Original("go-jump", _CLIENTS)],
    "grpc-ring-hash": [
        Original(
            "grpc",
            _CLIENTS,
            names=(choices.address,),
            weights=(EVERYDAY, between(1, 3), of_any_size(25)),
            labels=True,
            options={"min_ring_size": (1, 100, 1000), "max_ring_size": (1024, 1500, 4096)},
            takes_key=choices.is_printable_ascii,
            key_count=500,
        )
    ],
}
