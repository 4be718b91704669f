"""Seeded random histories of calls, right and wrong, that every language can spell."""

import random

from languages import Call, Special

from samering._native import scheme_facts

SEEDS = range(4)
FACTS = {facts["name"]: facts for facts in scheme_facts()}

# n1 and n11 share points where a scheme puts no separator before a point's number.
NAMES = [
    *(f"10.0.1.{host}:11211" for host in range(1, 6)),
    *["n1", "n11", "cache:6379", "[::1]:80", "unix:/run/a.sock", "größe", "用户", "42"],
    *['a "b" #c', "back\\slash\t", "nul\0byte", "down"],
]
OPTION_VALUES = {
    "vnodes": [1, 3, 12, 40],
    "points_per_hash": [1, 3, 4],
    "default_port": [11211, 80],
    "probes": [1, 5, 23],
    "slots": [256, 4096],
    "hash_tag": ["{}", "::"],
}
WITH_64_BIT_POSITIONS = {"balanced", "libhashring", "mpchash", "uhashring"}
CHANGES = ["add"] * 3 + ["remove", "swap", "mark_down"] * 2 + ["mark_up", "replace"]
NAN, INFINITY = Special("ratio", [0, 0]), Special("ratio", [1, 0])

# Each of these is refused by at least some schemes.
WRONG_NODES = [
    *([{"name": "x", "weight": w}] for w in [-1, 0, 0.5, 2**41, NAN, INFINITY, "1", True]),
    *([{"name": "x", field: value}] for field in ["vnodes", "label", "zone"] for value in [0, ""]),
    [{"name": "x", "wieght": 1}],
    [{"name": "x", "down": "yes"}],
    [{"name": "x", "vnodes": 2**32}],
    [{"name": "x", "label": "y"}, "y"],
    [{"weight": 1}],
    [{"name": 7}],
    {"x": {"name": "y"}},
    {"x": "heavy"},
    ["x", "x"],
    ["x", 1.5],
    [""],
    ["x" * 1025],
    True,
]
WRONG_OPTIONS = [
    {"scheme": "ketamma"},
    {"scheme": 7},
    {"vnode": 3},
    {"hash": "md55"},
    {"hash": 5},
    {"hash_tag": "{"},
    *({"hash": Special("function", name)} for name in ["short", "fraction"]),
    *({name: value} for name in OPTION_VALUES for value in [0, -1, 1.5, 2**31, True]),
]
WRONG_CALLS = [
    *((name, [key]) for name in ["get", "position", "token", "replicas"] for key in [1.5, True]),
    *((name, [keys]) for name in ["get_many", "group"] for keys in ["key", ["a", 1.5], 7]),
    *(("replicas", ["key", count]) for count in [-1, 1.5, "2"]),
    *(("buckets", [count]) for count in [0, -1, 1.5, 2**40]),
    *((name, [place]) for name in ["owner", "tokens"] for place in [-1, 1.5, 2**32, True]),
    *(("balancer", [factor]) for factor in [0.5, NAN, INFINITY, "2"]),
    *((name, [7]) for name in ["node", "points", "ranges", "mark_down", "remove", "diff"]),
    *((name, ["absent"]) for name in ["node", "points", "ranges", "mark_down", "mark_up"]),
    ("remove", [["n1", "n1"]]),
    ("remove", [["n1", 7]]),
    ("swap", ["absent", "other"]),
    ("moves", [7, ["key"]]),
]
FILES = [
    "\ufeffSCHEME = Dalli\r\na:1, 2\r\n# comment\r\nb:1\t3 zone=x down\r\n",
    "a:1 600\nb:1 300",
    "servers\na:1 1\nb:1 2\n",
    "a:1 1,000\n",
    '"a\n',
    "a 1\na 2\n",
    "vnode = 3\na\n",
    Special("bytes", "a 1\nü 2\n".encode("utf-16").hex()),
    Special("bytes", "ü 2\n".encode("latin-1").hex()),
    7,
]


class History:
    def __init__(self, scheme, seed, path):
        self.chance = random.Random(f"{scheme} {seed}")
        self.facts = FACTS[scheme]
        self.seed = seed
        self.path = path
        self.options = self.some_options(with_function=seed == 1)
        # A guess that ignores refusals, so that some calls name a node that is not there.
        self.present = []

    def some_options(self, with_function):
        options = {"scheme": self.facts["name"]}
        values = {**OPTION_VALUES, "hash": self.facts["hashes"]}
        for name in self.facts["options"]:
            if values[name] and (name == "slots" or self.chance.random() < 0.5):
                options[name] = self.chance.choice(values[name])
        if with_function and self.facts["takes_function"]:
            gives = "digest" if self.facts["takes_any_digest"] else "integer"
            options["hash"] = Special("function", gives)
        return options

    def key(self):
        chance = self.chance
        return chance.choice(
            [
                f"user:{chance.randrange(1000)}",
                f"é{{{chance.randrange(9)}}}:用户:{chance.randrange(1000)}",
                chance.randrange(-(2**53) + 1, 2**53) >> chance.randrange(53),
                Special("bytes", chance.randbytes(chance.choice([0, 3, 55, 56, 300])).hex()),
            ]
        )

    def keys(self):
        return [self.key() for _ in range(self.chance.choice([0, 1, 9, 40]))]

    def name(self):
        return self.chance.choice(self.present or NAMES)

    def position(self):
        if self.facts["name"] in WITH_64_BIT_POSITIONS and self.chance.random() < 0.7:
            return Special("position", f"{self.chance.getrandbits(64):016x}")
        return self.chance.choice([0, 2**32 - 1, self.chance.getrandbits(32)])

    def weight(self):
        weights = {"none": [1], "whole": [1, 2, 3, 2.0], "fractional": [1, 3, 0.1, 1.75, 0.001]}
        return self.chance.choice(weights[self.facts["weights"]])

    def fields(self):
        fields = {
            "weight": self.weight(),
            "label": f"shard {self.chance.randrange(1000)}",
            "zone": self.chance.choice(["eu", "us"]),
            "down": self.chance.random() < 0.3,
        }
        if self.facts["takes_nodes_vnodes"]:
            fields["vnodes"] = self.chance.randrange(1, 9)
        return {field: value for field, value in fields.items() if self.chance.random() < 0.4}

    def nodes(self, count):
        """Maps are in the order that Lua gives them."""
        names = self.chance.sample(NAMES, count)
        self.present += [name for name in names if name not in self.present]
        forms = [
            names if count > 1 else names[0],
            [{"name": name, **self.fields()} for name in names],
            {name: self.weight() for name in sorted(names)},
            {name: self.fields() for name in sorted(names)},
        ]
        return self.chance.choice(forms)

    def change(self, call):
        if call == "replace":
            self.present = []
        if call in ("add", "replace"):
            return Call("ring", call, [self.nodes(self.chance.randint(1, 4))])
        name = self.name()
        if call in ("remove", "swap") and name in self.present:
            self.present.remove(name)
        if call == "swap":
            self.present.append(self.chance.choice(NAMES))
            return Call("ring", call, [name, self.present[-1]])
        if call == "remove" and self.chance.random() < 0.5:
            return Call("ring", call, [[name, "absent"]])
        return Call("ring", call, [name])

    def quick_questions(self):
        for call in ["nodes", "size", "total_weight", "scheme", "warnings", "fingerprint", "dump"]:
            yield Call("ring", call)
        for call in ["get", "position", "token", "replicas"]:
            yield Call("ring", call, [self.key()])
        for call in ["get_many", "group"]:
            yield Call("ring", call, [self.keys()])
        yield Call("ring", "has", [self.chance.choice(NAMES)])
        yield Call("ring", "node", [self.name()])
        yield Call("ring", "owner", [self.position()])
        count, flag = self.chance.randrange(5), self.chance.random() < 0.5
        yield Call("ring", "replicas", [self.key(), count], {"distinct_zones": flag})
        yield Call("ring", "tokens", [self.position(), flag])
        for _ in range(3):
            yield Call("loads", "acquire", ["hot"])
        yield Call("loads", "release", [self.name()])
        yield Call("loads", "in_flight", [self.name()])

    def slow_questions(self):
        yield Call("ring", "points", [self.name()])
        yield Call("ring", "ranges", [self.name()])
        yield Call("ring", "tokens")
        yield Call("ring", "buckets", self.chance.choice([[], [7], [100]]))
        yield Call("ring", "shares")
        yield Call("ring", "diff", [Special("object", "earlier")])
        for other in ["earlier", "stranger"]:
            yield Call("ring", "moves", [Special("object", other), self.keys()])

    def share_of(self, items):
        """Between them, a scheme's histories use every item."""
        return items[self.seed :: len(SEEDS)]

    def mistakes(self):
        for nodes in self.share_of(WRONG_NODES):
            yield Call("scratch", self.chance.choice(["add", "replace"]), [nodes])
        for options in self.share_of(WRONG_OPTIONS):
            yield Call("samering", "new", [["a", "b"]], {"scheme": self.facts["name"], **options})
        for call, arguments in self.share_of(WRONG_CALLS):
            yield Call("scratch", call, arguments)
        yield Call("scratch", "replicas", ["key", 1], {"distinct_zone": True})
        yield Call("scratch", "dump")

    def ring_files(self):
        for reading in [
            Call("samering", "load", [self.path], self.options, keep="read"),
            Call("ring", "reload", keep="read"),
            *(Call("samering", "loads", [text], keep="read") for text in self.share_of(FILES)),
        ]:
            yield reading
            yield from (Call("read", call) for call in ["dump", "warnings", "fingerprint"])

    def calls(self):
        yield Call("samering", "schemes")
        other = {"scheme": self.chance.choice(list(FACTS))}
        yield Call("samering", "new", [NAMES[:4]], other, keep="stranger")
        yield Call("samering", "new", [self.nodes(5)], self.options, keep="ring")
        yield Call("ring", "balancer", [self.chance.choice([1, 1.25, 3])], keep="loads")
        yield Call("ring", "copy", keep="earlier")
        for call in self.chance.sample(CHANGES, len(CHANGES)):
            yield self.change(call)
            yield from self.quick_questions()
        yield from self.slow_questions()
        yield from self.ring_files()
        yield Call("ring", "copy", keep="scratch")
        yield from self.mistakes()
        yield from (Call("ring", "mark_down", [name]) for name in NAMES)
        yield from self.quick_questions()
        yield Call("ring", "buckets", [3])
        yield Call("ring", "moves", [Special("object", "earlier"), self.keys()])
        yield Call("ring", "clear")
        yield from self.quick_questions()
        yield Call("earlier", "dump")
