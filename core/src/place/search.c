/* Reading a table of points. */
#include "place/points.h"
#include "place/stream.h"

size_t smr_bisect(const smr_points *table, size_t line, uint64_t target)
{
    size_t first = table->starts[line];
    for (size_t end = table->starts[line + 1]; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (smr_stored_at(table->list, middle) < target) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first;
}

size_t smr_next_live(const smr_layout *layout, size_t i)
{
    size_t count = smr_points_of(layout)->count;
    for (size_t left = layout->live_count ? count : 0; left > 0; left--, i++) {
        i = i == count ? 0 : i;
        if (smr_takes_keys(layout, i)) {
            return i;
        }
    }
    return count;
}

int32_t smr_points_arc(const smr_layout *layout, uint64_t position, uint64_t *last)
{
    const smr_points *table = smr_points_of(layout);
    size_t fallen = smr_fall(table, position);
    size_t live = smr_next_live(layout, fallen);
    *last = layout->last_position;
    if (live == table->count) {
        return SAMERING_NONE;
    }
    if (!table->scale.flip) {
        uint64_t end = (smr_stored_at(table->list, live) - table->strict) >> table->scale.lift;
        *last = end >= position && end < *last ? end : *last;
        return smr_member_at(layout, live);
    }
    /* Under <= an arc starts at its point, and ends before the next live one above. */
    for (size_t i = smr_point_position(table, fallen) > position ? table->count : fallen;
         i-- > 0;) {
        if (smr_takes_keys(layout, i)) {
            *last = smr_point_position(table, i) - 1;
            break;
        }
    }
    return smr_member_at(layout, live);
}

void smr_put_points(const smr_layout *layout, smr_stream *out)
{
    const smr_points *table = smr_points_of(layout);
    for (size_t i = 0; i < table->count; i++) {
        if (!smr_is_dropped(layout, i)) {
            smr_put_number(out, smr_point_position(table, i), 8);
            smr_put_member(out, table->list.points[i].member);
        }
    }
}
