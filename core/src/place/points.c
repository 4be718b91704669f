/* Builds the table of points: keeps what it can of the earlier layout's, hashes the rest,
 * and merges the two. */
#include "place/points.h"

#include "place/counts.h"
#include "place/template.h"
#include "place/walk.h"

enum { POINTS_A_LINE = 9 };

/* What becomes of an earlier member's points: those numbered below `keep` go to `member`. */
typedef struct fate {
    uint32_t keep;
    uint16_t member;
} fate;

typedef struct plan {
    fate *fates;        /* by earlier member */
    uint32_t *hashes;   /* by member: how many it gets */
    uint32_t *first;    /* by member: its first hash to compute */
    uint32_t *counters; /* for sorting */
    size_t total;       /* points */
    size_t kept;
    bool renumbered;
} plan;

static void plan_reuse(const smr_layout *layout, const smr_layout *earlier, plan *work)
{
    bool by_index = smr_template_has(&layout->rule, SMR_INDEX);
    bool by_weight = smr_template_has(&layout->rule, SMR_WEIGHT);
    int32_t last_rank = -1;
    for (size_t rank = 0; rank < layout->count; rank++) {
        const smr_member *member = layout->ranked[rank];
        if (member->earlier == SAMERING_NONE) {
            continue;
        }
        const smr_member *old = &earlier->members[member->earlier];
        uint16_t index = smr_index_of(layout, member);
        uint32_t hashes = work->hashes[index];
        uint32_t had = smr_points_of(earlier)->hashes[member->earlier];
        /* Kept points stay in their order, so members that keep theirs must too. And
         * beyond UINT16_MAX a point's number cannot tell which ones to drop. */
        if (old->rank <= last_rank || (hashes < had && hashes > UINT16_MAX) ||
            (by_index && index != member->earlier) ||
            (by_weight && old->weight != member->weight)) {
            continue;
        }
        last_rank = old->rank;
        work->fates[member->earlier] = (fate){hashes, index};
        work->first[index] = (uint32_t)smr_min(hashes, had);
        work->kept += (size_t)work->first[index] * layout->rule.points_per_hash;
        work->renumbered |= index != member->earlier;
    }
}

/* One block holds the table's head, then its arrays from the widest type to the narrowest. */
static smr_points *new_table(smr_layout *layout, size_t count, size_t extra_bytes)
{
    unsigned lift = 63 - smr_log2(layout->last_position | 1);
    size_t lows = lift < 32 ? count : 0;
    size_t line_count = count / POINTS_A_LINE + 1;
    size_t words = line_count + 1 + layout->count + lows;
    smr_points *table =
        smr_new_state(layout, sizeof *table + (line_count + 1) * sizeof(smr_line) + extra_bytes +
                                  (count + 1) * sizeof(smr_point) + words * sizeof(uint32_t));
    if (!table) {
        return NULL;
    }
    char *after = (char *)(table + 1);
    *table = (smr_points){
        .lines = (smr_line *)(void *)(after + (0 - (uintptr_t)after) % sizeof(smr_line)),
        .line_count = (uint32_t)line_count,
        .scale = {layout->rule.search == SMR_AT_OR_BEFORE ? UINT64_MAX >> lift : 0, lift},
        .strict = (uint64_t)(layout->rule.search == SMR_AFTER) << lift,
        .count = count};
    table->extra = table->lines + line_count;
    table->list.points = (smr_point *)(void *)((char *)table->extra + extra_bytes);
    table->starts = (uint32_t *)(void *)(table->list.points + count + 1);
    table->hashes = table->starts + line_count + 1;
    table->list.low = lift < 32 ? table->hashes + layout->count : NULL;
    /* One point more ends a merge, and is the first point of an empty table. */
    table->list.points[count] = (smr_point){UINT32_MAX, SMR_NO_MEMBER, 0};
    return table;
}

/* By rank, so that the stable sort puts the winner of a shared point first. */
static samering_status emit_points(const smr_layout *layout, const plan *work, smr_sink *sink,
                                   samering_error *error)
{
    if (layout->rule.quirk && layout->rule.quirk->emit) {
        return layout->rule.quirk->emit(layout, work->hashes, sink, error);
    }
    for (size_t rank = 0; rank < layout->count; rank++) {
        uint16_t member = sink->member = smr_index_of(layout, layout->ranked[rank]);
        if (work->first[member] < work->hashes[member]) {
            SMR_TRY(
                smr_hash_points(layout, work->first[member], work->hashes[member], sink, error));
        }
    }
    return SAMERING_OK;
}

/* Leaves the new points sorted at the table's end, after room for the kept ones. */
static samering_status hash_new_points(const smr_layout *layout, smr_points *table,
                                       const plan *work, samering_error *error)
{
    bool wide = table->list.low != NULL;
    size_t count = work->total - work->kept;
    smr_point *spare =
        smr_allocate(&layout->allocator, count, sizeof *spare + (wide ? sizeof(uint32_t) : 0));
    if (!spare) {
        return smr_no_memory(error);
    }
    smr_point_list scratch = {spare, wide ? (uint32_t *)(void *)(spare + count) : NULL};
    smr_point_list end = {table->list.points + work->kept,
                          wide ? table->list.low + work->kept : NULL};
    smr_sink sink = {.list = wide ? end : scratch, .scale = table->scale};
    samering_status status = emit_points(layout, work, &sink, error);
    if (status == SAMERING_OK) {
        smr_sort_points(sink.list, wide ? scratch : end, count, work->counters);
    }
    smr_release(&layout->allocator, spare);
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
static void merge(const smr_layout *layout, smr_points *table, const smr_points *old,
                  const plan *work)
{
    smr_point_list list = table->list;
    smr_point_list old_list = old->list;
    const fate *fates = work->fates;
    size_t place = 0;
    size_t fresh = work->kept;
    for (size_t i = 0, count = old->count; i < count; i++) {
        smr_point point = old_list.points[i];
        if (point.number >= fates[point.member].keep) {
            continue;
        }
        point.member = fates[point.member].member;
        while (SMR_RARELY(list.points[fresh].high <= point.high) && fresh < table->count) {
            smr_score ours = {smr_stored_at(list, fresh),
                              layout->members[list.points[fresh].member].rank};
            smr_score theirs = {smr_stored_at(old_list, i), layout->members[point.member].rank};
            if (!smr_scores_lower(ours, theirs)) {
                break;
            }
            put(list, place++, list.points[fresh], list, fresh);
            fresh++;
        }
        put(list, place++, point, old_list, i);
    }
}

static void settle_shared_points(const smr_quirk *quirk, smr_points *table)
{
    for (size_t first = 0, end = 1; first < table->count; first = end++) {
        while (end < table->count &&
               smr_stored_at(table->list, end) == smr_stored_at(table->list, first)) {
            end++;
        }
        quirk->settle(table->list.points + first, end - first, smr_point_position(table, first));
    }
}

/* Each point takes the next lane of its line. Counting lanes, and not looping over each line's
 * points, leaves no branch for the processor to guess. */
static void index_points(smr_points *table)
{
    const smr_points copy = *table;
    const smr_point *points = copy.list.points;
    for (size_t number = 0; number < copy.line_count; number++) {
        for (size_t lane = 0; lane < SMR_LANES; lane++) {
            copy.lines[number].marks[lane] = SMR_END_MARK;
        }
    }
    /* First the count of each line's points, in the start of the next. */
    memset(copy.starts, 0, ((size_t)copy.line_count + 1) * sizeof *copy.starts);
    for (size_t i = 0, number = 0, before = 0; i < copy.count; i++) {
        uint64_t spread = smr_spread(&copy, (uint64_t)points[i].high << 32);
        before = (before + 1) & (0 - (size_t)(i > 0 && smr_line_of(spread) == number));
        number = smr_line_of(spread);
        copy.starts[number + 1] = (uint32_t)before + 1;
        if (before < SMR_LANES - 1) {
            copy.lines[number].marks[before] = smr_mark_of(spread);
            copy.lines[number].members[before] = points[i].member;
        }
    }
    for (size_t number = 0; number < copy.line_count; number++) {
        size_t held = copy.starts[number + 1];
        size_t end = copy.starts[number + 1] += copy.starts[number];
        copy.lines[number].members[smr_min(held, SMR_LANES - 1)] =
            held < SMR_LANES ? points[end == copy.count ? 0 : end].member : SMR_NO_MEMBER;
    }
}

static samering_status make_table(smr_layout *layout, const smr_layout *earlier, const plan *work,
                                  size_t extra_bytes, samering_error *error)
{
    if (earlier && earlier->count == layout->count && work->kept == work->total &&
        work->kept == smr_points_of(earlier)->count && !work->renumbered) {
        layout->state = smr_share(earlier->state);
        return SAMERING_OK;
    }
    smr_points *table = new_table(layout, work->total, extra_bytes);
    if (!table) {
        return smr_no_memory(error);
    }
    memcpy(table->hashes, work->hashes, layout->count * sizeof *table->hashes);
    SMR_TRY(hash_new_points(layout, table, work, error));
    if (earlier && work->kept) {
        merge(layout, table, smr_points_of(earlier), work);
    }
    if (layout->rule.quirk && layout->rule.quirk->settle) {
        settle_shared_points(layout->rule.quirk, table);
    }
    index_points(table);
    return SAMERING_OK;
}

/* Where shared points are dropped, a coarse hash function can leave a member with none. */
static samering_status find_eclipsed_members(smr_layout *layout, samering_error *error)
{
    const smr_points *table = smr_points_of(layout);
    smr_member_set keeps_one;
    smr_empty_set(&keeps_one, layout);
    for (size_t i = 0, unseen = layout->count; i < table->count && unseen > 0; i++) {
        unseen -=
            !smr_is_dropped(layout, i) && smr_insert(&keeps_one, table->list.points[i].member);
    }
    for (size_t i = 0; i < layout->count; i++) {
        if (table->hashes[i] > 0 && !smr_holds(&keeps_one, i)) {
            layout->members[i].live = false;
            SMR_TRY(smr_warn(&layout->warnings, error,
                             "node %s: other nodes won all its points, so it gets no keys; give it "
                             "another label",
                             smr_quote(layout->members[i].name).text));
        }
    }
    return SAMERING_OK;
}

static samering_status warn_of_unordered_tie(smr_layout *layout, samering_error *error)
{
    size_t unordered = 0;
    for (size_t i = 0; i < layout->count; i++) {
        unordered += layout->members[i].unordered;
    }
    if (unordered < 2 || layout->rule.order > SMR_LAST_LISTED) {
        return SAMERING_OK;
    }
    const smr_points *table = smr_points_of(layout);
    for (size_t i = 1; i < table->count; i++) {
        if (smr_stored_at(table->list, i - 1) != smr_stored_at(table->list, i)) {
            continue;
        }
        const smr_member *winner = &layout->members[table->list.points[i - 1].member];
        const smr_member *loser = &layout->members[table->list.points[i].member];
        if (winner != loser && winner->unordered && loser->unordered) {
            return smr_warn(&layout->warnings, error,
                            "the nodes %s and %s share a point, and a map has no order, so their "
                            "names settled the tie; give a list to choose the order",
                            smr_quote(winner->name).text, smr_quote(loser->name).text);
        }
    }
    return SAMERING_OK;
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, plan *work,
                             size_t extra_bytes, samering_error *error)
{
    const smr_rule *rule = &layout->rule;
    SMR_TRY(smr_allot(layout, "points", SAMERING_MAX_POINTS, work->hashes, &work->total, error));
    uint64_t last_point = smr_last_value(layout->point_hasher.space);
    last_point += rule->quirk && rule->quirk->bumps ? work->total : 0;
    uint64_t last_key = smr_last_value(layout->hasher.space);
    layout->last_position = last_point > last_key ? last_point : last_key;
    if (earlier && (rule->quirk || earlier->rule.points_per_hash != rule->points_per_hash)) {
        earlier = NULL;
    }
    if (earlier) {
        plan_reuse(layout, earlier, work);
    }
    SMR_TRY(make_table(layout, earlier, work, extra_bytes, error));
    if (rule->shared_points == SMR_DROP_SHARED) {
        SMR_TRY(find_eclipsed_members(layout, error));
    }
    return warn_of_unordered_tie(layout, error);
}

samering_status smr_build_points(smr_layout *layout, const smr_layout *earlier, size_t extra_bytes,
                                 samering_error *error)
{
    size_t old_count = earlier ? earlier->count : 0;
    size_t bytes =
        old_count * sizeof(fate) + (2 * layout->count + SMR_SORT_COUNTERS) * sizeof(uint32_t);
    plan work = {.fates = smr_allocate(&layout->allocator, 1, bytes)};
    if (!work.fates) {
        return smr_no_memory(error);
    }
    memset(work.fates, 0, bytes);
    work.hashes = (uint32_t *)(void *)(work.fates + old_count);
    work.first = work.hashes + layout->count;
    work.counters = work.first + layout->count;
    samering_status status = build(layout, earlier, &work, extra_bytes, error);
    smr_release(&layout->allocator, work.fates);
    return status;
}
