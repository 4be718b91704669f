/* How a ring gets its next state: build it, then install it if nothing came between. */
#ifndef CHANGING_H
#define CHANGING_H

#include "ring.h"

typedef struct Change Change;

struct Change {
    /* Makes the next core from `base`, which is NULL when starting afresh. It may be called again.
     */
    samering_status (*build)(const Change *change, const Snapshot *base, samering **out,
                             samering_error *error);
    const void *input;
    const samering_options *options; /* given only to start afresh */
    bool quiet;                      /* give no warnings */
};

/* Gives a new reference to the ring. */
PyObject *change_ring(Ring *ring, const Change *change);

#endif
