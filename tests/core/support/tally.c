#include "tally.h"

typedef union header {
    size_t size;
    max_align_t alignment;
} header;

static void *allocate(void *context, size_t size)
{
    tally *count = context;
    count->largest = size > count->largest ? size : count->largest;
    if (++count->requests == count->refuse || size > (count->most ? count->most : 1U << 30)) {
        return NULL;
    }
    header *block = malloc(sizeof *block + size);
    check(block != NULL);
    block->size = size;
    count->blocks++;
    count->bytes += size;
    return memset(block + 1, 0xa5, size);
}

static void release(void *context, void *memory)
{
    tally *count = context;
    check(memory != NULL);
    header *block = (header *)memory - 1;
    count->blocks--;
    count->bytes -= block->size;
    free(block);
}

samering_allocator counted_by(tally *count)
{
    return (samering_allocator){allocate, release, count};
}
