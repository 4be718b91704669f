/* Names that may not be what they seem, unless they are in quotes. */
#ifndef SMR_LOOKALIKES_H
#define SMR_LOOKALIKES_H

#include "ring/fields.h"

/* The option that a word names, with or without a colon after it; or NULL. */
const smr_field *smr_option_named(samering_text name);

/* What else the bare word may be, and the way out; NULL if it can only be a name. */
const char *smr_other_reading(samering_text name);

bool smr_has_port(samering_text name);

#endif
