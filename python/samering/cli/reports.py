"""What `balance` and `diff` find, and the words that their text and their pictures share."""

from __future__ import annotations

from typing import NamedTuple

from samering.cli.terminal import counted, percent


class Load(NamedTuple):
    name: str
    weight: float
    down: bool
    points: int | None
    keys: int | None
    share: float
    fair_share: float
    excess: float | None  # share / fair_share - 1

    def excess_text(self) -> str:
        if self.excess is None:
            return "down" if self.down else "-"
        return f"{round(self.excess, 3) + 0.0:+.1%}"  # adding 0.0 drops the sign of a zero


class Balance(NamedTuple):
    scheme: str
    fingerprint: str
    keys: int | None
    exact: bool
    nodes: list[Load]

    def subject(self) -> str:
        keys = "" if self.keys is None else f", {counted(self.keys, 'key')}"
        basis = "" if self.exact else ", estimated from a sample"
        return f"{self.scheme}, {counted(len(self.nodes), 'node')}{keys}{basis}"

    def fullest_first(self) -> list[Load]:
        """The nodes that are meant to hold keys."""
        loads = (load for load in self.nodes if load.excess is not None)
        return sorted(loads, key=lambda load: -(load.excess or 0))

    def verdict(self) -> str:
        loads = self.fullest_first()
        over, under = abs(loads[0].excess or 0), abs(loads[-1].excess or 0)
        return (
            f"The fullest node is {over:.1%} over its fair share, the emptiest {under:.1%} under."
        )


class Flow(NamedTuple):
    old: str | None
    new: str | None
    fraction: float


class Movement(NamedTuple):
    schemes: tuple[str, str]  # old and new
    sizes: tuple[int, int]
    moved: float
    least: float
    least_by_weight: float
    exact: bool
    keys: int | None
    flows: list[Flow]

    def subject(self) -> str:
        before = f"{self.schemes[0]} on {counted(self.sizes[0], 'node')}"
        after = f"{self.schemes[1]} on {counted(self.sizes[1], 'node')}"
        basis = "exact" if self.exact else "estimated from a sample"
        return f"{before} to {after}, {basis if self.keys is None else counted(self.keys, 'key')}"

    @property
    def swapped(self) -> float:
        """What moves and yet changes no node's share, since as much moves the other way."""
        return round(self.moved - self.least, 12)

    def remainder(self, shown: int) -> str:
        """Sums up the flows after the first `shown`."""
        rest = self.flows[shown:]
        total = percent(sum(flow.fraction for flow in rest))
        return f"and {counted(len(rest), 'smaller flow')}, {total} in all"
