/* What fraction of all hashes goes to whom, worked out exactly where the kinds allow it. */
#ifndef SMR_MEASURE_H
#define SMR_MEASURE_H

#include "base/clock.h"
#include "place/place.h"

/* Told of one part of the keys, and of its owners in two layouts. False ends the measuring. */
typedef bool smr_tally(void *context, int32_t from, int32_t to, double fraction);

/* For two layouts that hash keys alike; they may be the same one. */
bool smr_can_measure(const smr_layout *a, const smr_layout *b);

/* Fails only if it is interrupted. */
samering_status smr_measure(const smr_layout *a, const smr_layout *b, smr_tally *tally,
                            void *context, smr_interrupt *interrupt, samering_error *error);

/* Warns of each live member that no key can reach. */
samering_status smr_warn_of_starved(smr_layout *layout, samering_error *error);

#endif
