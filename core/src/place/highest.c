/* go-redis's rendezvous hashing: a key's hash is mixed with each member's, and the highest wins.
 * The state is the members' hashes, already shifted, since that step is linear. */
#include "place/stream.h"
#include "place/walk.h"

SMR_INLINE uint64_t shifted(uint64_t hash)
{
    hash ^= hash >> 12;
    hash ^= hash << 25;
    return hash ^ hash >> 27;
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    (void)earlier;
    uint64_t *hashes = smr_new_state(layout, layout->count * sizeof *hashes);
    for (size_t rank = 0; hashes && rank < layout->count; rank++) {
        samering_text text = layout->ranked[rank]->text;
        hashes[rank] = shifted(layout->hasher.one(text.data, text.size, layout->hasher.seed));
    }
    return hashes ? SAMERING_OK : smr_no_memory(error);
}

SMR_INLINE uint64_t weigh(const smr_layout *layout, uint64_t shifted_key, size_t rank)
{
    return (shifted_key ^ ((const uint64_t *)layout->state)[rank]) * 2685821657736338717;
}

static int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    size_t winner = layout->count;
    uint64_t most = 0;
    hash = shifted(hash);
    /* From the last rank, so that the first keeps a tie. */
    for (size_t rank = layout->count; rank-- > 0;) {
        if (layout->all_live || layout->ranked[rank]->live) {
            uint64_t value = weigh(layout, hash, rank);
            winner = value >= most ? rank : winner;
            most = value >= most ? value : most;
        }
    }
    return winner == layout->count ? SAMERING_NONE : smr_index_of(layout, layout->ranked[winner]);
}

static smr_score score(const smr_layout *layout, const smr_query *query, size_t member)
{
    uint16_t rank = layout->members[member].rank;
    return (smr_score){~weigh(layout, shifted(query->hash), rank), rank};
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    smr_walk_by_score(layout, query, score, replicas);
}

const smr_placement smr_highest = {
    .id = "highest",
    .method = "scores every node for each key",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_ranked_texts,
};
