/* What every kind needs before it builds, and what the ring needs after. */
#include <stdlib.h>

#include "place/template.h"
#include "place/walk.h"

typedef int comparison(const void *, const void *);

static const smr_member *at(const void *place)
{
    return *(smr_member *const *)place;
}

/* Equal texts keep their order, so that every qsort gives the same result. */
static int by_text(const void *a, const void *b)
{
    int order = smr_compare(at(a)->text, at(b)->text);
    return order ? order : (at(a) > at(b)) - (at(a) < at(b));
}

static int by_falling_text(const void *a, const void *b)
{
    return by_text(b, a);
}

static int by_length(const void *a, const void *b)
{
    size_t size_a = at(a)->text.size;
    size_t size_b = at(b)->text.size;
    return size_a == size_b ? by_text(a, b) : size_a < size_b ? -1 : 1;
}

/* Of two ports, the lower is the shorter or else the lower text. */
static int by_host_then_port(const void *a, const void *b)
{
    samering_text port;
    int order = smr_compare(smr_host_of(at(a)->text, &port), smr_host_of(at(b)->text, &port));
    return order ? order : by_length(a, b);
}

static void rank_members(smr_layout *layout)
{
    static comparison *const comparisons[] = {[SMR_SHORTER_TEXT] = by_length,
                                              [SMR_LOWER_TEXT] = by_text,
                                              [SMR_GREATER_TEXT] = by_falling_text,
                                              [SMR_LOWER_HOST] = by_host_then_port};
    uint32_t order = layout->rule.order;
    for (size_t i = 0; i < layout->count; i++) {
        layout->ranked[i] = &layout->members[order == SMR_LAST_LISTED ? layout->count - 1 - i : i];
    }
    if (comparisons[order]) {
        qsort(layout->ranked, layout->count, sizeof(smr_member *), comparisons[order]);
    }
    for (size_t i = 0; i < layout->count; i++) {
        layout->ranked[i]->rank = (uint16_t)i;
    }
}

static void count_live(smr_layout *layout)
{
    smr_member_set zones;
    smr_empty_set(&zones, layout);
    bool any_down = false;
    for (const smr_member *member = layout->members; member < layout->members + layout->count;
         member++) {
        any_down |= member->down;
        if (member->live) {
            layout->live_zones += smr_insert(&zones, member->zone);
            layout->live_count++;
            layout->live_weight += member->weight;
        }
    }
    layout->all_live = layout->live_count > 0 && !any_down;
}

samering_status smr_lay_out(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    layout->ranked = smr_allocate(&layout->allocator, layout->count, sizeof(smr_member *));
    if (!layout->ranked) {
        return smr_no_memory(error);
    }
    rank_members(layout);
    for (size_t i = 0; i < layout->count; i++) {
        smr_member *member = &layout->members[i];
        member->live = member->weight > 0 && !member->down;
        layout->total_weight += member->weight;
    }
    SMR_TRY(layout->rule.placement->build(layout, earlier, error));
    count_live(layout);
    return SAMERING_OK;
}

bool smr_order_places(const smr_rule *rule)
{
    bool by_rank = rule->placement->by_rank || rule->count == SMR_AS_ENVOY ||
                   (rule->quirk && rule->quirk->by_rank);
    return (by_rank && rule->order <= SMR_LAST_LISTED) || smr_template_has(rule, SMR_INDEX);
}

void *smr_new_state(smr_layout *layout, size_t bytes)
{
    layout->state = smr_allocate_shared(&layout->allocator, bytes);
    return layout->state;
}
