/* One state of a ring, which never changes: the core's ring and its names as Ruby strings. */
#ifndef SMRB_SNAPSHOT_H
#define SMRB_SNAPSHOT_H

#include <ruby.h>
#include <stdatomic.h>

#include "host/host.h"

#define SMRB_SHAREABLE_TYPE \
    (RUBY_TYPED_FREE_IMMEDIATELY | RUBY_TYPED_WB_PROTECTED | RUBY_TYPED_FROZEN_SHAREABLE)

/* The last user to leave frees the core's ring at once. If one never leaves, as after an
 * exception, the collector does. */
typedef struct smrb_snapshot {
    samering *core;
    VALUE *names;
    size_t count;
    VALUE function; /* or Qfalse */
    VALUE object;   /* the hidden object that owns this struct */
    struct smrb_snapshot *previous;
    size_t memory;
    atomic_size_t users;
} smrb_snapshot;

void smrb_enter(smrb_snapshot *snapshot);
void smrb_leave(smrb_snapshot *snapshot);

/* Keeps a snapshot for the length of a call, whatever happens to its ring. */
typedef struct smrb_view {
    const samering *core;
    smrb_snapshot *snapshot;
    volatile VALUE object;
} smrb_view;

void smrb_open_snapshot(smrb_view *view, smrb_snapshot *snapshot);

/* Opens an empty snapshot, for the core to fill and smrb_finish to seal.
 * `base`, unless NULL, lends the names that stay. */
void smrb_open_new(smrb_view *view, VALUE function);
void smrb_finish(smrb_view *view, const smrb_snapshot *base);

/* Passes `result` on. */
VALUE smrb_close(smrb_view *view, VALUE result);

static inline VALUE smrb_name_at(const smrb_view *view, int32_t node)
{
    return node < 0 ? Qnil : view->snapshot->names[node];
}

VALUE smrb_names_at(const smrb_view *view, const int32_t *nodes, size_t count);

#endif
