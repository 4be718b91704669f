/* The object behind samering.Ring. */
#ifndef RING_H
#define RING_H

#include "snapshot.h"
#include "turns.h"

typedef struct Ring {
    PyObject ob_base;
    Snapshot *now; /* NULL until __init__ */
    bool is_watching;
    samering_watcher *watcher; /* kept to the end, since a check may be under way */
    Turns turns;
    PyObject *weak_references;
} Ring;

extern PyTypeObject RingType;

/* An instance of `type` that takes over `snapshot`, even on failure. It may be NULL. */
Ring *new_ring(PyTypeObject *type, Snapshot *snapshot);

#endif
