/* Finds the items of an array by a text that each of them holds. */
#ifndef SMR_LOOKUP_H
#define SMR_LOOKUP_H

#include "samering.h"

typedef struct smr_lookup {
    const char *texts; /* the first item's samering_text */
    size_t stride;
    size_t mask;
    int32_t *slots;
} smr_lookup;

/* Starts empty, with room for `count` items. The array must not move. */
bool smr_lookup_init(smr_lookup *lookup, const samering_allocator *allocator,
                     const samering_text *first, size_t stride, size_t count);

/* Takes a zeroed lookup too. */
void smr_lookup_free(smr_lookup *lookup, const samering_allocator *allocator);

/* Enters an item and gives its index, or that of an earlier one with the same text. */
size_t smr_lookup_add(smr_lookup *lookup, size_t index);

/* An index, or SAMERING_NONE. */
int32_t smr_lookup_find(const smr_lookup *lookup, samering_text text);

#endif
