#ifndef SMR_COUNTS_H
#define SMR_COUNTS_H

#include "place/place.h"

/* Works out by the rule's `count` and `rounding` how many hashes or cells each member gets, and
 * their sum. It fails if the sum, times `points_per_hash`, is above `most`, a power of two.
 * A member that gets none is no longer live. `unit` is what messages call them. */
samering_status smr_allot(smr_layout *layout, const char *unit, size_t most, uint32_t *counts,
                          size_t *total, samering_error *error);

#endif
