"""Checks the installed samering against an original, on seeded rings of every size."""

from collections.abc import Iterator
from random import Random

from . import choices
from .original import SAMERING, Original
from .protocol import Case, Question, Record, after, run

KINDS = ("equal", "weighted", "varied")


def check(scheme: str, original: Original, seed: int) -> Iterator[tuple[Case, str | None]]:
    """Each ring, with the first question that the two answer differently."""
    cases = [
        _Maker(original, kind, Random(f"{seed} {scheme} {kind} {size}")).case(scheme, size)
        for size in range(original.min_nodes, original.max_nodes + 1)
        for kind in KINDS
    ]
    theirs = run(original.command, cases, stepwise=original.stepwise)
    ours = run(SAMERING, cases, stepwise=True)
    for case, their_answers, our_answers in zip(cases, theirs, ours, strict=True):
        differences = (
            f"{verb} {key!r}: samering gives {our!r}, the original {their!r}"
            for (verb, key), their, our in zip(
                case.questions, their_answers, our_answers, strict=True
            )
            if our != their
        )
        yield case, next(differences, None)


class _Maker:
    """Makes one ring. A varied one has options, odd names and weights, and a history."""

    def __init__(self, original: Original, kind: str, random: Random) -> None:
        self.original, self.kind, self.random = original, kind, random
        self.varied = kind == "varied"
        self.names = original.names if self.varied else original.names[:1]
        self.weight: choices.Weights | None = None
        if original.weights and kind != "equal":
            self.weight = random.choice(original.weights if self.varied else original.weights[:1])
        self.texts_used: set[str] = set()

    def case(self, scheme: str, size: int) -> Case:
        options = {
            name: self.random.choice(values)
            for name, values in self.original.options.items()
            if self.varied and self.random.random() < 0.7
        }
        nodes = [self._node(self._new_name()) for _ in range(size)]
        # The first node stays and has weight: most originals crash on a ring without points.
        if nodes[0].get("weight") == 0:
            nodes[0]["weight"] = 1
        steps = list(self._history(nodes)) if self.varied else []
        return Case(f"{self.kind}-{size}", scheme, options, nodes, steps, self._questions(nodes))

    def _new_name(self, names: tuple[choices.Names, ...] = ()) -> str:
        while True:
            name = self.random.choice(names or self.names)(self.random)
            if name not in self.texts_used:
                self.texts_used.add(name)
                return name

    def _node(self, name: str) -> Record:
        node: Record = {"name": name}
        if self.weight and not self._now_and_then():
            node["weight"] = self.weight(self.random)
        if self.original.own_vnodes and self._now_and_then():
            node["vnodes"] = self.random.choice(self.original.own_vnodes)
        if self.original.labels and self._now_and_then():
            node["label"] = self._new_name((choices.word, choices.address, choices.host_and_port))
        if self.original.ids and self._now_and_then():
            # Above every place in the list, from which a node without an id takes its own.
            node["id"] = int(self._new_name((choices.large_number,)))
        return node

    def _now_and_then(self) -> bool:
        return self.varied and self.random.random() < 0.2

    def _history(self, nodes: list[Record]) -> Iterator[Record]:
        gone: list[str] = []
        for _ in range(self.random.randrange(6)):
            returns = gone and self.random.random() < 0.5
            newcomer = gone.pop() if returns else self._new_name()
            steps = []
            if len(nodes) < self.original.max_nodes:
                steps.append({"op": "add", "node": self._node(newcomer)})
            if len(nodes) > self.original.min_nodes:
                present = self.random.choice(nodes[1:])["name"]
                steps.append({"op": "remove", "name": present})
                if self.original.swaps:
                    steps += 2 * [{"op": "swap", "from": present, "to": newcomer}]
                if self.weight and not self.original.stepwise:
                    change = {"name": present, "weight": self.weight(self.random)}
                    steps.append({"op": "add", "node": change})
            step = self.random.choice(steps)
            if step["op"] != "add":
                gone.append(present)
            nodes = after(nodes, step)
            yield step

    def _questions(self, nodes: list[Record]) -> list[Question]:
        keys = [choices.key(self.random) for _ in range(self.original.key_count)]
        # Where keys and points are hashed alike, these land exactly on a point.
        for node in self.random.choices(nodes, k=10):
            keys += [f"{node['name']}{suffix}".encode() for suffix in ("-0", "-39", ":0", "*0")]
        keys = [key for key in [b"", *keys] if self.original.takes_key(key)]
        return [
            *(("get", key) for key in keys),
            *((verb, key) for verb in self.original.questions for key in keys[-40:]),
        ]
