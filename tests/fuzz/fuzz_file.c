/* Any bytes are either refused in clean words, or are a ring that survives dump and loads. */
#include "support/rings.h"
#include "support/tally.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Bytes that the file did not spell out with an escape must not end up hidden in a name. */
static void check_no_stray_bytes(const samering *ring)
{
    for (int32_t node = 0; node < size_of(ring); node++) {
        samering_text name = name_of(ring, node);
        for (size_t at = 0; at < name.size;) {
            uint32_t character = 0;
            at += decode_utf8(name, at, &character);
            check(character > ' ' && !(character >= 0x7f && character <= 0xa0));
            check(character != 0xfeff && character != 0x200b && character != 0x202f);
        }
    }
}

static void check_ring(const samering *ring, samering_text file)
{
    for (int32_t node = 0; node < size_of(ring); node++) {
        samering_text name = name_of(ring, node);
        check(name.size > 0 && name.size <= SAMERING_MAX_NAME && is_utf8(name));
        check_equal(samering_find(ring, name, NULL), node);
    }
    for (size_t i = 0; i < warning_count(ring); i++) {
        check_says(samering_warning(ring, i), " ");
    }
    if (!memchr(file.data, '"', file.size)) {
        check_no_stray_bytes(ring);
    }
    samering_text dump = dump_of(ring);
    const samering *again = parse(dump);
    check_same_ring(again, ring);
    check_text(dump_of(again), dump);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* A few digits can ask for millions of points, which would only slow the search down. */
    tally memory = {.most = 1 << 17};
    samering_text file = {(const char *)bytes, size};
    samering *ring = NULL;
    samering_status status =
        samering_loads(file, OPTIONS(.allocator = counted_by(&memory)), &ring, &problem);
    if (status == SAMERING_OK) {
        memory.most = 0;
        check_ring(hold_ring(ring), file);
    } else {
        check(ring == NULL && problem.status == status);
        check(status == SAMERING_INVALID || status == SAMERING_NO_MEMORY);
        check_says(problem.message, status == SAMERING_NO_MEMORY ? "memory" : " ");
    }
    drop_all();
    check_equal(memory.blocks, 0);
    return 0;
}
