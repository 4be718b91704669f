/* pymemcache's rendezvous hashing: every node scores every key. */
#include "base/utf8.h"
#include "placement/placement.h"

/* A key is hashed anew for each node. All that they share is whether it is ASCII. */
static uint64_t is_ascii(const char *data, size_t size)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits |= (unsigned char)data[i];
    }
    return bits < 0x80;
}

const smr_hash smr_rendezvous_key = {"murmur3", {.bits = 0}, .one = is_ascii};

/* The original hashes the low byte of each code point. */
static void feed_text(smr_murmur3 *state, samering_text text)
{
    for (size_t at = 0; at < text.size;) {
        uint32_t code;
        size_t size = smr_decode(text, at, &code);
        smr_murmur3_feed(state, code & 0xff, 1);
        at += size ? size : 1;
    }
}

SMR_INLINE smr_score score(const samering *ring, const smr_query *query, const smr_node *node)
{
    (void)ring;
    samering_text key = query->key;
    smr_murmur3 state = node->seed.prefix;
    if (query->hash) {
        for (size_t at = 0; at + 4 <= key.size; at += 4) {
            smr_murmur3_feed(&state, smr_le32(key.data + at), 4);
        }
        smr_murmur3_feed(&state, smr_tail(key.data, key.size), key.size % 4);
    } else {
        smr_murmur3 copy = state; /* so that `state` can stay in registers */
        feed_text(&copy, key);
        state = copy;
    }
    return (smr_score){UINT32_MAX - smr_murmur3_end(state), node->rank};
}

static int32_t owner(const samering *ring, const char *key, size_t size, uint64_t hash)
{
    smr_query query = {{key, size}, hash};
    int32_t winner = SAMERING_NONE;
    uint64_t least = UINT64_MAX;
    for (size_t rank = 0; rank < ring->count; rank++) {
        const smr_node *node = ring->ranked[rank];
        uint64_t value = node->live ? score(ring, &query, node).value : UINT64_MAX;
        winner = value < least ? (int32_t)(node - ring->nodes) : winner;
        least = value < least ? value : least;
    }
    return winner;
}

static samering_status build(samering *ring, const samering *base, samering_error *error)
{
    (void)base;
    (void)error;
    for (size_t i = 0; i < ring->count; i++) {
        smr_node *node = &ring->nodes[i];
        node->live = !node->given.down;
        node->seed.prefix = (smr_murmur3){0};
        feed_text(&node->seed.prefix, node->text);
        smr_murmur3_feed(&node->seed.prefix, '-', 1);
    }
    return SAMERING_OK;
}

const smr_placement smr_rendezvous = {
    .id = "rendezvous",
    .build = build,
    .owner = owner,
    .score = score,
};
