/* The fingerprint, as docs/fingerprint.md defines it. Fleets compare these across
 * releases, so not one byte of the input may change. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "place/stream.h"
#include "ring/ring.h"

/* The hash's id, and after it each newer setting that is in use. */
static void put_hash(smr_stream *out, const samering *ring)
{
    const smr_hasher *hasher = &ring->layout.hasher;
    uint32_t tag_rule = ring->settings.options.tag_rule;
    char id[3 * SMR_OPTION_SIZE];
    size_t size = (size_t)snprintf(id, sizeof id, "%s", hasher->hash->id);
    if (hasher->seed) {
        size += (size_t)snprintf(id + size, sizeof id - size, " seed=%" PRIu64, hasher->seed);
    }
    if (tag_rule != SMR_FIRST_TAG && tag_rule != SMR_NO_TAG) {
        size += (size_t)snprintf(id + size, sizeof id - size, " tag_rule=%" PRIu32, tag_rule);
    }
    smr_put_text(out, (samering_text){id, size});
}

static samering_status put_rules(smr_stream *out, const samering *ring, samering_error *error)
{
    const smr_options *options = &ring->settings.options;
    samering_hash signature = {0};
    SMR_TRY(smr_hasher_signature(&ring->layout.hasher, &signature, error));
    smr_put_text(out, smr_text(smr_placement_of(ring)->id));
    put_hash(out, ring);
    smr_put_text(out, (samering_text){(const char *)signature.digest, signature.size});
    smr_put_text(out, (samering_text){options->hash_tag, options->tag_rule == SMR_NO_TAG ? 0 : 2});
    smr_put_number(out, options->rule.search, 1);
    smr_put_number(out, options->rule.cuts_length_to_a_byte, 1);
    smr_put_number(out, ring->settings.scheme->empty_key_is_zero, 1);
    smr_put_number(out, options->rule.probes, 4);
    return SAMERING_OK;
}

static int by_name(const void *a, const void *b)
{
    return smr_compare((*(smr_member *const *)a)->name, (*(smr_member *const *)b)->name);
}

/* Numbers the nodes by name, so that their order counts only where it placed a key. */
static void put_nodes(smr_stream *out, const smr_layout *layout, smr_member **sorted,
                      uint16_t *numbers)
{
    memcpy(sorted, layout->ranked, layout->count * sizeof(smr_member *));
    qsort(sorted, layout->count, sizeof(smr_member *), by_name);
    smr_put_number(out, layout->count, 4);
    for (size_t i = 0; i < layout->count; i++) {
        numbers[smr_index_of(layout, sorted[i])] = (uint16_t)i;
        smr_put_text(out, sorted[i]->name);
        smr_put_number(out, sorted[i]->down, 1);
    }
    out->numbers = numbers;
}

samering_status samering_fingerprint(const samering *ring,
                                     char fingerprint[SAMERING_FINGERPRINT_SIZE],
                                     samering_error *error)
{
    const smr_layout *layout = &ring->layout;
    if (layout->hasher.function) {
        return smr_invalid(
            error, "a ring with a function as hash has no fingerprint; name a hash instead");
    }
    smr_stream out;
    smr_xxh3_start(&out.hash);
    SMR_TRY(put_rules(&out, ring, error));
    smr_member **sorted =
        smr_allocate(smr_allocator(ring), layout->count, sizeof(smr_member *) + sizeof(uint16_t));
    if (!sorted) {
        return smr_no_memory(error);
    }
    put_nodes(&out, layout, sorted, (uint16_t *)(sorted + layout->count));
    smr_placement_of(ring)->fingerprint(layout, &out);
    smr_release(smr_allocator(ring), sorted);
    snprintf(fingerprint, SAMERING_FINGERPRINT_SIZE, "%016" PRIx64, smr_xxh3_end(&out.hash));
    return SAMERING_OK;
}
