/* The fingerprint, as docs/fingerprint.md defines it. Fleets compare these across
 * releases, so not one byte of the input may change. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "hash/xxh3.h"
#include "placement/points.h"

/* Gathers small pieces, for which a call to XXH3 each would cost too much. */
typedef struct stream {
    XXH3_state_t state;
    size_t size;
    unsigned char bytes[1024];
} stream;

static void flush(stream *out)
{
    XXH3_64bits_update(&out->state, out->bytes, out->size);
    out->size = 0;
}

static void put_number(stream *out, uint64_t number, size_t bytes)
{
    if (out->size + sizeof number > sizeof out->bytes) {
        flush(out);
    }
    number = SMR_LITTLE(64, number);
    memcpy(out->bytes + out->size, &number, sizeof number);
    out->size += bytes;
}

static void put_text(stream *out, samering_text text)
{
    put_number(out, text.size, 4);
    for (size_t i = 0; i < text.size; i++) {
        put_number(out, (unsigned char)text.data[i], 1);
    }
}

static samering_status put_rules(stream *out, const samering *ring, samering_error *error)
{
    const smr_settings *settings = &ring->settings;
    /* A digest has many names, so it is known by what it gives for no input. */
    samering_hash of_nothing = {0};
    if (settings->hasher.digest) {
        SMR_TRY(smr_digest(&settings->hasher, smr_text(""), 0, &of_nothing, error));
    }
    bool tagged = settings->options.given & SAMERING_HASH_TAG;
    put_text(out, smr_text(settings->placement->id));
    put_text(out, smr_text(settings->hasher.hash->id));
    put_text(out, (samering_text){(const char *)of_nothing.digest, of_nothing.size});
    put_text(out, (samering_text){settings->hash_tag, tagged ? sizeof settings->hash_tag : 0});
    put_number(out, settings->scheme->search, 1);
    put_number(out, settings->scheme->cuts_length_to_a_byte, 1);
    put_number(out, settings->scheme->empty_key_is_zero, 1);
    put_number(out, settings->placement == &smr_multiprobe ? settings->options.probes : 0, 4);
    return SAMERING_OK;
}

static int by_name(const void *a, const void *b)
{
    return smr_compare((*(smr_node *const *)a)->given.name, (*(smr_node *const *)b)->given.name);
}

/* Numbers the nodes by name, so that their order counts only where it settled a tie. */
static void put_nodes(stream *out, const samering *ring, smr_node **sorted, uint16_t *numbers)
{
    memcpy(sorted, ring->ranked, ring->count * sizeof(smr_node *));
    qsort(sorted, ring->count, sizeof(smr_node *), by_name);
    put_number(out, ring->count, 4);
    for (size_t i = 0; i < ring->count; i++) {
        numbers[sorted[i] - ring->nodes] = (uint16_t)i;
        put_text(out, sorted[i]->given.name);
        put_number(out, sorted[i]->given.down, 1);
    }
}

static void put_places(stream *out, const samering *ring, const uint16_t *numbers)
{
    if (smr_has_points(ring)) {
        const smr_points *table = smr_points_of(ring);
        for (size_t i = 0; i < table->count; i++) {
            if (!smr_is_dropped(ring, i)) {
                put_number(out, smr_position_at(table, i), 8);
                put_number(out, numbers[table->list.points[i].node], 2);
            }
        }
    } else if (ring->settings.placement == &smr_slots) {
        const uint16_t *owners = smr_slot_owners(ring);
        for (uint32_t slot = 0; slot < ring->settings.options.slots; slot++) {
            put_number(out, owners[slot] == SMR_NO_NODE ? SMR_NO_NODE : numbers[owners[slot]], 2);
        }
    } else {
        for (size_t rank = 0; rank < ring->count; rank++) {
            put_text(out, ring->ranked[rank]->text);
            put_number(out, numbers[ring->ranked[rank] - ring->nodes], 2);
        }
    }
}

samering_status samering_fingerprint(const samering *ring,
                                     char fingerprint[SAMERING_FINGERPRINT_SIZE],
                                     samering_error *error)
{
    if (ring->settings.hasher.function) {
        return smr_invalid(
            error, "a ring with a function as hash has no fingerprint; name a hash instead");
    }
    stream out;
    out.size = 0;
    XXH3_INITSTATE(&out.state);
    XXH3_64bits_reset(&out.state);
    SMR_TRY(put_rules(&out, ring, error));

    smr_node **sorted =
        smr_allocate(smr_allocator(ring), ring->count, sizeof(smr_node *) + sizeof(uint16_t));
    if (!sorted) {
        return smr_no_memory(error);
    }
    uint16_t *numbers = (uint16_t *)(sorted + ring->count);
    put_nodes(&out, ring, sorted, numbers);
    put_places(&out, ring, numbers);
    smr_release(smr_allocator(ring), sorted);
    flush(&out);
    snprintf(fingerprint, SAMERING_FINGERPRINT_SIZE, "%016" PRIx64,
             (uint64_t)XXH3_64bits_digest(&out.state));
    return SAMERING_OK;
}
