/* The inside of a ring. Once made, nothing in it changes but its count of references. */
#ifndef SMR_RING_H
#define SMR_RING_H

#include <stdatomic.h>

#include "base/clock.h"
#include "ring/draft.h"

struct samering {
    bool plain_keys; /* a key goes to the hash as it is, and the hash cannot fail */
    smr_layout layout;
    smr_settings settings;

    /* By the same index as the layout's members. Rings that differ only in what follows hold
     * this block together, and with it all of the above. */
    smr_node *nodes;
    smr_arena texts;
    smr_lookup by_name;
    smr_lookup by_text;

    samering *previous; /* has no `previous` itself; may be NULL */
    void *source;       /* the file layer's shared block about the ring's file, or NULL */
    uint64_t content;   /* the digest of that file when it was last taken */
    bool watched;

    atomic_size_t references;
};

static inline const samering_allocator *smr_allocator(const samering *ring)
{
    return &ring->settings.platform.allocator;
}

static inline const smr_placement *smr_placement_of(const samering *ring)
{
    return ring->layout.rule.placement;
}

/* ---- build.c ---- */

/* Makes a ring of checked nodes, with the warnings of `draft`. It inherits `previous` and `source`
 * from `base`, and reuses what it can of its layout. `draft` and `base` may be NULL. */
samering_status smr_build(const smr_settings *settings, const smr_node *nodes, size_t count,
                          const smr_draft *draft, const samering *base, samering **out,
                          samering_error *error);

/* Another ring that is the same in all, for a caller who will then set `previous` or `source`.
 * NULL when out of memory. */
samering *smr_twin(const samering *ring);

/* ---- change.c ---- */

samering_status smr_add(const samering *base, smr_draft *draft, samering **out,
                        samering_error *error);
samering_status smr_replace(const samering *base, smr_draft *draft, samering **out,
                            samering_error *error);
/* `settings` are the base's, or those of its file now. */
samering_status smr_sync(const samering *base, const smr_settings *settings, smr_draft *draft,
                         samering **out, samering_error *error);

/* ---- Queries ---- */

samering_status smr_ask(const samering *ring, samering_text key, smr_query *query,
                        samering_error *error);

/* Reads the node of a name that must be present. */
samering_status smr_require(const samering *ring, samering_text name, int32_t *node,
                            samering_error *error);

/* Each fails where the scheme has none. */
samering_status smr_need_positions(const samering *ring, samering_error *error);
samering_status smr_check_buckets(const samering *ring, double count, samering_error *error);

#endif
