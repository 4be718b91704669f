/* Every allocation goes through the ring's allocator. */
#ifndef SMR_MEMORY_H
#define SMR_MEMORY_H

#include "samering.h"

/* Room for `count` items, uninitialised. NULL only on failure, even for no items. */
void *smr_allocate(const samering_allocator *allocator, size_t count, size_t size);

void smr_release(const samering_allocator *allocator, void *block);

/* For an array that grows one item at a time from NULL: the array with room for
 * one more than `count`. On failure it gives NULL and `items` is still good. */
void *smr_grow(const samering_allocator *allocator, void *items, size_t count, size_t size);

#endif
