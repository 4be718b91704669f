/* pymemcache's rendezvous hashing: every member scores every key. The state is each member's
 * MurmurHash3 part way through "name-key", and a key's hash only says whether it is ASCII.
 *
 *     | each member's hash | the live members' again, by rank, in groups | which member each is |
 */
#include "base/utf8.h"
#include "hash/murmur3.h"
#include "place/stream.h"
#include "place/walk.h"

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

SMR_INLINE smr_score score(const smr_layout *layout, const smr_query *query, size_t member)
{
    samering_text key = query->key;
    smr_murmur3 state = ((const smr_murmur3 *)layout->state)[member];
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
    return (smr_score){UINT32_MAX - smr_murmur3_end(state), layout->members[member].rank};
}

static size_t groups_for(size_t members)
{
    return (members + SMR_MURMUR3_GROUP - 1) / SMR_MURMUR3_GROUP;
}

static smr_murmur3_group *groups_of(const smr_layout *layout)
{
    return (void *)((smr_murmur3 *)layout->state + layout->count);
}

static uint16_t *members_in_lanes(const smr_layout *layout)
{
    return (void *)(groups_of(layout) + groups_for(layout->count));
}

static int32_t owner(const smr_layout *layout, samering_text key, uint64_t is_ascii)
{
    const uint16_t *members = members_in_lanes(layout);
    if (is_ascii && layout->live_count) {
        return members[smr_murmur3_highest(layout->hasher.kernel, groups_of(layout),
                                           layout->live_count, key)];
    }
    smr_query query = {key, is_ascii};
    int32_t winner = SAMERING_NONE;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < layout->live_count; i++) {
        uint64_t value = score(layout, &query, members[i]).value;
        winner = value < least ? members[i] : winner;
        least = value < least ? value : least;
    }
    return winner;
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    smr_walk_by_score(layout, query, score, replicas);
}

/* Two names whose code points have the same low bytes tie on every key. */
static samering_status warn_of_twins(smr_layout *layout, samering_error *error)
{
    const smr_murmur3 *prefixes = layout->state;
    samering_text *bytes = smr_allocate(&layout->allocator, layout->count, sizeof *bytes);
    smr_lookup seen = {0};
    samering_status status =
        bytes && smr_lookup_init(&seen, &layout->allocator, bytes, sizeof *bytes, layout->count)
            ? SAMERING_OK
            : smr_no_memory(error);
    for (size_t rank = 0; status == SAMERING_OK && rank < layout->count; rank++) {
        const smr_member *member = layout->ranked[rank];
        bytes[rank] = (samering_text){(const char *)&prefixes[smr_index_of(layout, member)],
                                      sizeof *prefixes};
        size_t twin = member->live ? smr_lookup_add(&seen, rank) : rank;
        if (twin != rank) {
            status =
                smr_warn(&layout->warnings, error,
                         "node %s gets no keys: it scores each one as %s does, and loses the "
                         "tie; give it another label",
                         smr_quote(member->name).text, smr_quote(layout->ranked[twin]->name).text);
        }
    }
    smr_lookup_free(&seen, &layout->allocator);
    smr_release(&layout->allocator, bytes);
    return status;
}

static void fill_lanes(smr_layout *layout, const smr_murmur3 *prefixes)
{
    uint16_t *members = members_in_lanes(layout);
    size_t live = 0;
    for (size_t rank = 0; rank < layout->count; rank++) {
        if (layout->ranked[rank]->live) {
            members[live++] = smr_index_of(layout, layout->ranked[rank]);
        }
    }
    for (size_t i = 0; i < groups_for(live) * SMR_MURMUR3_GROUP; i++) {
        smr_murmur3 prefix = prefixes[members[i < live ? i : 0]];
        smr_murmur3_group *group = &groups_of(layout)[i / SMR_MURMUR3_GROUP];
        group->hash[i % SMR_MURMUR3_GROUP] = prefix.hash;
        group->pending[i % SMR_MURMUR3_GROUP] = prefix.pending;
        group->size[i % SMR_MURMUR3_GROUP] = prefix.size;
    }
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    (void)earlier;
    smr_murmur3 *prefixes =
        smr_new_state(layout, layout->count * (sizeof *prefixes + sizeof(uint16_t)) +
                                  groups_for(layout->count) * sizeof(smr_murmur3_group));
    if (!prefixes) {
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < layout->count; i++) {
        prefixes[i] = (smr_murmur3){0};
        feed_text(&prefixes[i], layout->members[i].text);
        smr_murmur3_feed(&prefixes[i], '-', 1);
    }
    fill_lanes(layout, prefixes);
    return warn_of_twins(layout, error);
}

const smr_placement smr_rendezvous = {
    .id = "rendezvous",
    .method = "scores every node for each key",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_ranked_texts,
};
