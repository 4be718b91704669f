/* Builds the table of points: keeps what it can of the last ring's, hashes the rest,
 * and merges the two. */
#include "placement/points.h"

#include "base/number.h"

/* What becomes of an old node's points: those numbered below `keep` go to `node`. */
typedef struct fate {
    uint32_t keep;
    uint16_t node;
} fate;

typedef struct plan {
    fate *fates;        /* by old node */
    uint32_t *first;    /* by new node: its first hash to compute */
    uint32_t *counters; /* for sorting */
    size_t total;       /* points */
    size_t kept;
    bool renumbered;
} plan;

static samering_status allot(samering *ring, size_t *total, samering_error *error)
{
    for (size_t i = 0; i < ring->count; i++) {
        smr_node *node = &ring->nodes[i];
        if (node->weight == 0) {
            continue;
        }
        smr_allotment allotment = ring->settings.scheme->count(ring, node);
        ring->points_per_hash = allotment.points_per_hash;
        node->hashes = allotment.hashes > SAMERING_MAX_POINTS ? SAMERING_MAX_POINTS + 1
                                                              : (uint32_t)allotment.hashes;
        node->live = node->hashes > 0 && !node->given.down;
        *total += (size_t)node->hashes * allotment.points_per_hash;
        if (*total > SAMERING_MAX_POINTS) {
            return smr_invalid(error,
                               "node %s: a ring holds at most 2^25 (%d) points, and this one would "
                               "need more; lower the weights or vnodes",
                               smr_quote(node->given.name).text, SAMERING_MAX_POINTS);
        }
        if (node->hashes == 0) {
            SMR_TRY(smr_warn(ring, error,
                             "node %s: weight %s is too small, so it gets no points and no keys; "
                             "raise it",
                             smr_quote(node->given.name).text, smr_number(node->weight).text));
        }
    }
    return SAMERING_OK;
}

static void plan_reuse(const samering *ring, const samering *base, plan *work)
{
    bool same_rule = base && base->points_per_hash == ring->points_per_hash;
    int32_t last_rank = -1;
    for (size_t rank = 0; same_rule && rank < ring->count; rank++) {
        const smr_node *node = ring->ranked[rank];
        const smr_node *old = smr_same_text(base, node);
        /* Kept points stay in their order, so nodes that keep theirs must too. And
         * beyond UINT16_MAX a point's number cannot tell which ones to drop. */
        if (!old || old->rank < last_rank ||
            (node->hashes < old->hashes && node->hashes > UINT16_MAX)) {
            continue;
        }
        last_rank = old->rank;
        size_t index = (size_t)(node - ring->nodes);
        size_t old_index = (size_t)(old - base->nodes);
        work->fates[old_index] = (fate){node->hashes, (uint16_t)index};
        work->first[index] = (uint32_t)smr_min(node->hashes, old->hashes);
        work->kept += (size_t)work->first[index] * ring->points_per_hash;
        work->renumbered |= index != old_index;
    }
}

static smr_points *new_table(samering *ring, size_t count)
{
    const smr_scheme *scheme = ring->settings.scheme;
    bool wide = smr_last_position(ring) == UINT64_MAX;
    size_t length = count + SMR_SENTINELS;
    /* A multi-probe look-up searches many times, in a table that is small anyway. */
    bool probed = ring->settings.placement == &smr_multiprobe;
    size_t blocks = (probed ? 16 : 2) * count + 1;
    size_t wholes = probed ? length : 0;
    size_t words = (wide ? length : 0) + blocks + 1;
    smr_points *table =
        smr_new_table(ring, sizeof *table + wholes * sizeof(uint64_t) + length * sizeof(smr_point) +
                                words * sizeof(uint32_t));
    if (table) {
        table->whole = probed ? (uint64_t *)(table + 1) : NULL;
        table->list.points = (smr_point *)((uint64_t *)(table + 1) + wholes);
        table->starts = (uint32_t *)(void *)(table->list.points + length);
        table->list.low = wide ? table->starts + blocks + 1 : NULL;
        table->count = count;
        table->blocks = blocks;
        table->mask = smr_last_position(ring);
        table->flip = scheme->search == SMR_AT_OR_BEFORE ? table->mask : 0;
        table->strict = scheme->search == SMR_AFTER;
        table->shift = wide ? 32 : 0;
        for (size_t i = count; i < length; i++) {
            table->list.points[i] = (smr_point){UINT32_MAX, SMR_NO_NODE, 0};
        }
    }
    return table;
}

/* Leaves the new points sorted at the table's end, after room for the kept ones. */
static samering_status hash_new_points(samering *ring, smr_points *table, const plan *work,
                                       samering_error *error)
{
    bool wide = table->list.low != NULL;
    size_t count = work->total - work->kept;
    smr_point *spare =
        smr_allocate(smr_allocator(ring), count, sizeof *spare + (wide ? sizeof(uint32_t) : 0));
    if (!spare) {
        return smr_no_memory(error);
    }
    smr_point_list scratch = {spare, wide ? (uint32_t *)(void *)(spare + count) : NULL};
    smr_point_list end = {table->list.points + work->kept,
                          wide ? table->list.low + work->kept : NULL};
    smr_sink sink = {.list = wide ? end : scratch, .flip = table->flip};

    /* By rank, so that the stable sort puts the winner of a shared point first. */
    samering_status status = SAMERING_OK;
    for (size_t rank = 0; rank < ring->count && status == SAMERING_OK; rank++) {
        const smr_node *node = ring->ranked[rank];
        sink.node = (uint16_t)(node - ring->nodes);
        if (work->first[sink.node] < node->hashes) {
            status =
                ring->settings.scheme->points(ring, node, work->first[sink.node], &sink, error);
        }
    }
    if (status == SAMERING_OK) {
        smr_sort_points(sink.list, wide ? scratch : end, count, work->counters);
    }
    smr_release(smr_allocator(ring), spare);
    return status;
}

SMR_INLINE void put(smr_point_list to, size_t place, smr_point point, smr_point_list from, size_t i)
{
    to.points[place] = point;
    if (to.low) {
        to.low[place] = from.low[i];
    }
}

/* In place: writing from the front never overtakes the new points at the end. */
static void merge(const samering *ring, smr_points *table, const smr_points *old, const plan *work)
{
    smr_point_list list = table->list;
    smr_point_list old_list = old->list;
    const fate *fates = work->fates;
    size_t place = 0;
    size_t fresh = work->kept;
    for (size_t i = 0, count = old->count; i < count; i++) {
        smr_point point = old_list.points[i];
        if (point.number >= fates[point.node].keep) {
            continue;
        }
        point.node = fates[point.node].node;
        while (SMR_RARELY(list.points[fresh].high <= point.high) && fresh < table->count) {
            smr_score ours = {smr_stored_at(list, fresh),
                              ring->nodes[list.points[fresh].node].rank};
            smr_score theirs = {smr_stored_at(old_list, i), ring->nodes[point.node].rank};
            if (!smr_scores_lower(ours, theirs)) {
                break;
            }
            put(list, place++, list.points[fresh], list, fresh);
            fresh++;
        }
        put(list, place++, point, old_list, i);
    }
}

static void index_points(smr_points *table)
{
    smr_point *points = table->list.points;
    uint32_t *starts = table->starts;
    for (size_t i = 0; i < SMR_SENTINELS; i++) {
        points[table->count + i].node = points[0].node;
    }
    for (size_t i = 0; table->whole && table->count && i < table->count + SMR_SENTINELS; i++) {
        table->whole[i] = smr_stored_at(table->list, i % table->count);
    }
    /* A block starts after the last point of any block before it. */
    memset(starts, 0, (size_t)(table->blocks + 1) * sizeof *starts);
    for (size_t i = 0; i < table->count; i++) {
        starts[smr_block_of(table, points[i].high) + 1] = (uint32_t)i + 1;
    }
    uint32_t start = 0;
    for (size_t block = 0; block <= table->blocks; block++) {
        start = starts[block] > start ? starts[block] : start;
        starts[block] = start;
    }
}

static samering_status make_table(samering *ring, const samering *base, const plan *work,
                                  samering_error *error)
{
    if (base && work->kept == work->total && work->kept == smr_points_of(base)->count &&
        !work->renumbered) {
        ring->table = base->table;
        atomic_fetch_add_explicit(&ring->table->references, 1, memory_order_relaxed);
        return SAMERING_OK;
    }
    smr_points *table = new_table(ring, work->total);
    if (!table) {
        return smr_no_memory(error);
    }
    SMR_TRY(hash_new_points(ring, table, work, error));
    if (base && work->kept) {
        merge(ring, table, smr_points_of(base), work);
    }
    index_points(table);
    return SAMERING_OK;
}

/* Where a scheme drops shared points, a coarse hash function can leave a node with none. */
static samering_status find_eclipsed_nodes(samering *ring, uint32_t *keeps_one,
                                           samering_error *error)
{
    const smr_points *table = smr_points_of(ring);
    memset(keeps_one, 0, ring->count * sizeof *keeps_one);
    size_t unseen = ring->count;
    for (size_t i = 0; i < table->count && unseen > 0; i++) {
        uint16_t node = table->list.points[i].node;
        if (!keeps_one[node] && !smr_is_dropped(ring, i)) {
            keeps_one[node] = true;
            unseen--;
        }
    }
    for (size_t i = 0; i < ring->count; i++) {
        smr_node *node = &ring->nodes[i];
        if (node->hashes > 0 && !keeps_one[i]) {
            node->live = false;
            SMR_TRY(smr_warn(ring, error,
                             "node %s: other nodes won all its points, so it gets no keys; give it "
                             "another label",
                             smr_quote(node->given.name).text));
        }
    }
    return SAMERING_OK;
}

static samering_status warn_of_unordered_tie(samering *ring, samering_error *error)
{
    size_t unordered = 0;
    for (size_t i = 0; i < ring->count; i++) {
        unordered += (ring->nodes[i].given.given & SMR_UNORDERED) != 0;
    }
    if (unordered < 2 || !smr_order_settles(ring->settings.scheme->tie)) {
        return SAMERING_OK;
    }
    const smr_points *table = smr_points_of(ring);
    for (size_t i = 1; i < table->count; i++) {
        if (smr_stored_at(table->list, i - 1) != smr_stored_at(table->list, i)) {
            continue;
        }
        const samering_node *winner = &ring->nodes[table->list.points[i - 1].node].given;
        const samering_node *loser = &ring->nodes[table->list.points[i].node].given;
        if (winner != loser && (winner->given & loser->given & SMR_UNORDERED)) {
            return smr_warn(ring, error,
                            "the nodes %s and %s share a point, and a map has no order, so their "
                            "names settled the tie; give a list to choose the order",
                            smr_quote(winner->name).text, smr_quote(loser->name).text);
        }
    }
    return SAMERING_OK;
}

samering_status smr_build_points(samering *ring, const samering *base, samering_error *error)
{
    plan work = {0};
    SMR_TRY(allot(ring, &work.total, error));
    size_t old_count = base ? base->count : 0;
    size_t bytes = old_count * sizeof(fate) + (ring->count + SMR_SORT_COUNTERS) * sizeof(uint32_t);
    work.fates = smr_allocate(smr_allocator(ring), 1, bytes);
    if (!work.fates) {
        return smr_no_memory(error);
    }
    memset(work.fates, 0, bytes);
    work.first = (uint32_t *)(void *)(work.fates + old_count);
    work.counters = work.first + ring->count;

    plan_reuse(ring, base, &work);
    samering_status status = make_table(ring, base, &work, error);
    if (status == SAMERING_OK && ring->settings.scheme->drops_shared_points) {
        status = find_eclipsed_nodes(ring, work.first, error);
    }
    smr_release(smr_allocator(ring), work.fates);
    return status == SAMERING_OK ? warn_of_unordered_tie(ring, error) : status;
}
