#include "base/warnings.h"

#include "base/bytes.h"

/* Keeps the array and its index the same size, doubling both when they are full. */
static bool make_room(smr_warnings *warnings)
{
    const samering_allocator *allocator = &warnings->texts.allocator;
    size_t count = warnings->count;
    samering_text *lines = smr_grow(allocator, warnings->lines, count, sizeof *lines);
    if (!lines || lines == warnings->lines) {
        return lines != NULL;
    }
    warnings->lines = lines;
    smr_lookup_free(&warnings->index, allocator);
    if (!smr_lookup_init(&warnings->index, allocator, lines, sizeof *lines, 2 * count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        smr_lookup_add(&warnings->index, i);
    }
    return true;
}

samering_status smr_warn(smr_warnings *warnings, samering_error *error, const char *format, ...)
{
    char buffer[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    smr_format(buffer, sizeof buffer, format, arguments);
    va_end(arguments);

    samering_text line = smr_text(buffer);
    if (smr_has_warning(warnings, line)) {
        return SAMERING_OK;
    }
    if (!make_room(warnings) || !smr_keep(&warnings->texts, &line)) {
        return smr_no_memory(error);
    }
    warnings->lines[warnings->count] = line;
    smr_lookup_add(&warnings->index, warnings->count++);
    return SAMERING_OK;
}

bool smr_has_warning(const smr_warnings *warnings, samering_text line)
{
    return warnings->index.slots && smr_lookup_find(&warnings->index, line) != SAMERING_NONE;
}

void smr_free_warnings(smr_warnings *warnings)
{
    smr_release(&warnings->texts.allocator, warnings->lines);
    smr_lookup_free(&warnings->index, &warnings->texts.allocator);
    smr_free_arena(&warnings->texts);
}
