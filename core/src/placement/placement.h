/* A placement is a way to get from a hashed key to its nodes. Schemes share four. */
#ifndef SMR_PLACEMENT_H
#define SMR_PLACEMENT_H

#include "ring/ring.h"

/* The part of a key that is hashed, and its hash. */
typedef struct smr_query {
    samering_text key;
    uint64_t hash;
} smr_query;

/* Of two nodes, the one with the lower score comes first among a key's replicas. */
typedef struct smr_score {
    uint64_t value;
    uint32_t tie; /* ends in the node's rank, 16 bits */
} smr_score;

/* Gives false to end the visit. */
typedef bool smr_visitor(void *context, int32_t node);

struct smr_placement {
    const char *id; /* goes into fingerprints, so it never changes */
    /* Sets each node's `live` and the ring's table. `base` may be NULL. */
    samering_status (*build)(samering *ring, const samering *base, samering_error *error);
    int32_t (*owner)(const samering *ring, const char *key, size_t size, uint64_t hash);
    /* Optional: the hash and `owner` in one, where a call costs as much as either. */
    int32_t (*get)(const samering *ring, const char *key, size_t size);
    /* Optional: `owner` for many hashes, where the hash alone decides. */
    void (*owners)(const samering *ring, const uint64_t *hashes, size_t count, int32_t *owners);
    /* NULL where replicas are the next nodes round the circle. */
    smr_score (*score)(const samering *ring, const smr_query *query, const smr_node *node);
    /* The owner of `position`, who also owns all up to `*last`. NULL without positions. */
    int32_t (*arc)(const samering *ring, uint64_t position, uint64_t *last);
};

extern const smr_placement smr_circle, smr_multiprobe, smr_rendezvous, smr_slots;

static inline bool smr_has_points(const samering *ring)
{
    return ring->settings.scheme->points != NULL;
}

/* Whether a key's owner is the owner of its position. */
static inline bool smr_arcs_decide(const samering *ring)
{
    return ring->settings.placement->owners != NULL;
}

static inline uint64_t smr_last_position(const samering *ring)
{
    return ring->settings.hasher.hash->space.bits == 64 ? UINT64_MAX : UINT32_MAX;
}

static inline bool smr_scores_lower(smr_score a, smr_score b)
{
    return a.value < b.value || (a.value == b.value && a.tie < b.tie);
}

static inline int32_t smr_node_or_none(uint16_t node)
{
    return node == SMR_NO_NODE ? SAMERING_NONE : node;
}

samering_status smr_ask(const samering *ring, samering_text key, smr_query *query,
                        samering_error *error);

/* Visits a key's live nodes in the order in which they inherit it. */
void smr_visit_replicas(const samering *ring, const smr_query *query, smr_visitor *visitor,
                        void *context);

/* Each fails where the scheme has none. */
samering_status smr_need_positions(const samering *ring, samering_error *error);
samering_status smr_check_buckets(const samering *ring, double count, samering_error *error);

/* Parts that the schemes' table, positions and fingerprints need by name. */
extern const smr_hash smr_rendezvous_key;
smr_point_rule smr_multiprobe_point;
uint64_t smr_multiprobe_position(samering_text text);
size_t smr_multiprobe_winner(const samering *ring, uint64_t hash);
const uint16_t *smr_slot_owners(const samering *ring);

#endif
