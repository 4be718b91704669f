"""Libraries that are only a ring."""

from dataclasses import replace

from .. import choices
from ..choices import between, fraction, of_any_size
from ..original import EVERYDAY, INSTALLED, Original, node, python, shell

_UHASHRING = Original(
    "uhashring",
    python("uhashring"),
    stepwise=True,
    weights=(between(1, 3), between(0, 2)),
    own_vnodes=(1, 7, 40, 160),
    options={"vnodes": (1, 13, 64)},
    questions=("replicas",),
    takes_key=choices.is_text,
)

ORIGINALS: dict[str, list[Original]] = {
    "ketama": [
        Original(
            "ketama",
            python("ketama"),
            max_nodes=117,  # any more overrun its shared memory
            names=(choices.address, choices.word),
            weights=(EVERYDAY, between(1, 3), of_any_size(40)),
        )
    ],
    "hash_ring": [
        Original(
            "hash_ring",
            python("hash_ring"),
            weights=(EVERYDAY, between(0, 3), of_any_size(40), fraction),
            questions=("replicas",),
        )
    ],
    "node-hashring": [
        Original(
            "hashring",
            node("hashring"),
            stepwise=True,
            swaps=True,
            weights=(EVERYDAY, between(0, 3), of_any_size(40), fraction),
            own_vnodes=(1, 13, 40, 64),
            options={
                "hash": ("md5", "sha1", "sha256", "sha512", "sha3-256"),
                "vnodes": (1, 13, 64),
                "points_per_hash": (1, 2, 3, 4),
                "default_port": (11211, 1121, 6379),
            },
            questions=("replicas", "tokens"),
            takes_key=choices.is_text,
        )
    ],
    "mpchash": [
        Original(
            "mpchash",
            shell(INSTALLED / "cargo", "cargo run --quiet --release --offline"),
            stepwise=True,
            questions=("tokens", "position"),
            takes_key=choices.is_text,
        )
    ],
    # Built anew, because its remove_node raises for a node of weight 0.
    "uhashring": [replace(_UHASHRING, stepwise=False)],
    "uhashring-ketama": [replace(_UHASHRING, weights=(EVERYDAY, between(0, 3), of_any_size(40)))],
}
