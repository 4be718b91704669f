/* Takes a change through the core's steps. It is built aside and installed only if the ring is
 * still the one that it started from, and otherwise built again. So a thread, a fiber, a signal
 * handler or a finalizer may change the ring at any point, and no change is lost. */
#ifndef SMRB_BUILD_H
#define SMRB_BUILD_H

#include <ruby.h>

#include "host/host.h"

typedef struct smrb_change {
    VALUE ring;
    smr_action action;
    smr_change *core;
    VALUE function;   /* the hash function that `core` points to, or Qfalse */
    size_t size;      /* how many nodes it was given */
    bool is_quiet;    /* its warnings are left for the caller to give */
    VALUE warnings;   /* a Hash with those that it has brought as keys; or Qfalse */
    uint64_t reading; /* its place among the readings of the ring's file, or 0 */
    bool changed;
} smrb_change;

static inline bool smrb_starts_afresh(smr_action action)
{
    return action < SMR_ADD;
}

/* Waits for the change's file, while other threads run and signals are handled. */
void smrb_read_file(smrb_change *change);

/* Prepares, builds and installs. */
samering_status smrb_apply(smrb_change *change, samering_error *error);

/* Takes an smrb_change, for smrb_finally. */
void smrb_free_change(void *change);

#endif
