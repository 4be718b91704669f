/* The bytes of a fingerprint, as docs/fingerprint.md defines them. Fleets compare fingerprints
 * across releases, so not one byte of what a kind writes may change. */
#ifndef SMR_STREAM_H
#define SMR_STREAM_H

#include "hash/xxh3.h"
#include "place/place.h"

struct smr_stream {
    smr_xxh3_stream hash;
    const uint16_t *numbers; /* by member: its place in the order of the names */
};

SMR_INLINE void smr_put_number(smr_stream *out, uint64_t number, size_t bytes)
{
    number = SMR_LITTLE(64, number);
    smr_xxh3_feed(&out->hash, (const char *)&number, bytes);
}

static inline void smr_put_text(smr_stream *out, samering_text text)
{
    smr_put_number(out, text.size, 4);
    if (text.size) {
        smr_xxh3_feed(&out->hash, text.data, text.size);
    }
}

static inline void smr_put_member(smr_stream *out, uint16_t member)
{
    smr_put_number(out, member == SMR_NO_MEMBER ? SMR_NO_MEMBER : out->numbers[member], 2);
}

/* For a kind whose whole state comes from the members' texts and ranks. */
static inline void smr_put_ranked_texts(const smr_layout *layout, smr_stream *out)
{
    for (size_t rank = 0; rank < layout->count; rank++) {
        smr_put_text(out, layout->ranked[rank]->text);
        smr_put_member(out, smr_index_of(layout, layout->ranked[rank]));
    }
}

#endif
