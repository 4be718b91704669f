"""Proxies and servers, which run for real."""

from .. import choices
from ..choices import between, of_any_size
from ..original import EVERYDAY, Original, python

_TWEMPROXY_HASHES = (
    "fnv1a_64 md5 crc32a crc32 crc16 fnv1_64 fnv1_32 fnv1a_32 hsieh murmur jenkins one_at_a_time"
)

ORIGINALS: dict[str, list[Original]] = {
    "twemproxy": [
        Original(
            "nutcracker",
            python("twemproxy"),
            names=(choices.address,),
            # It adds the weights up in 32 bits.
            weights=(EVERYDAY, between(1, 3), of_any_size(25)),
            labels=True,
            options={"hash": _TWEMPROXY_HASHES.split(), "hash_tag": ("{}", "$$", "}{")},
        )
    ],
    "nginx": [
        Original(
            "nginx",
            python("nginx"),
            names=(choices.address, choices.socket_file),
            weights=(between(1, 5), of_any_size(6)),
            takes_key=bool,  # an empty key goes round-robin
            key_count=500,
        )
    ],
}
