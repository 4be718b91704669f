/* How a call gets a ring's present state. A reader waits for nobody. */
#ifndef READING_H
#define READING_H

#include "changing.h"

/* Whether a watched ring should check its file before it answers. While a change is under way
 * the watcher is that change's, which may be using it without the GIL. */
static inline bool is_due(const Ring *ring)
{
    return ring->is_watching && !is_taken(&ring->turns) && samering_watcher_due(ring->watcher);
}

/* The state, for a caller that runs no Python code while it has it, and so needs no reference.
 * NULL, without raising, where Python code may have to run: use snapshot_of then. */
static inline const Snapshot *borrow_snapshot(const Ring *ring)
{
    return ring->now && !ring->now->calls_python && !is_due(ring) ? ring->now : NULL;
}

/* A new reference to the state. */
Snapshot *snapshot_of(Ring *ring);

/* The same for an argument, which may be no ring. */
Snapshot *snapshot_of_argument(PyObject *object);

/* Reads a key, and asks the state about it. */
typedef PyObject *(*Question)(const Snapshot *snapshot, samering_text key, void *context);
PyObject *ask_about_key(Ring *ring, PyObject *object, Question question, void *context);

#endif
