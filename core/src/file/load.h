/* From a ring file's bytes to settings and a draft, with the file and the line in every message. */
#ifndef SMR_LOAD_H
#define SMR_LOAD_H

#include "file/parse.h"
#include "file/read.h"
#include "ring/ring.h"

/* `listing` starts zeroed but for its first two members. */
samering_status smr_read_listing(samering_text file, const smr_options *overrides,
                                 const smr_platform *platform, smr_listing *listing,
                                 smr_draft *draft, smr_settings *settings, samering_error *error);

/* Tells again, with its line, a fault that was found in the draft. Gives its status. */
samering_status smr_locate_fault(const smr_listing *listing, const smr_draft *draft,
                                 const samering_error *fault, samering_error *error);

#endif
