"""Every table of the benchmark: its rows and its columns."""

from ..table import Section
from . import choosing, costs, peers, release


def sections(nodes: int = 100) -> list[Section]:
    """Give the tables in the order in which they run, the manual's first. One heeds `nodes`."""
    return [
        peers.headline(),
        peers.clients(),
        peers.schemes(nodes),
        peers.columns(),
        costs.following(),
        costs.growth(),
        costs.floor(),
        choosing.choosing(),
        costs.lengths(),
        costs.changes(),
        costs.languages(),
        costs.kernels(),
        costs.chains(),
        costs.memory(),
        costs.keys(),
        costs.batches(),
        costs.threads(),
        costs.command(),
        release.release(),
        release.release_hashes(),
        release.release_rings(),
    ]
