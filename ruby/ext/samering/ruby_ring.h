/* The Ring object: a snapshot, which each change swaps for another. */
#ifndef SMRB_RING_H
#define SMRB_RING_H

#include "ruby_errors.h"
#include "ruby_snapshot.h"
#include "ruby_turn.h"

typedef struct smrb_ring {
    smrb_snapshot *now;        /* NULL until it is initialised */
    samering_watcher *watcher; /* or NULL */
    uint64_t generation;
    uint64_t readings;   /* how many readings of its file have begun */
    uint64_t last_taken; /* the latest of them that it has taken */
    smrb_turn turn;
} smrb_ring;

extern VALUE smrb_ring_class;

void smrb_define_ring(VALUE module);
bool smrb_is_ring(VALUE object);

static inline smrb_ring *smrb_ring_of(VALUE ring)
{
    return RTYPEDDATA_DATA(ring);
}

/* The ring's present state, good until Ruby code runs. */
static inline smrb_snapshot *smrb_now(VALUE ring)
{
    smrb_snapshot *snapshot = smrb_ring_of(ring)->now;
    if (RB_UNLIKELY(!snapshot)) {
        smrb_refuse(SMR_UNINITIALISED, "Ring");
    }
    return snapshot;
}

/* Makes the snapshot the state of `ring`, and gives whether that changes the ring. */
bool smrb_install(VALUE ring, smrb_snapshot *snapshot);

/* A new Ring in that state. The caller has the snapshot open. */
VALUE smrb_ring_at(smrb_snapshot *snapshot);

/* Takes over `watcher`, which may be NULL, and frees the one before. */
void smrb_set_watcher(VALUE ring, samering_watcher *watcher);

#endif
