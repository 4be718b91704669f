/* samering_shares and samering_diff, for a host that may have to end them. */
#ifndef SMR_MOVEMENT_H
#define SMR_MOVEMENT_H

#include "base/clock.h"

samering_status smr_shares(const samering *ring, double *shares, smr_interrupt *interrupt,
                           samering_error *error);

/* Or else they come from a sample. */
bool smr_shares_are_exact(const samering *ring);

samering_status smr_diff(const samering *old_ring, const samering *new_ring,
                         samering_difference **out, smr_interrupt *interrupt,
                         samering_error *error);

#endif
