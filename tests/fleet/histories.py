"""Seeded random histories of calls, right and wrong, that every language can spell."""

import random

from languages import Call, Special

import samering
from samering._native import hash_facts, option_facts, scheme_facts

SEEDS = range(4)
FACTS = {facts["name"]: facts for facts in scheme_facts()}

# A module sees a scheme only through what it takes and answers. These differ in that, and get a
# history for every seed. The other schemes take turns with the seeds.
THOROUGH = ["ketama", "balanced", "pymemcache", "uhashring", "node-hashring", "circle", "jump"]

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
    "slots": [2048, 4096],
    "hash_tag": ["{}", "::"],
    "seed": [0, 7, 2**32 - 1],
    "point": ["{name}-{n}", "{host}:{n}:{port}"],
    "first_point": [0, 1],
    "point_hash": ["md5-le32", "xxh64"],
    "point_seed": [0, 9],
    "table_size": [251, 4099],
    "min_ring_size": [16, 100],
    "max_ring_size": [1024, 5000],
    **{facts["name"]: facts["choices"] for facts in option_facts() if facts["choices"]},
}
# Always given, since their defaults make large tables.
SIZES = {"slots", "table_size"}
CHANGES = [*["add", "sync", "mark_down"] * 2, "remove", "swap", "mark_up", "replace"]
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
    {"every": 1},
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
    ("mark_down", [["n1", 7]]),
    ("mark_up", [["n1", "absent"]]),
    ("reload", []),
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
SERVERS = [
    "a:11211:2,b",
    ["a:1", "b:2"],
    "tcp://a:6379?weight=2, tcp://b:6379",
    "redis://a:6379/1",
    "a:1:1 s1",
    "",
    ["a", 7],
]


def seeds_of(scheme):
    return SEEDS if scheme in THOROUGH else [list(FACTS).index(scheme) % len(SEEDS)]


def stand_in(options):
    """An empty Python ring with these options, or None if they do not go together."""
    plain = {name: len if isinstance(value, Special) else value for name, value in options.items()}
    try:
        return samering.Ring(**plain)
    except samering.Error:
        return None


def has_64_bit_positions(ring):
    try:
        ring.owner(2**32)
    except samering.Error:
        return False
    return True


class History:
    def __init__(self, scheme, seed, path):
        self.chance = random.Random(f"{scheme} {seed}")
        self.facts = FACTS[scheme]
        self.seed = seed
        self.path = path
        self.options = self.some_options(with_function=seed == 1)
        self.has_64_bit_positions = has_64_bit_positions(stand_in(self.options))
        # A guess that ignores refusals, so that some calls name a node that is not there.
        self.present = []

    def some_options(self, with_function):
        options = {"scheme": self.facts["name"]}
        hashes = self.facts["hashes"]
        if self.facts["takes_any_hash"]:
            hashes = [facts["name"] for facts in hash_facts()]
        values = {**OPTION_VALUES, "hash": hashes}
        for name in self.facts["options"]:
            if values[name] and (name in SIZES or self.chance.random() < 0.5):
                options = self.with_option(options, name, self.chance.choice(values[name]))
        if with_function and self.facts["takes_function"]:
            gives = "digest" if self.facts["takes_any_digest"] else "integer"
            options = self.with_option(options, "hash", Special("function", gives))
        return options

    @staticmethod
    def with_option(options, name, value):
        more = {**options, name: value}
        return options if stand_in(more) is None else more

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
        if self.has_64_bit_positions and self.chance.random() < 0.7:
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
        """Maps are in the order that Lua gives them. test_forms.py has those that it refuses."""
        names = self.chance.sample(NAMES, count)
        self.present += [name for name in names if name not in self.present]
        forms = [
            names if count > 1 else names[0],
            [{"name": name, **self.fields()} for name in names],
            {name: self.weight() for name in sorted(names)},
            {name: self.fields() for name in sorted(names)},
        ]
        return self.chance.choice(forms[:2] if self.facts["order_places"] else forms)

    def change(self, call):
        if call in ("replace", "sync"):
            self.present = []
        if call in ("add", "replace", "sync"):
            return Call("ring", call, [self.nodes(self.chance.randint(1, 4))])
        name = self.name()
        if call in ("remove", "swap") and name in self.present:
            self.present.remove(name)
        if call == "swap":
            self.present.append(self.chance.choice(NAMES))
            return Call("ring", call, [name, self.present[-1]])
        if call == "remove" and self.chance.random() < 0.5:
            return Call("ring", call, [[name, "absent"]])
        if call != "remove" and self.chance.random() < 0.5:
            return Call("ring", call, [[name, self.name()]])
        return Call("ring", call, [name])

    def quick_questions(self):
        for call in ["nodes", "size", "total_weight", "scheme", "warnings", "fingerprint", "dump"]:
            yield Call("ring", call)
        yield Call("ring", "generation")
        yield Call("ring", "previous", [self.keys()])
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
        yield Call("ring", "options")
        yield Call("ring", "points", [self.name()])
        yield Call("ring", "ranges", [self.name()])
        yield Call("ring", "tokens")
        yield Call("ring", "buckets", self.chance.choice([[], [7], [100]]))
        # With a hash function these sample keys by the hundred thousand, so one scheme must do.
        if not isinstance(self.options.get("hash"), Special) or self.facts["name"] == "uhashring":
            yield Call("ring", "shares")
            yield Call("ring", "diff", [Special("object", "earlier")])
        for other in ["earlier", "stranger"]:
            yield Call("ring", "moves", [Special("object", other), self.keys()])

    def share_of(self, items):
        """Between them, the seeds use every item."""
        return items[self.seed :: len(SEEDS)]

    def mistakes(self):
        for nodes in self.share_of(WRONG_NODES):
            yield Call("scratch", self.chance.choice(["add", "replace", "sync"]), [nodes])
        for options in self.share_of(WRONG_OPTIONS):
            yield Call("samering", "new", [["a", "b"]], {"scheme": self.facts["name"], **options})
        for call, arguments in self.share_of(WRONG_CALLS):
            yield Call("scratch", call, arguments)
        yield Call("scratch", "replicas", ["key", 1], {"distinct_zone": True})
        yield Call("scratch", "dump")

    def ring_files(self):
        yield Call("samering", "write", [self.path, 'a:1\nb:1 zone=eu\n"c d" down\n'])
        for reading in [
            Call("samering", "load", [self.path], self.options, keep="read"),
            Call("ring", "restore", keep="read"),
            *(Call("samering", "loads", [text], keep="read") for text in self.share_of(FILES)),
            *(
                Call("samering", "from_servers", [servers], self.options, keep="read")
                for servers in self.share_of(SERVERS)
            ),
        ]:
            yield reading
            yield from (Call("read", call) for call in ["dump", "warnings", "fingerprint"])

    def rings_as_nodes(self):
        for nodes in [Special("object", "ring"), Special("records", "ring")]:
            yield Call("stranger", "copy", keep="receiver")
            yield Call("receiver", self.chance.choice(["add", "replace", "sync"]), [nodes])
            yield from (Call("receiver", call) for call in ["dump", "warnings"])

    def following(self):
        """A list that comes twice, and then a file, for a loaded ring and a watched one."""
        yield Call("ring", "copy", keep="synced")
        yield Call("synced", "sync", [NAMES[:4]])
        yield Call("synced", "mark_down", [NAMES[:2]])
        for _ in range(2):
            yield Call("synced", "sync", [NAMES[1:5]])
            yield Call("synced", "replicas", ["key"])
            yield Call("synced", "previous", [self.keys()])

        yield Call("samering", "write", [self.path, "a:1\nb:1\n"])
        yield Call("samering", "load", [self.path], self.options, keep="loaded")
        yield Call("samering", "watch", [self.path], {**self.options, "every": 0}, keep="watched")
        yield from (Call(ring, "mark_down", ["b:1"]) for ring in ["loaded", "watched"])
        for text in ["a:1\nb:1\n# the same\n", "b:1\nc:1\nd:1 down\n", "", "c:1 1,000\n"]:
            yield Call("samering", "write", [self.path, text])
            yield Call("loaded", "reload")
            yield from [Call("watched", "get_many", [[]])] * 2  # for its two checks
            for ring in ["loaded", "watched"]:
                yield Call(ring, "replicas", ["key"])
                yield Call(ring, "previous", [self.keys()])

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
        yield from self.rings_as_nodes()
        yield from self.following()
        yield Call("ring", "copy", keep="scratch")
        yield from self.mistakes()
        yield from (Call("ring", "mark_down", [name]) for name in NAMES)
        yield from self.quick_questions()
        yield Call("ring", "buckets", [3])
        yield Call("ring", "moves", [Special("object", "earlier"), self.keys()])
        yield Call("ring", "clear")
        yield from self.quick_questions()
        yield Call("earlier", "dump")
