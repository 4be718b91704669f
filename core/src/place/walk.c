#include "place/walk.h"

void smr_start_walk(smr_walk *walk, const smr_layout *layout, int32_t *members, size_t wanted)
{
    walk->members = members;
    walk->found = 0;
    walk->wanted = wanted;
    walk->one_a_zone = false;
    walk->accepts = NULL;
    smr_empty_set(&walk->taken, layout);
    smr_empty_set(&walk->zones, layout);
}

static bool is_open(const smr_layout *layout, const smr_walk *walk, size_t member)
{
    return !smr_holds(&walk->taken, member) && layout->members[member].live &&
           (!walk->accepts || walk->accepts(walk->context, member));
}

bool smr_offer(const smr_layout *layout, smr_walk *walk, size_t member)
{
    if (is_open(layout, walk, member) &&
        (!walk->one_a_zone || smr_insert(&walk->zones, layout->members[member].zone))) {
        smr_insert(&walk->taken, member);
        walk->members[walk->found++] = (int32_t)member;
    }
    return walk->found < walk->wanted;
}

/* The best members so far are a heap in the caller's own array, with the worst of them on top.
 * That has no room for their scores, so those beyond REMEMBERED are worked out again. */
enum { REMEMBERED = 256 };

typedef struct contest {
    const smr_layout *layout;
    const smr_query *query;
    smr_scoring *score;
    int32_t *heap;
    size_t size;
    smr_score *scores;
} contest;

static smr_score recall(const contest *state, int32_t member)
{
    return member < REMEMBERED ? state->scores[member]
                               : state->score(state->layout, state->query, (size_t)member);
}

/* Puts `member` at `at`, or as far below it as it belongs. */
static void sink(const contest *state, size_t at, int32_t member)
{
    smr_score own = recall(state, member);
    for (size_t child; (child = 2 * at + 1) < state->size; at = child) {
        smr_score worse = recall(state, state->heap[child]);
        if (child + 1 < state->size) {
            smr_score other = recall(state, state->heap[child + 1]);
            child += smr_scores_lower(worse, other);
            worse = smr_scores_lower(worse, other) ? other : worse;
        }
        if (smr_scores_lower(worse, own)) {
            break;
        }
        state->heap[at] = state->heap[child];
    }
    state->heap[at] = member;
}

static void make_heap(const contest *state)
{
    for (size_t at = state->size / 2; at-- > 0;) {
        sink(state, at, state->heap[at]);
    }
}

/* The member itself if it is open, or under `one_a_zone` the best of the zone that it heads. */
static int32_t candidate(const contest *state, const smr_walk *walk, size_t first, smr_score *best)
{
    const smr_member *members = state->layout->members;
    int32_t chosen = SAMERING_NONE;
    size_t member = walk->one_a_zone && members[first].zone != first ? SMR_NO_MEMBER : first;
    while (member != SMR_NO_MEMBER) {
        if (is_open(state->layout, walk, member)) {
            smr_score score = state->score(state->layout, state->query, member);
            if (member < REMEMBERED) {
                state->scores[member] = score;
            }
            if (chosen == SAMERING_NONE || smr_scores_lower(score, *best)) {
                chosen = (int32_t)member;
                *best = score;
            }
        }
        member = walk->one_a_zone ? members[member].next_in_zone : SMR_NO_MEMBER;
    }
    return chosen;
}

void smr_walk_by_score(const smr_layout *layout, const smr_query *query, smr_scoring *score,
                       smr_walk *walk)
{
    smr_score scores[REMEMBERED];
    contest state = {layout, query, score, walk->members + walk->found, 0, scores};
    size_t room = walk->wanted - walk->found;
    smr_score worst = {UINT64_MAX, UINT32_MAX};
    for (size_t i = 0; i < layout->count; i++) {
        smr_score own = worst;
        int32_t member = candidate(&state, walk, i, &own);
        if (!smr_scores_lower(own, worst)) {
            continue;
        }
        if (state.size == room) {
            sink(&state, 0, member);
        } else {
            state.heap[state.size++] = member;
            if (state.size < room) {
                continue;
            }
            make_heap(&state);
        }
        worst = recall(&state, state.heap[0]);
    }
    if (state.size < room) {
        make_heap(&state);
    }
    walk->found += state.size;
    while (state.size > 0) {
        int32_t top = state.heap[0];
        state.size--;
        sink(&state, 0, state.heap[state.size]);
        state.heap[state.size] = top;
        smr_insert(&walk->taken, (size_t)top);
    }
}
