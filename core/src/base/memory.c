#include "base/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

void *smr_allocate(const samering_allocator *allocator, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes)) {
        return NULL;
    }
    bytes = bytes ? bytes : 1;
    return allocator->allocate ? allocator->allocate(allocator->context, bytes) : malloc(bytes);
}

void smr_release(const samering_allocator *allocator, void *block)
{
    if (!allocator->allocate) {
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

/* Stands just before a shared block. */
typedef struct holding {
    _Alignas(8) atomic_size_t holders;
    size_t bytes;
} holding;

void *smr_allocate_shared(const samering_allocator *allocator, size_t bytes)
{
    holding *head = smr_allocate(allocator, 1, sizeof *head + bytes);
    if (!head) {
        return NULL;
    }
    atomic_init(&head->holders, 1);
    head->bytes = bytes;
    return head + 1;
}

size_t smr_shared_size(const void *block)
{
    return block ? ((const holding *)block)[-1].bytes : 0;
}

void *smr_share(const void *block)
{
    if (block) {
        atomic_fetch_add_explicit(&((holding *)block)[-1].holders, 1, memory_order_relaxed);
    }
    return (void *)block;
}

bool smr_unshare(const samering_allocator *allocator, void *block)
{
    holding *head = block ? (holding *)block - 1 : NULL;
    if (!head || atomic_fetch_sub_explicit(&head->holders, 1, memory_order_acq_rel) != 1) {
        return false;
    }
    smr_release(allocator, head);
    return true;
}

typedef struct smr_chunk {
    struct smr_chunk *earlier;
    size_t left;
    char bytes[];
} smr_chunk;

bool smr_keep(smr_arena *arena, samering_text *text)
{
    if (text->size == 0) {
        *text = (samering_text){0};
        return true;
    }
    if (!arena->chunk || arena->chunk->left <= text->size) {
        /* Growing by half keeps both the calls and the waste few. */
        size_t size = text->size + arena->bytes / 2 + 500;
        smr_chunk *chunk = smr_allocate(&arena->allocator, 1, sizeof *chunk + size);
        if (!chunk) {
            return false;
        }
        *chunk = (smr_chunk){arena->chunk, size};
        arena->chunk = chunk;
        arena->bytes += size;
    }
    arena->chunk->left -= text->size + 1;
    char *copy = memcpy(arena->chunk->bytes + arena->chunk->left, text->data, text->size);
    copy[text->size] = '\0';
    text->data = copy;
    return true;
}

void smr_free_arena(smr_arena *arena)
{
    while (arena->chunk) {
        smr_chunk *chunk = arena->chunk;
        arena->chunk = chunk->earlier;
        smr_release(&arena->allocator, chunk);
    }
}
