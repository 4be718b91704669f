/* A list of distinct lines. Each may stand for one of 65,535 nodes, so they are indexed. */
#ifndef SMR_WARNINGS_H
#define SMR_WARNINGS_H

#include "base/lookup.h"
#include "base/memory.h"
#include "base/message.h"

/* Starts zeroed but for `texts.allocator`. */
typedef struct smr_warnings {
    smr_arena texts;
    samering_text *lines;
    size_t count;
    smr_lookup index;
} smr_warnings;

samering_status smr_warn(smr_warnings *warnings, samering_error *error, const char *format, ...)
    SMR_PRINTF(3);

bool smr_has_warning(const smr_warnings *warnings, samering_text line);

void smr_free_warnings(smr_warnings *warnings);

#endif
