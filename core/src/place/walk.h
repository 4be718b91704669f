/* Collecting a key's replicas, with no allocation. A kind offers its members in order, or gives
 * a way to score them, and the walk keeps those that its caller wants. */
#ifndef SMR_WALK_H
#define SMR_WALK_H

#include "place/place.h"

typedef struct smr_member_set {
    unsigned char bits[SAMERING_MAX_NODES / 8 + 1];
} smr_member_set;

static inline void smr_empty_set(smr_member_set *set, const smr_layout *layout)
{
    memset(set->bits, 0, layout->count / 8 + 1);
}

static inline bool smr_holds(const smr_member_set *set, size_t member)
{
    return set->bits[member / 8] >> member % 8 & 1;
}

/* False if it was there already. */
static inline bool smr_insert(smr_member_set *set, size_t member)
{
    bool fresh = !smr_holds(set, member);
    set->bits[member / 8] |= (unsigned char)(1U << member % 8);
    return fresh;
}

struct smr_walk {
    int32_t *members;
    size_t found;
    size_t wanted;
    bool one_a_zone;
    bool (*accepts)(const void *context, size_t member); /* NULL: all */
    const void *context;
    smr_member_set taken;
    smr_member_set zones;
};

/* Starts a walk that wants any `wanted` members, at least one, and writes them to `members`. */
void smr_start_walk(smr_walk *walk, const smr_layout *layout, int32_t *members, size_t wanted);

/* Passes over a member that is not live or came before. False once the walk has enough. */
bool smr_offer(const smr_layout *layout, smr_walk *walk, size_t member);

/* Of two members, the one with the lower score comes first. No two may be equal. */
typedef struct smr_score {
    uint64_t value;
    uint32_t tie;
} smr_score;

static inline bool smr_scores_lower(smr_score a, smr_score b)
{
    return a.value < b.value || (a.value == b.value && a.tie < b.tie);
}

typedef smr_score smr_scoring(const smr_layout *, const smr_query *, size_t member);

/* Takes time n log k for k members of n. */
void smr_walk_by_score(const smr_layout *layout, const smr_query *query, smr_scoring *score,
                       smr_walk *walk);

#endif
