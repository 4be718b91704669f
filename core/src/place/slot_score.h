/* A member's score for a slot under `balanced`, as docs/balanced.md specifies it.
 * Placement rests on every constant and rounding here: none may ever change. */
#ifndef SMR_SLOT_SCORE_H
#define SMR_SLOT_SCORE_H

#include "place/place.h"

enum { SMR_ROUNDS = 4, SMR_LOG_STEPS = 256, SMR_COST_BITS = 46 };

typedef struct smr_scorer {
    uint32_t bits; /* of a slot */
    uint32_t mask;
    uint32_t fold;
    uint32_t logs[SMR_LOG_STEPS + 1]; /* 2^30 * log2(1 + i / 256) */
} smr_scorer;

static const uint32_t smr_multipliers[SMR_ROUNDS] = {0x9e3779b1, 0x85ebca77, 0xc2b2ae3d,
                                                     0x27d4eb2f};
/* Times its multiplier, each is 1 mod 2^32. */
static const uint32_t smr_inverses[SMR_ROUNDS] = {0x0e8b2f51, 0xb6c92f47, 0xa89ed915, 0xa0fe3bcf};

static inline void smr_scorer_init(smr_scorer *scorer, uint32_t slots)
{
    scorer->bits = smr_log2(slots);
    scorer->mask = slots - 1;
    /* A shift by half the bits or more makes the xor-shift its own inverse. */
    scorer->fold = (scorer->bits + 1) / 2;
    for (uint32_t i = 0; i < SMR_LOG_STEPS; i++) {
        /* Squaring doubles a logarithm, which brings out its next bit. */
        uint64_t value = (uint64_t)(SMR_LOG_STEPS + i) << 23;
        uint32_t log = 0;
        for (unsigned bit = 0; bit < 30; bit++) {
            value = value * value >> 31;
            log = 2 * log + (uint32_t)(value >> 32);
            value >>= value >> 32;
        }
        scorer->logs[i] = log;
    }
    scorer->logs[SMR_LOG_STEPS] = 1 << 30;
}

/* All that scoring needs of a member. Each ranks the slots in an order of its own. */
typedef struct smr_claimant {
    uint32_t round_keys[SMR_ROUNDS];
    double weight;
} smr_claimant;

static inline smr_claimant smr_claimant_of(const smr_member *member)
{
    smr_claimant claimant = {.weight = member->weight};
    for (unsigned round = 0; round < SMR_ROUNDS; round++) {
        claimant.round_keys[round] =
            (uint32_t)smr_xxh3(member->text.data, member->text.size, round);
    }
    return claimant;
}

SMR_INLINE uint32_t smr_rank_of_slot(const smr_scorer *scorer, const smr_claimant *node,
                                     uint32_t slot)
{
    for (unsigned round = 0; round < SMR_ROUNDS; round++) {
        slot = (slot ^ node->round_keys[round]) * smr_multipliers[round] & scorer->mask;
        slot ^= slot >> scorer->fold;
    }
    return slot;
}

SMR_INLINE uint32_t smr_slot_of_rank(const smr_scorer *scorer, const smr_claimant *node,
                                     uint32_t rank)
{
    for (unsigned round = SMR_ROUNDS; round-- > 0;) {
        rank ^= rank >> scorer->fold;
        rank = (rank * smr_inverses[round] ^ node->round_keys[round]) & scorer->mask;
    }
    return rank;
}

/* -log2(1 - (rank + 1/2) / slots), times 2^46. It rises with the rank and is exact in a
 * double, so the division by the weight is a score's only rounding. */
SMR_INLINE double smr_cost(const smr_scorer *scorer, uint32_t rank)
{
    uint32_t rest = 2 * (scorer->mask - rank) + 1;
    unsigned exponent = smr_log2(rest);
    uint32_t mantissa = rest << (24 - exponent);
    const uint32_t *log = &scorer->logs[(mantissa >> 16) - SMR_LOG_STEPS];
    int64_t fraction = ((int64_t)log[0] << 16) + (int64_t)(log[1] - log[0]) * (mantissa & 0xffff);
    return (double)(((int64_t)(scorer->bits + 1 - exponent) << SMR_COST_BITS) - fraction);
}

SMR_INLINE double smr_slot_score(const smr_scorer *scorer, const smr_claimant *node, uint32_t slot)
{
    return smr_cost(scorer, smr_rank_of_slot(scorer, node, slot)) / node->weight;
}

#endif
