/* What the hash layer needs of a hasher, beyond hash.h. */
#ifndef SMR_HASHER_H
#define SMR_HASHER_H

#include "hash/hash.h"

/* For a digest that is not one of our own. `error` holds a general message. */
samering_status smr_run_digest(const struct smr_named_digest *digest, samering_text text,
                               samering_hash *result, samering_error *error);

#endif
