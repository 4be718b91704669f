/* Under any scheme, a list of servers is either refused in clean words, or is a ring that survives
 * dump and loads. The first byte picks the scheme. */
#include "support/rings.h"
#include "support/tally.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const char *scheme_for(uint8_t byte)
{
    size_t count = 1;
    while (samering_scheme_at(count)) {
        count++;
    }
    return samering_scheme_at(byte % count);
}

static void check_outcome(samering_status status, samering *ring, tally *memory)
{
    if (status != SAMERING_OK) {
        check(ring == NULL && problem.status == status);
        check(status == SAMERING_INVALID || status == SAMERING_NO_MEMORY);
        check_says(problem.message, " ");
        return;
    }
    memory->most = 0;
    hold_ring(ring);
    for (size_t i = 0; i < warning_count(ring); i++) {
        check_says(samering_warning(ring, i), " ");
    }
    samering_text dump = dump_of(ring);
    const samering *again = parse(dump);
    check_text(dump_of(again), dump);
    check_string(fingerprint_of(again), fingerprint_of(ring));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size == 0) {
        return 0;
    }
    /* A weight can ask for millions of points, which would only slow the search down. */
    enum { MOST = 1 << 17 };
    tally memory = {.most = MOST};
    samering_options options = {.scheme = text(scheme_for(*bytes)),
                                .allocator = counted_by(&memory)};
    samering_text list = {(const char *)bytes + 1, size - 1};
    samering *ring = NULL;
    samering_status status = samering_from_servers(&list, 1, &options, NULL, 0, &ring, &problem);
    check_outcome(status, ring, &memory);

    /* As one name, it goes to the same parser by way of the doubts. */
    memory.most = MOST;
    ring = NULL;
    status = samering_new(NODES({.name = list}), &options, &ring, &problem);
    check_outcome(status, ring, &memory);
    drop_all();
    check_equal(memory.blocks, 0);
    return 0;
}
