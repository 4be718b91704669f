/* Redis Cluster: members list their slots, or else get those that redis-cli gives a new cluster. */
#include <stdlib.h>

#include "place/cells.h"

enum { SLOTS = 16384 };

static bool read_slot(samering_text list, size_t *at, uint32_t *slot)
{
    size_t start = *at;
    for (*slot = 0; *at < list.size && smr_is_digit(list.data[*at]) && *slot < SLOTS; ++*at) {
        *slot = 10 * *slot + (uint32_t)(list.data[*at] - '0');
    }
    return *at > start && *slot < SLOTS;
}

static bool skip(samering_text list, size_t *at, const char *bytes)
{
    size_t start = *at;
    while (*at < list.size && list.data[*at] && strchr(bytes, list.data[*at])) {
        ++*at;
    }
    return *at > start;
}

static samering_status take_listed(const smr_layout *layout, smr_cells *cells, uint16_t member,
                                   samering_error *error)
{
    samering_text name = layout->members[member].name;
    samering_text list = layout->members[member].slots;
    size_t at = 0;
    for (skip(list, &at, ", "); at < list.size; skip(list, &at, ", ")) {
        uint32_t first;
        bool good = read_slot(list, &at, &first);
        uint32_t last = first;
        if (!good || (skip(list, &at, "-") && !read_slot(list, &at, &last)) || last < first) {
            return smr_invalid_on(
                error, smr_about_node(member, name),
                "slots must be numbers or ranges from 0 to %d, such as \"0-5460,6000\", got %s",
                SLOTS - 1, smr_quote(list).text);
        }
        for (; first <= last; first++) {
            if (cells->owners[first] != SMR_NO_MEMBER) {
                return smr_invalid_on(error, smr_about_node(member, name),
                                      "slot %u already belongs to %s; list each slot once",
                                      (unsigned)first,
                                      smr_quote(layout->members[cells->owners[first]].name).text);
            }
            cells->owners[first] = member;
        }
    }
    return SAMERING_OK;
}

/* redis-cli takes one master from each host in turn, and then a second from each. */
typedef struct master {
    samering_text host;
    uint16_t member;
    uint16_t first_of_host;
    uint16_t round;
    uint16_t rounds; /* of its host so far, kept by the first */
} master;

static int by_round(const void *left, const void *right)
{
    const master *a = left;
    const master *b = right;
    return a->round != b->round ? a->round - b->round : a->first_of_host - b->first_of_host;
}

static samering_status split_evenly(const smr_layout *layout, smr_cells *cells,
                                    samering_error *error)
{
    master *masters = smr_allocate(&layout->allocator, layout->count, sizeof *masters);
    smr_lookup hosts;
    if (!masters || !smr_lookup_init(&hosts, &layout->allocator, &masters->host, sizeof *masters,
                                     layout->count)) {
        smr_release(&layout->allocator, masters);
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < layout->count; i++) {
        samering_text port;
        masters[i] = (master){smr_host_of(layout->members[i].text, &port), .member = (uint16_t)i};
        masters[i].first_of_host = (uint16_t)smr_lookup_add(&hosts, i);
        masters[i].round = masters[masters[i].first_of_host].rounds++;
    }
    qsort(masters, layout->count, sizeof *masters, by_round);
    /* In single precision, as there. */
    float each = (float)(SLOTS / (float)layout->count);
    float cursor = 0;
    for (size_t i = 0, slot = 0; i < layout->count && slot < SLOTS; i++) {
        double last = i + 1 == layout->count ? SLOTS : (float)((float)(cursor + each) - 1) + 0.5;
        do {
            cells->owners[slot++] = masters[i].member;
        } while (slot < SLOTS && (double)slot <= last);
        cursor = (float)(cursor + each);
    }
    smr_lookup_free(&hosts, &layout->allocator);
    smr_release(&layout->allocator, masters);
    return SAMERING_OK;
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    (void)earlier;
    layout->period = SLOTS;
    layout->last_position = SLOTS - 1;
    smr_cells *cells = smr_new_cells(layout, SLOTS);
    if (!cells) {
        return smr_no_memory(error);
    }
    bool any_listed = false;
    for (size_t i = 0; i < layout->count; i++) {
        any_listed |= layout->members[i].slots.size > 0;
        SMR_TRY(take_listed(layout, cells, (uint16_t)i, error));
    }
    SMR_TRY(any_listed || layout->count == 0 ? SAMERING_OK : split_evenly(layout, cells, error));
    unsigned orphans = 0;
    for (size_t slot = 0; any_listed && slot < SLOTS; slot++) {
        orphans += cells->owners[slot] == SMR_NO_MEMBER;
    }
    if (orphans) {
        SMR_TRY(smr_warn(&layout->warnings, error,
                         "%u of the %d slots belong to no node, so their keys have no owner; list "
                         "them in some node's slots",
                         orphans, SLOTS));
    }
    return smr_retire_empty_members(layout, "it has no slots; list some for it", error);
}

const smr_placement smr_cluster = {
    .id = "cluster",
    .method = "keeps a table of slots",
    .by_rank = true,
    .build = build,
    SMR_TABLE_OF_CELLS,
};
