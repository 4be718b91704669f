/* Every way to make or change a ring, as one object that goes through these steps:
 *
 *   1. smr_change_new, then its arguments, one value at a time
 *   2. smr_change_read      may wait for a file: let go of the host's lock, and allow signals
 *   3. smr_change_prepare   may read the environment through libraries: hold the lock
 *   4. smr_change_build     only computes: let go of the lock unless smr_change_calls_host
 *   5. smr_change_free
 *
 * Steps 2 and 3 do nothing where there is nothing to do. Step 4 may be run again on a newer base,
 * if the ring was changed meanwhile. After any other failure, only free the change. */
#ifndef SMR_CHANGE_H
#define SMR_CHANGE_H

#include "base/clock.h"
#include "ring/draft.h"

typedef struct smr_change smr_change;

typedef enum smr_action {
    /* These make a ring afresh, and take options. */
    SMR_NEW,          /* nodes */
    SMR_FROM_SERVERS, /* texts: lists of servers */
    SMR_LOADS,        /* one text: a file's bytes */
    SMR_LOAD,         /* one text: its path */
    SMR_WATCH,        /* the same; then see watcher.h */
    /* These need a base. */
    SMR_ADD, /* nodes, as for the next two */
    SMR_REPLACE,
    SMR_SYNC,
    SMR_REMOVE, /* texts: names, as for the next two */
    SMR_MARK_DOWN,
    SMR_MARK_UP,
    SMR_SWAP, /* two texts: the old name and the new */
    SMR_CLEAR,
    SMR_RELOAD
} smr_action;

/* What a host lends to the rings that it makes. Any member may be zero. */
typedef struct smr_host {
    samering_allocator allocator;
    const char *kernel; /* the value of SAMERING_KERNEL, read in a way that is safe in this host */
    smr_host_digest *digest;
} smr_host;

/* For an action that starts afresh. */
samering_status smr_change_new(smr_action action, const smr_host *host, smr_change **out,
                               samering_error *error);

/* For the others. It keeps no reference to `base`, but a reload borrows its hash function. */
samering_status smr_change_of(smr_action action, const samering *base, smr_change **out,
                              samering_error *error);

/* Takes NULL. */
void smr_change_free(smr_change *change);

/* Nil is the same as leaving it out. A function must outlive every ring that uses it. */
samering_status smr_change_option(smr_change *change, samering_text name, smr_value value,
                                  samering_error *error);

/* A name, a list of servers, a path or a file, as the action says. */
samering_status smr_change_text(smr_change *change, smr_value text, samering_error *error);

/* Starts a node. For a record with no name, give nil. */
samering_status smr_change_node(smr_change *change, smr_value name, samering_error *error);

/* Sets a field of the last node; nil leaves it out. A "name" must equal the node's. */
samering_status smr_change_field(smr_change *change, samering_text name, smr_value value,
                                 samering_error *error);

/* Gives the last node a label of any bytes, for an adapter whose original hashes those. */
samering_status smr_change_raw_label(smr_change *change, samering_text label,
                                     samering_error *error);

/* Adds all the nodes of a ring, with their fields. */
samering_status smr_change_ring(smr_change *change, const samering *ring, samering_error *error);

/* After nodes from a set or a map that has no order: sorts them. The build warns where that may
 * have mattered, and refuses where it must. */
void smr_change_unordered(smr_change *change);

/* It asks `interrupt`, which may be NULL, whenever a signal ends a wait, and fails only if that
 * says to stop. A file that cannot be read is reported by the next step. */
samering_status smr_change_read(smr_change *change, smr_interrupt *interrupt,
                                samering_error *error);

samering_status smr_change_prepare(smr_change *change, samering_error *error);

/* Once prepared: whether building runs a user's function or a host's digest. */
bool smr_change_calls_host(const smr_change *change, const samering *base);

/* `base` is NULL when starting afresh. The caller owns a reference to `*out`, which is `base`
 * itself if there is nothing to install. */
samering_status smr_change_build(smr_change *change, const samering *base, samering **out,
                                 samering_error *error);

/* All of steps 2 to 4, for a host with no lock. */
samering_status smr_change_run(smr_change *change, const samering *base, samering **out,
                               samering_error *error);

/* The path of a change that reads a file, as it was given, for a host's own kind of error. */
const char *smr_change_path(const smr_change *change);

#endif
