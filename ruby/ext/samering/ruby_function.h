/* What the core calls back: a user's hash function, and the check for interrupts. Whatever ends
 * either early is caught, so that the core can clean up, and let go once it has returned. */
#ifndef SMRB_FUNCTION_H
#define SMRB_FUNCTION_H

#include <ruby.h>

#include "host/host.h"

/* For whom the core is working. Any member may be 0, and the caller keeps them on its stack. */
typedef struct smrb_callers {
    VALUE ring, other;
    VALUE answers; /* a Hash that remembers what the function gave, so that it is asked once */
} smrb_callers;

/* Once, when the module is loaded. */
void smrb_prepare_functions(void);

/* Call it just before the core, with no Ruby code in between. */
NOINLINE(void smrb_set_callers(smrb_callers callers));

samering_status smrb_call_function(void *context, samering_text input, samering_hash *result,
                                   samering_error *error);

smr_interrupt smrb_interrupt(void);

/* Whether this fiber is inside a hash function that `ring` called. */
bool smrb_is_hashing(VALUE ring);

/* Raises if it is, unless a signal handler or a finalizer has broken in on that function. */
void smrb_refuse_reentry(VALUE ring);

#endif
