"""The `balanced` scheme, written from docs/balanced.md alone. It scores every node."""

from xxhash import xxh3_64_intdigest as xxh3

MULTIPLIERS = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D, 0x27D4EB2F)


def table_entry(i):
    x, log = (256 + i) << 23, 0
    for _ in range(30):
        x = x * x >> 31
        bit = x >> 32
        x, log = x >> bit, 2 * log + bit
    return log


LOGS = [table_entry(i) for i in range(256)] + [1 << 30]


def rank(label, slot, bits):
    x = slot
    for seed, multiplier in enumerate(MULTIPLIERS):
        x = (x ^ xxh3(label, seed)) * multiplier % (1 << bits)
        x ^= x >> (bits + 1) // 2
    return x


def cost(rank, bits):
    v = (2 << bits) - 2 * rank - 1
    e = v.bit_length() - 1
    i, f = divmod((v << (24 - e)) - (1 << 24), 1 << 16)
    return ((bits + 1 - e) << 46) - (LOGS[i] << 16) - (LOGS[i + 1] - LOGS[i]) * f


def slot_replicas(nodes, slot, bits):
    scored = []
    for node in nodes:
        label, weight = node.get("label", node["name"]).encode(), float(node.get("weight", 1))
        if weight > 0 and not node.get("down"):
            scored.append((cost(rank(label, slot, bits), bits) / weight, label, node["name"]))
    return [name for _, _, name in sorted(scored)]


def replicas(nodes, key, slots=1 << 18):
    bits = slots.bit_length() - 1
    return slot_replicas(nodes, xxh3(key.encode()) >> (64 - bits), bits)
