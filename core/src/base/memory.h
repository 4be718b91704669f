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

/* A block that several may hold, from any thread. Its maker is the first. */
void *smr_allocate_shared(const samering_allocator *allocator, size_t bytes);
size_t smr_shared_size(const void *block);

/* Both take NULL. The last holder to let go frees the block, and is told so. */
void *smr_share(const void *block);
bool smr_unshare(const samering_allocator *allocator, void *block);

/* Texts that are freed together. Starts zeroed but for `allocator`. */
typedef struct smr_arena {
    samering_allocator allocator;
    struct smr_chunk *chunk;
    size_t bytes;
} smr_arena;

/* Points `text` at a copy of itself, with a NUL after it. False when out of memory. */
bool smr_keep(smr_arena *arena, samering_text *text);
void smr_free_arena(smr_arena *arena);

#endif
