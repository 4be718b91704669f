#include "interface.h"

#include "methods.h"

#define KEYWORDS (METH_VARARGS | METH_KEYWORDS)

static PyMethodDef ring_methods[] = {
    {"get", METHOD(ring_get), METH_O,
     "get($self, key, /)\n--\n\n"
     "Return the name of the key's owner, or None when no node can take it.\n\n"
     "A key is a str (as UTF-8), a bytes-like object, or an integer (as its digits)."},
    {"get_many", METHOD(ring_get_many), METH_O,
     "get_many($self, keys, /)\n--\n\n"
     "Return the keys' owners in order, all from one state of the ring."},
    {"indices", METHOD(ring_indices), METH_O,
     "indices($self, keys, /)\n--\n\n"
     "Return each key's owner as its place in nodes, or -1 for a null key or no owner.\n\n"
     "keys is a list, a NumPy array, or a column of pyarrow, Polars or pandas. The result\n"
     "holds 32-bit integers, which NumPy and Arrow take without a copy."},
    {"group", METHOD(ring_group), METH_O,
     "group($self, keys, /)\n--\n\n"
     "Return a dict from each owner to its keys. Raise Error when no node is live."},
    {"replicas", METHOD(ring_replicas), METH_FASTCALL | METH_KEYWORDS,
     "replicas($self, /, key, count=None, *, distinct_zones=False)\n--\n\n"
     "Return up to count live names, by default all, in the order that they inherit the key.\n\n"
     "With distinct_zones, every zone is used before any repeats."},

    {"add", METHOD(ring_add), METH_O,
     "add($self, nodes, /)\n--\n\n"
     "Add nodes and return the ring. A present name takes the fields given and keeps its place."},
    {"remove", METHOD(ring_remove), METH_O,
     "remove($self, names, /)\n--\n\n"
     "Remove one name or several, passing over absent ones, and return the ring."},
    {"replace", METHOD(ring_replace), METH_O,
     "replace($self, nodes, /)\n--\n\n"
     "Start again with just these nodes and the same options, and return the ring."},
    {"sync", METHOD(ring_sync), METH_O,
     "sync($self, nodes, /)\n--\n\n"
     "Like replace, but a node that stays keeps the mark that mark_down gave it.\n\n"
     "The same nodes again build nothing, so call it as often as service discovery answers."},
    {"reload", METHOD(ring_reload), METH_NOARGS,
     "reload($self, /)\n--\n\n"
     "Read a loaded ring's file again, settings too, and return whether the ring changed.\n\n"
     "Marks last as in sync. A bad file, or one with no node, raises and changes nothing."},
    {"clear", METHOD(ring_clear), METH_NOARGS,
     "clear($self, /)\n--\n\n"
     "Remove every node and return the ring."},
    {"swap", METHOD(ring_swap), KEYWORDS,
     "swap($self, /, old, new)\n--\n\n"
     "Rename a node without moving a key, and return the ring."},
    {"mark_down", METHOD(ring_mark_down), METH_O,
     "mark_down($self, names, /)\n--\n\n"
     "Send the keys of one node or several to their next live replicas, and return the ring."},
    {"mark_up", METHOD(ring_mark_up), METH_O,
     "mark_up($self, names, /)\n--\n\n"
     "Give one node or several their keys back, and return the ring."},

    {"has", METHOD(ring_has), METH_O,
     "has($self, name, /)\n--\n\n"
     "Return whether the ring has a node of that name, live or down."},
    {"node", METHOD(ring_node), METH_O,
     "node($self, name, /)\n--\n\n"
     "Return a dict of the node's name, weight, percent, vnodes, label, zone and down."},

    {"position", METHOD(ring_position), METH_O,
     "position($self, key, /)\n--\n\n"
     "Return where the key falls on the ring."},
    {"owner", METHOD(ring_owner), METH_O,
     "owner($self, position, /)\n--\n\n"
     "Return the name of the position's owner, or None when no node is live."},
    {"token", METHOD(ring_token), METH_O,
     "token($self, key, /)\n--\n\n"
     "Return the (position, name) that wins the key, or None when no node is live."},
    {"tokens", METHOD(ring_tokens), KEYWORDS,
     "tokens($self, /, position=0, reverse=False)\n--\n\n"
     "Iterate once around the ring's (position, name), from the point that position falls to.\n\n"
     "The iterator keeps the ring as it is now, and includes nodes that are down."},
    {"points", METHOD(ring_points), METH_O,
     "points($self, name, /)\n--\n\n"
     "Return the node's points, ascending."},
    {"ranges", METHOD(ring_ranges), METH_O,
     "ranges($self, name, /)\n--\n\n"
     "Return the arcs that the node owns as inclusive (first, last), ascending."},
    {"buckets", METHOD(ring_buckets), KEYWORDS,
     "buckets($self, /, count=1024)\n--\n\n"
     "Return the owners of count evenly spaced positions."},

    {"shares", METHOD(ring_shares), METH_NOARGS,
     "shares($self, /)\n--\n\n"
     "Return a dict from every name to its fraction of the keys."},
    {"diff", METHOD(ring_diff), METH_O,
     "diff($self, other, /)\n--\n\n"
     "Return a Diff: what fraction of keys moves from this ring to the other, and where."},
    {"moves", METHOD(ring_moves), KEYWORDS,
     "moves($self, /, other, keys)\n--\n\n"
     "Return (key, old, new) for each key whose owner differs in the other ring."},
    {"balancer", METHOD(ring_balancer), KEYWORDS,
     "balancer($self, /, factor)\n--\n\n"
     "Return a Balancer that keeps each node within factor times its share of the load."},

    {"copy", METHOD(ring_copy), METH_NOARGS,
     "copy($self, /)\n--\n\n"
     "Return an independent ring with every setting and mark, in constant time.\n\n"
     "A copy of a watched ring does not watch."},
    {"dump", METHOD(ring_dump), METH_NOARGS,
     "dump($self, /)\n--\n\n"
     "Return the text of a ring file that loads as this ring."},
    {"__copy__", METHOD(ring_copy), METH_NOARGS, "__copy__($self, /)\n--\n\n"},
    {"__deepcopy__", METHOD(ring_deepcopy), METH_O, "__deepcopy__($self, memo, /)\n--\n\n"},
    {"__reduce__", METHOD(ring_reduce), METH_NOARGS, "__reduce__($self, /)\n--\n\n"},
    {"__getstate__", METHOD(ring_getstate), METH_NOARGS, "__getstate__($self, /)\n--\n\n"},
    {"__setstate__", METHOD(ring_setstate), METH_O, "__setstate__($self, state, /)\n--\n\n"},
    {"__sizeof__", METHOD(ring_sizeof), METH_NOARGS, "__sizeof__($self, /)\n--\n\n"},
    {0},
};

static PyGetSetDef attributes[] = {
    {"nodes", (getter)ring_nodes, NULL, "A new list of the names, in order.", NULL},
    {"total_weight", (getter)ring_total_weight, NULL, "The sum of the nodes' weights.", NULL},
    {"scheme", (getter)ring_scheme, NULL, "The name of the rule that places keys.", NULL},
    {"options", (getter)ring_options, NULL,
     "A new dict of the options as given: Ring(ring, **ring.options) is the same ring.", NULL},
    {"previous", (getter)ring_previous, NULL,
     "A copy of the ring before the last sync or reload that changed it, or None.", NULL},
    {"generation", (getter)ring_generation, NULL,
     "An integer that differs whenever the ring has changed. It means nothing in another process.",
     NULL},
    {"warnings", (getter)ring_warnings, NULL, "A list of what may surprise in this ring.", NULL},
    {"fingerprint", (getter)ring_fingerprint, NULL,
     "A hex digest, the same in every language. Equal fingerprints mean equal owners.", NULL},
    {0},
};

static PySequenceMethods as_collection = {
    .sq_length = (lenfunc)ring_length,
    .sq_contains = (objobjproc)ring_contains,
};

void define_ring_interface(void)
{
    RingType.tp_doc =
        "Ring(nodes=(), **options)\n--\n\n"
        "Places keys on nodes by one scheme of consistent hashing.\n\n"
        "nodes is a name, an iterable of names or records, a mapping from name to weight or\n"
        "record, or another Ring. A record is a mapping of name, weight, vnodes, label, zone\n"
        "and down. The option scheme is 'ketama' unless given. `samering schemes NAME` lists\n"
        "a scheme's other options, such as hash, vnodes and hash_tag; any other is an error.\n\n"
        "Threads may share a ring. A change that fails leaves it as it was.";
    RingType.tp_init = (initproc)ring_init;
    RingType.tp_repr = (reprfunc)ring_repr;
    RingType.tp_iter = (getiterfunc)ring_iter;
    RingType.tp_as_sequence = &as_collection;
    RingType.tp_methods = ring_methods;
    RingType.tp_getset = attributes;
}
