#include "base/lookup.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "hash/hash.h"

bool smr_lookup_init(smr_lookup *lookup, const samering_allocator *allocator,
                     const samering_text *first, size_t stride, size_t count)
{
    size_t size = (size_t)4 << smr_log2(count | 1);
    int32_t *slots = smr_allocate(allocator, size, sizeof *slots);
    for (size_t i = 0; slots && i < size; i++) {
        slots[i] = SAMERING_NONE;
    }
    *lookup = (smr_lookup){(const char *)first, stride, size - 1, slots};
    return slots != NULL;
}

void smr_lookup_free(smr_lookup *lookup, const samering_allocator *allocator)
{
    smr_release(allocator, lookup->slots);
}

static samering_text text_at(const smr_lookup *lookup, size_t index)
{
    return *(const samering_text *)(const void *)(lookup->texts + index * lookup->stride);
}

static int32_t *slot_for(const smr_lookup *lookup, samering_text text)
{
    for (size_t at = (size_t)smr_xxh3_seeded(text, 0);; at++) {
        int32_t *slot = &lookup->slots[at & lookup->mask];
        if (*slot == SAMERING_NONE || smr_equal(text_at(lookup, (size_t)*slot), text)) {
            return slot;
        }
    }
}

size_t smr_lookup_add(smr_lookup *lookup, size_t index)
{
    int32_t *slot = slot_for(lookup, text_at(lookup, index));
    if (*slot == SAMERING_NONE) {
        *slot = (int32_t)index;
    }
    return (size_t)*slot;
}

int32_t smr_lookup_find(const smr_lookup *lookup, samering_text text)
{
    return *slot_for(lookup, text);
}
