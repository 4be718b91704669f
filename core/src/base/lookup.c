#include "base/lookup.h"

#include "base/bytes.h"
#include "base/memory.h"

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

static size_t scatter(samering_text text)
{
    uint64_t sum = text.size;
    for (size_t at = 0; at + 8 <= text.size; at += 8) {
        sum = smr_mix(sum ^ smr_le64(text.data + at));
    }
    return (size_t)smr_mix(sum ^ smr_tail64(text.data, text.size));
}

static int32_t *slot_for(const smr_lookup *lookup, samering_text text)
{
    for (size_t at = scatter(text);; at++) {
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
