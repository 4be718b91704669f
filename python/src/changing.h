/* How a ring gets its next state: build it, then install it if nothing came between. */
#ifndef CHANGING_H
#define CHANGING_H

#include "ring.h"

typedef struct Change {
    smr_change *core;
    bool afresh;        /* it needs nothing of the ring's present state */
    PyObject *function; /* then: the hash function among its options, borrowed, or NULL */
    bool has_file;      /* it reads a path */
    bool quiet;         /* give no warnings */
    bool keep_gil;      /* it has been overtaken too often to give other threads the chance */
} Change;

/* Reads the file of a change whose arguments are all given, and applies it in the ring's turn. */
bool change_ring(Ring *ring, const Change *change);

/* Reads the ring's file again. Gives whether the ring changed, or -1. */
int reload_ring(Ring *ring);

/* Lets the ring's watcher check the file. It never waits for a writer, and a bad file is only a
 * warning: false is for what a filter of warnings, a hash function or a signal handler raised. */
bool follow_file(Ring *ring);

#endif
