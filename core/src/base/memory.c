#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Half an allocator is refused, but a ring file is read before that. */
static bool is_given(const samering_allocator *allocator)
{
    return allocator->allocate && allocator->release;
}

void *smr_allocate(const samering_allocator *allocator, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes)) {
        return NULL;
    }
    bytes = bytes ? bytes : 1;
    return is_given(allocator) ? allocator->allocate(allocator->context, bytes) : malloc(bytes);
}

void smr_release(const samering_allocator *allocator, void *block)
{
    if (!is_given(allocator)) {
        free(block);
    } else if (block) {
        allocator->release(allocator->context, block);
    }
}

void *smr_grow(const samering_allocator *allocator, void *items, size_t count, size_t size)
{
    /* The capacity is the next power of two, so it need not be stored. */
    if (count & (count - 1)) {
        return items;
    }
    void *larger = smr_allocate(allocator, count ? 2 * count : 1, size);
    if (larger && count) {
        memcpy(larger, items, count * size);
        smr_release(allocator, items);
    }
    return larger;
}
