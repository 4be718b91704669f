/* From a template such as "{name}-{n}" to a member's points. */
#ifndef SMR_TEMPLATE_H
#define SMR_TEMPLATE_H

#include "place/sort.h"

/* What a template may name between braces. */
typedef enum smr_blank {
    SMR_NAME,
    SMR_HOST,
    SMR_PORT,
    SMR_INDEX,
    SMR_WEIGHT,
    SMR_NUL,
    SMR_N,
    SMR_N_LE32,
    SMR_N_LE32_UNLESS_0,
    SMR_PREVIOUS
} smr_blank;

samering_status smr_check_template(const smr_rule *rule, samering_error *error);
bool smr_template_has(const smr_rule *rule, smr_blank blank);

/* Where a member's new points go. */
struct smr_sink {
    smr_point_list list;
    size_t count;
    smr_scale scale;
    uint16_t member;
};

SMR_INLINE void smr_emit(smr_sink *sink, uint64_t position, uint32_t number)
{
    uint64_t stored = smr_store(sink->scale, position);
    if (sink->list.low) {
        sink->list.low[sink->count] = (uint32_t)stored;
    }
    sink->list.points[sink->count++] =
        (smr_point){(uint32_t)(stored >> 32), sink->member, (uint16_t)smr_min(number, UINT16_MAX)};
}

/* Emits the points of the sink's member, from its hash number `first` up to `end`. */
samering_status smr_hash_points(const smr_layout *layout, uint32_t first, uint32_t end,
                                smr_sink *sink, samering_error *error);

/* Under a quirk a member's points may depend on the other members', so no build reuses any. */
struct smr_quirk {
    /* Emits `counts[member]` points for each member, by rank. NULL: by the template. */
    samering_status (*emit)(const smr_layout *, const uint32_t *counts, smr_sink *,
                            samering_error *);
    /* Optional: refuses parameters that do not fit. */
    samering_status (*check)(const smr_rule *, samering_error *);
    /* Optional: reorders the members that share a position. */
    void (*settle)(smr_point *sharers, size_t count, uint64_t position);
    bool by_rank; /* who comes first changes others' points */
    bool bumps;   /* a point may end up above the hash's last value */
};

#endif
