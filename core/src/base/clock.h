/* Time, and a way for a host to end a long call. */
#ifndef SMR_CLOCK_H
#define SMR_CLOCK_H

#include "samering.h"

/* Milliseconds from some fixed moment. It may lag by a few, and costs only nanoseconds. */
uint64_t smr_now(void);

/* `wanted` runs the host's signal handlers, and says whether the call should end. */
typedef struct smr_interrupt {
    bool (*wanted)(void *context);
    void *context;
    uint64_t next; /* starts at 0 */
} smr_interrupt;

/* Asks at most twenty times a second, since a host may have to wait for its lock, and fails
 * with SAMERING_HASH_FAILED. `interrupt` may be NULL. */
samering_status smr_allow_interrupt(smr_interrupt *interrupt, samering_error *error);

#endif
