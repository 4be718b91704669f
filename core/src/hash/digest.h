/* Digests by name. */
#ifndef SMR_DIGEST_H
#define SMR_DIGEST_H

#include "hash/hash.h"

/* For a digest that is not one of our own. `error` holds a general message. */
samering_status smr_run_digest(const struct smr_named_digest *digest, samering_text text,
                               samering_hash *result, samering_error *error);

#endif
