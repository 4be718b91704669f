/* A ring's warnings. Each may stand for one of 65,535 nodes, so they are indexed. */
#include "binding/binding.h"
#include "ring/ring.h"

/* Keeps the array and its index the same size, doubling both when they are full. */
static bool make_room(samering *ring)
{
    const samering_allocator *allocator = smr_allocator(ring);
    size_t count = ring->warning_count;
    samering_text *warnings = smr_grow(allocator, ring->warnings, count, sizeof *warnings);
    if (!warnings || warnings == ring->warnings) {
        return warnings != NULL;
    }
    ring->warnings = warnings;
    smr_lookup_free(&ring->by_warning, allocator);
    if (!smr_lookup_init(&ring->by_warning, allocator, warnings, sizeof *warnings, 2 * count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        smr_lookup_add(&ring->by_warning, i);
    }
    return true;
}

samering_status smr_warn(samering *ring, samering_error *error, const char *format, ...)
{
    char line[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    smr_format(line, sizeof line, format, arguments);
    va_end(arguments);

    size_t size = strlen(line);
    char *copy = make_room(ring) ? smr_allocate(smr_allocator(ring), size + 1, 1) : NULL;
    if (!copy) {
        return smr_no_memory(error);
    }
    ring->warnings[ring->warning_count] = (samering_text){memcpy(copy, line, size + 1), size};
    smr_lookup_add(&ring->by_warning, ring->warning_count++);
    return SAMERING_OK;
}

void smr_free_warnings(samering *ring)
{
    for (size_t i = 0; i < ring->warning_count; i++) {
        smr_release(smr_allocator(ring), (void *)ring->warnings[i].data);
    }
    smr_release(smr_allocator(ring), ring->warnings);
    smr_lookup_free(&ring->by_warning, smr_allocator(ring));
}

const char *samering_warning(const samering *ring, size_t index)
{
    return index < ring->warning_count ? ring->warnings[index].data : NULL;
}

bool smr_warning_is_new(const samering *before, const samering *after, size_t index)
{
    return index < after->warning_count &&
           (!before || before->warning_count == 0 ||
            smr_lookup_find(&before->by_warning, after->warnings[index]) == SAMERING_NONE);
}
