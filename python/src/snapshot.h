/* One state of a ring: the core's ring, with the Python objects that must live as long. */
#ifndef SNAPSHOT_H
#define SNAPSHOT_H

#include "common.h"

/* It never changes, so whoever holds a reference may run Python code or drop the GIL while the
 * ring moves on. */
typedef struct Snapshot {
    PyObject ob_base;
    samering *core;
    PyObject *names;    /* a tuple of str, by node index */
    PyObject *function; /* the hash function that `core` borrows, or NULL */
    bool calls_python;  /* a look-up runs that function or one of hashlib's, so needs the GIL */
    uint64_t generation;
    struct Snapshot *previous; /* made when it is first asked for */
} Snapshot;

extern PyTypeObject SnapshotType;

/* Takes over `core`, even on failure. `before`, which may be NULL, lends its names. */
Snapshot *new_snapshot(samering *core, PyObject *function, const Snapshot *before);

/* A new reference to a node's name, or to None for SAMERING_NONE. */
static inline PyObject *name_of(const Snapshot *snapshot, int32_t node)
{
    return retain(node < 0 ? Py_None : PyTuple_GET_ITEM(snapshot->names, node));
}

/* A list of the names of `count` nodes. */
PyObject *name_list(const Snapshot *snapshot, const int32_t *nodes, size_t count);

/* A new reference to the state before the last sync or reload, which the core says that there is.
 */
Snapshot *previous_snapshot(Snapshot *snapshot);

#endif
