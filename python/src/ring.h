/* The object behind samering.Ring. A reader takes its present snapshot and waits for nobody. */
#ifndef RING_H
#define RING_H

#include "snapshot.h"
#include "turns.h"

typedef struct Ring {
    PyObject ob_base;
    Snapshot *now; /* NULL until __init__ */
    Turns turns;
    PyObject *weak_references;
} Ring;

extern PyTypeObject RingType;

/* A new reference to the present state. */
Snapshot *snapshot_of(Ring *ring);

/* The same for an argument, which may be no ring. */
Snapshot *snapshot_of_argument(PyObject *object);

/* Reads a key, and asks the present state about it. */
typedef PyObject *(*Question)(const Snapshot *snapshot, samering_text key, void *context);
PyObject *ask_about_key(Ring *ring, PyObject *object, Question question, void *context);

#endif
