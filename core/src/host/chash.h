/* Points by their index in walking order, which resty.chash hands to its callers. */
#ifndef SMR_CHASH_H
#define SMR_CHASH_H

#include "samering.h"

/* Whether a key's replicas are the next points round the circle. If not, no point is found. */
bool smr_walks_points(const samering *ring);

/* 0 where the scheme has none. */
size_t smr_point_count(const samering *ring);

/* The live point that wins a key, SAMERING_NONE or SAMERING_FAILED. */
int32_t smr_find_point(const samering *ring, samering_text key, samering_error *error);

/* The next live one, or SAMERING_NONE. `point` may come from before a change. */
int32_t smr_next_point(const samering *ring, int32_t point);

/* SAMERING_NONE if there is no such point. */
int32_t smr_point_node(const samering *ring, int32_t point);

#endif
