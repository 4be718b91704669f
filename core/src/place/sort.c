/* A radix sort: linear in time whatever the positions, and the same on every platform. */
#include "place/sort.h"

enum { DIGIT_BITS = 11 };

_Static_assert(SMR_SORT_COUNTERS == 1 << DIGIT_BITS, "a counter for each value of a digit");

SMR_INLINE uint32_t digit(smr_point_list list, size_t i, bool by_low, unsigned shift)
{
    return (by_low ? list.low[i] : list.points[i].high) >> shift & (SMR_SORT_COUNTERS - 1);
}

/* Three passes, so the points end in `to`. */
SMR_INLINE void sort_half(smr_point_list from, smr_point_list to, size_t count, uint32_t *counters,
                          bool wide, bool by_low)
{
    for (unsigned shift = 0; shift < 32; shift += DIGIT_BITS) {
        memset(counters, 0, SMR_SORT_COUNTERS * sizeof *counters);
        for (size_t i = 0; i < count; i++) {
            counters[digit(from, i, by_low, shift)]++;
        }
        uint32_t start = 0;
        for (size_t value = 0; value < SMR_SORT_COUNTERS; value++) {
            uint32_t size = counters[value];
            counters[value] = start;
            start += size;
        }
        for (size_t i = 0; i < count; i++) {
            uint32_t place = counters[digit(from, i, by_low, shift)]++;
            to.points[place] = from.points[i];
            if (wide) {
                to.low[place] = from.low[i];
            }
        }
        smr_point_list sorted = to;
        to = from;
        from = sorted;
    }
}

void smr_sort_points(smr_point_list from, smr_point_list to, size_t count,
                     uint32_t counters[SMR_SORT_COUNTERS])
{
    if (from.low) {
        sort_half(from, to, count, counters, true, true);
        sort_half(to, from, count, counters, true, false);
    } else {
        sort_half(from, to, count, counters, false, false);
    }
}
