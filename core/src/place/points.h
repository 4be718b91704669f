/* The state of the kinds that have points: all of them, in walking order and with the winner of a
 * shared position first, and an index that finds any position in constant time.
 *
 * The index cuts the circle into equal stretches of about nine points. Each is one cache line,
 * so a look-up in a large ring waits for memory only once:
 *
 *     marks:    where in the stretch its first 15 points stand, then as many END as are left
 *     members:  those points' members, then the member of the next point after the stretch
 */
#ifndef SMR_POINTS_H
#define SMR_POINTS_H

#include "place/sort.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { SMR_LANES = 16, SMR_END_MARK = INT16_MAX };

typedef struct smr_line {
    int16_t marks[SMR_LANES];
    uint16_t members[SMR_LANES]; /* the last is SMR_NO_MEMBER if the stretch has more points */
} smr_line;

typedef struct smr_points {
    smr_line *lines;
    uint32_t line_count;
    smr_scale scale;
    uint64_t strict;  /* under a search for >, one position as it is stored; else 0 */
    uint32_t *starts; /* by line: its first point */
    smr_point_list list;
    size_t count;
    uint32_t *hashes; /* by member: how many it has */
    void *extra;      /* for the kind's own use */
} smr_points;

/* Builds `layout->state`. If no point changes, that is the earlier layout's, `extra` and all. */
samering_status smr_build_points(smr_layout *layout, const smr_layout *earlier, size_t extra_bytes,
                                 samering_error *error);

SMR_INLINE const smr_points *smr_points_of(const smr_layout *layout)
{
    return layout->state;
}

SMR_INLINE uint64_t smr_point_position(const smr_points *table, size_t i)
{
    return smr_position_at(table->scale, table->list, i);
}

/* What to search for: the first point stored at or after this is the one that `position` falls to.
 */
SMR_INLINE uint64_t smr_target(const smr_points *table, uint64_t position)
{
    return smr_store(table->scale, position) + table->strict;
}

/* A stored position spread over the index: its line, and below that its place along the line. */
SMR_INLINE uint64_t smr_spread(const smr_points *table, uint64_t stored)
{
    return (stored >> 32) * table->line_count;
}

SMR_INLINE size_t smr_line_of(uint64_t spread)
{
    return (size_t)(spread >> 32);
}

SMR_INLINE int16_t smr_mark_of(uint64_t spread)
{
    return (int16_t)((uint32_t)spread >> 17);
}

/* How many of a line's marks are below `mark`, with no branch. */
SMR_INLINE size_t smr_marks_below(const smr_line *line, int16_t mark)
{
    typedef int16_t eight __attribute__((vector_size(16), may_alias));
    const eight *halves = (const void *)line->marks;
    eight first = halves[0] < mark; /* -1 in each lane where it holds */
    eight second = halves[1] < mark;
#ifdef __SSE2__
    unsigned bits = (unsigned)_mm_movemask_epi8(_mm_packs_epi16((__m128i)first, (__m128i)second));
    return (unsigned)__builtin_ctz(bits + 1);
#else
    uint64_t words[2];
    first = -(first + second);
    memcpy(words, &first, sizeof words);
    /* The multiplication adds a word's four lanes up in its top one. */
    return (size_t)((words[0] + words[1]) * 0x0001000100010001 >> 48);
#endif
}

/* Finds the lane of the first point at or after `mark`. For about one mark in 300 the line
 * cannot tell, and this gives false. */
SMR_INLINE bool smr_find_lane(const smr_line *line, int16_t mark, size_t *lane)
{
    *lane = smr_marks_below(line, mark);
    return line->marks[*lane] != mark && line->members[*lane] != SMR_NO_MEMBER;
}

size_t smr_bisect(const smr_points *table, size_t line, uint64_t target);

/* The point that a position falls to, or 0 if there is no point at all. */
SMR_INLINE size_t smr_fall(const smr_points *table, uint64_t position)
{
    uint64_t target = smr_target(table, position);
    uint64_t spread = smr_spread(table, target);
    size_t line = smr_line_of(spread);
    size_t lane;
    size_t i = SMR_RARELY(!smr_find_lane(&table->lines[line], smr_mark_of(spread), &lane))
                   ? smr_bisect(table, line, target)
                   : table->starts[line] + lane;
    return i == table->count ? 0 : i;
}

/* Whether the rule leaves this point out, because another member won it. */
static inline bool smr_is_dropped(const smr_layout *layout, size_t i)
{
    smr_point_list list = smr_points_of(layout)->list;
    return layout->rule.shared_points == SMR_DROP_SHARED && i > 0 &&
           smr_stored_at(list, i) == smr_stored_at(list, i - 1);
}

static inline bool smr_takes_keys(const smr_layout *layout, size_t i)
{
    return layout->members[smr_points_of(layout)->list.points[i].member].live &&
           !smr_is_dropped(layout, i);
}

/* The first point from `i` on, once round, that takes keys; `count` if there is none. */
size_t smr_next_live(const smr_layout *layout, size_t i);

/* SAMERING_NONE for `count`. */
static inline int32_t smr_member_at(const smr_layout *layout, size_t i)
{
    const smr_points *table = smr_points_of(layout);
    return i == table->count ? SAMERING_NONE : table->list.points[i].member;
}

/* Two of a placement's functions, for the kinds that have points. */
int32_t smr_points_arc(const smr_layout *layout, uint64_t position, uint64_t *last);
void smr_put_points(const smr_layout *layout, smr_stream *out);

#endif
