/* A key's nodes in the order in which they inherit it, with no allocation. */
#include "placement/points.h"

typedef struct node_set {
    unsigned char bits[SAMERING_MAX_NODES / 8 + 1];
} node_set;

static void empty_set(node_set *set, const samering *ring)
{
    memset(set->bits, 0, ring->count / 8 + 1);
}

/* False if it was there already. */
static bool insert(node_set *set, uint16_t node)
{
    unsigned char bit = (unsigned char)(1U << node % 8);
    bool fresh = !(set->bits[node / 8] & bit);
    set->bits[node / 8] |= bit;
    return fresh;
}

static void walk_circle(const samering *ring, uint64_t position, smr_visitor *visitor,
                        void *context)
{
    const smr_points *table = smr_points_of(ring);
    node_set seen;
    empty_set(&seen, ring);
    size_t unseen = ring->live_count;
    for (size_t left = table->count, i = smr_fall(table, position); left && unseen; left--, i++) {
        i = i == table->count ? 0 : i;
        uint16_t node = table->list.points[i].node;
        if (smr_takes_keys(ring, i) && insert(&seen, node)) {
            unseen = visitor(context, node) ? unseen - 1 : 0;
        }
    }
}

/* Writes, in order, the lowest scores above `floor`, at most `wanted` of them. */
static size_t lowest_scores(const samering *ring, const smr_query *query, smr_score floor,
                            smr_score *lowest, size_t wanted)
{
    size_t found = 0;
    for (size_t i = 0; i < ring->count; i++) {
        if (!ring->nodes[i].live) {
            continue;
        }
        smr_score score = ring->settings.placement->score(ring, query, &ring->nodes[i]);
        if (!smr_scores_lower(floor, score) ||
            (found == wanted && !smr_scores_lower(score, lowest[found - 1]))) {
            continue;
        }
        size_t place = found < wanted ? found++ : found - 1;
        for (; place > 0 && smr_scores_lower(score, lowest[place - 1]); place--) {
            lowest[place] = lowest[place - 1];
        }
        lowest[place] = score;
    }
    return found;
}

/* Most callers stop at the owner or soon after, so each pass fetches more than the last. */
static void walk_scores(const samering *ring, const smr_query *query, smr_visitor *visitor,
                        void *context)
{
    enum { FIRST_PASS = 4, LONGEST_PASS = 256 };
    int32_t owner =
        ring->settings.placement->owner(ring, query->key.data, query->key.size, query->hash);
    if (owner == SAMERING_NONE || !visitor(context, owner)) {
        return;
    }
    smr_score floor = ring->settings.placement->score(ring, query, &ring->nodes[owner]);
    for (size_t wanted = FIRST_PASS;; wanted = smr_min(8 * wanted, LONGEST_PASS)) {
        smr_score lowest[LONGEST_PASS];
        size_t found = lowest_scores(ring, query, floor, lowest, wanted);
        for (size_t i = 0; i < found; i++) {
            floor = lowest[i];
            if (!visitor(context, (int32_t)(ring->ranked[(uint16_t)floor.tie] - ring->nodes))) {
                return;
            }
        }
        if (found < wanted) {
            return;
        }
    }
}

void smr_visit_replicas(const samering *ring, const smr_query *query, smr_visitor *visitor,
                        void *context)
{
    if (ring->settings.placement->score) {
        walk_scores(ring, query, visitor, context);
    } else {
        walk_circle(ring, query->hash, visitor, context);
    }
}

typedef enum choice { EVERY_NODE, FIRST_OF_A_ZONE, REST_OF_A_ZONE } choice;

typedef struct collector {
    const samering *ring;
    choice takes;
    int32_t *nodes;
    size_t found;
    size_t wanted;
    node_set *zones;
} collector;

static bool collect(void *context, int32_t node)
{
    collector *list = context;
    if (list->takes == EVERY_NODE ||
        insert(list->zones, list->ring->nodes[node].zone) == (list->takes == FIRST_OF_A_ZONE)) {
        list->nodes[list->found++] = node;
    }
    return list->found < list->wanted;
}

static void collect_up_to(collector *list, const smr_query *query, choice takes, size_t wanted)
{
    list->takes = takes;
    list->wanted = wanted;
    if (list->found < wanted) {
        empty_set(list->zones, list->ring);
        smr_visit_replicas(list->ring, query, collect, list);
    }
}

int32_t samering_replicas(const samering *ring, samering_text key, size_t count,
                          bool distinct_zones, int32_t *nodes, samering_error *error)
{
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    node_set zones;
    collector list = {.ring = ring, .nodes = nodes, .zones = &zones};
    count = smr_min(count, ring->live_count);
    if (distinct_zones) {
        collect_up_to(&list, &query, FIRST_OF_A_ZONE, smr_min(count, ring->live_zones));
    }
    collect_up_to(&list, &query, distinct_zones ? REST_OF_A_ZONE : EVERY_NODE, count);
    return (int32_t)list.found;
}
