/* How many hashes each original gives a member. Every cast and the order of every
 * operation is the original's: one rounding more or less moves keys. */
#include "place/counts.h"

#include <float.h>

#include "base/number.h"

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD == 2
#error "samering needs IEEE arithmetic: no -ffast-math, and -msse2 -mfpmath=sse on 32-bit x86"
#endif

typedef struct totals {
    const smr_rule *rule;
    double members;
    double weight;
    uint64_t whole_weight; /* exact, where weights are whole; so is `divisor` */
    uint64_t divisor;      /* the greatest that all weights share */
    double least_weight;
    bool fractions;
    bool unequal;
    size_t unordered;
    double target; /* Envoy's running count */
} totals;

static double round_down(double number)
{
    return number < 0x1p53 ? (double)(uint64_t)number : number;
}

static double round_up(double number)
{
    return round_down(number) + (round_down(number) < number);
}

static totals add_up(const smr_layout *layout)
{
    totals all = {.rule = &layout->rule,
                  .members = (double)layout->count,
                  .weight = layout->total_weight,
                  .least_weight = SAMERING_MAX_WEIGHT};
    for (size_t i = 0; i < layout->count; i++) {
        double weight = layout->members[i].weight;
        all.whole_weight += (uint64_t)weight;
        all.fractions |= !smr_is_whole(weight);
        all.unordered += layout->members[i].unordered;
        all.unequal |= weight > 0 && all.divisor && weight != all.least_weight;
        all.least_weight = weight > 0 && weight < all.least_weight ? weight : all.least_weight;
        for (uint64_t rest = (uint64_t)round_up(weight); rest;) {
            uint64_t next = all.divisor % rest;
            all.divisor = rest;
            rest = next;
        }
    }
    return all;
}

/* vnodes * n * w / W, bit by bit, since the product may not fit in 64 bits. */
static double whole_share(const totals *all, uint32_t vnodes, double weight)
{
    uint64_t multiplier = (uint64_t)vnodes * (uint64_t)all->members;
    uint64_t quotient = 0;
    uint64_t remainder = 0;
    for (unsigned bit = smr_log2(multiplier) + 1; bit-- > 0;) {
        remainder = 2 * remainder + (multiplier >> bit & 1) * (uint64_t)weight;
        for (quotient *= 2; remainder >= all->whole_weight; quotient++) {
            remainder -= all->whole_weight;
        }
    }
    /* Just enough of the fraction to round it right. */
    return (double)quotient + (2 * remainder >= all->whole_weight ? 0.5 : remainder ? 0.25 : 0);
}

/* Members take points in turn, until all so far have their shares of the ring's size. */
static double running_count(totals *all, double weight)
{
    double least = all->least_weight / all->weight;
    double size = round_up(least * all->rule->min_ring_size) / least;
    size = size < all->rule->max_ring_size ? size : all->rule->max_ring_size;
    double before = round_up(all->target);
    all->target += size * (weight / all->weight);
    return round_up(all->target) - before;
}

static double unrounded(totals *all, const smr_member *member)
{
    uint32_t vnodes = member->vnodes ? member->vnodes : all->rule->vnodes;
    double weight = member->weight;
    float single_share = (float)((float)weight / (float)all->whole_weight);
    switch (all->rule->count) {
    case SMR_FIXED:
        return vnodes;
    case SMR_BY_SHARE:
        return weight / all->weight * all->members * vnodes;
    case SMR_BY_WHOLE_SHARE:
        return whole_share(all, vnodes, weight);
    case SMR_BY_REDUCED_WEIGHT:
        return weight / (double)all->divisor * vnodes;
    case SMR_AS_KETAMA:
        return (float)(single_share * (double)vnodes * all->members);
    case SMR_AS_LIBMEMCACHED:
        return (float)((float)((float)(single_share * (float)(4 * vnodes)) / 4) *
                       (float)all->members);
    case SMR_AS_HASH_RING:
        return vnodes * all->members * weight / all->weight;
    case SMR_AS_NODE_HASHRING:
        return vnodes == all->rule->vnodes ? weight / all->weight * vnodes * all->members : vnodes;
    case SMR_AS_ENVOY:
        return running_count(all, weight);
    default:
        return weight * vnodes;
    }
}

static double rounded(totals *all, const smr_member *member)
{
    double count = unrounded(all, member);
    switch (all->rule->rounding) {
    case SMR_ROUND_NEAREST:
        return round_down(count + 0.5);
    case SMR_ROUND_UP:
        return round_up(count);
    case SMR_AT_LEAST_ONE:
        return count < 1 ? 1 : round_down(count);
    default:
        return round_down(count);
    }
}

/* Fractions add up to a slightly different total in another order. That matters where a count
 * stands so near a whole number that some such total rounds it the other way. */
static bool order_may_round(const smr_layout *layout, totals all)
{
    bool exact = all.weight < 0x1p43;
    for (size_t i = 0; i < layout->count; i++) {
        exact = exact && smr_is_whole(layout->members[i].weight * 1024);
    }
    totals other = all;
    all.weight *= 1 - all.members * DBL_EPSILON;
    other.weight *= 1 + all.members * DBL_EPSILON;
    for (size_t i = 0; !exact && i < layout->count; i++) {
        const smr_member *member = &layout->members[i];
        if (member->weight > 0 && rounded(&all, member) != rounded(&other, member)) {
            return true;
        }
    }
    return false;
}

static samering_status check_weights(smr_layout *layout, const totals *all, samering_error *error)
{
    uint32_t count = layout->rule.count;
    if (all->fractions && count >= SMR_BY_WHOLE_SHARE && count <= SMR_AS_LIBMEMCACHED) {
        return smr_invalid(error, "this count works in whole weights; scale the weights up, or set "
                                  "count to weight or share");
    }
    if (count == SMR_FIXED && all->unequal) {
        return smr_warn(&layout->warnings, error,
                        "the weights differ, but this rule gives every node the same share; leave "
                        "them out, or choose a scheme that uses them");
    }
    if (all->unordered >= 2 && layout->count >= 3 && order_may_round(layout, *all)) {
        return smr_warn(&layout->warnings, error,
                        "a map has no order, so its nodes were sorted by name, and in another "
                        "order these weights may add up and round differently; give a list, or "
                        "whole weights");
    }
    return SAMERING_OK;
}

samering_status smr_allot(smr_layout *layout, const char *unit, size_t most, uint32_t *counts,
                          size_t *total, samering_error *error)
{
    totals all = add_up(layout);
    SMR_TRY(check_weights(layout, &all, error));
    *total = 0;
    for (size_t rank = 0; rank < layout->count; rank++) {
        const smr_member *member = layout->ranked[rank];
        double count = member->weight > 0 ? rounded(&all, member) : 0;
        if (!((double)*total + count * layout->rule.points_per_hash <= (double)most)) {
            return smr_invalid(error,
                               "node %s: a ring holds at most 2^%u (%lu) %s, and this one would "
                               "need more; lower the weights%s",
                               smr_quote(member->name).text, smr_log2(most), (unsigned long)most,
                               unit, layout->rule.vnodes > 1 ? " or vnodes" : "");
        }
        counts[smr_index_of(layout, member)] = (uint32_t)count;
        *total += (size_t)count * layout->rule.points_per_hash;
    }
    for (size_t i = 0; i < layout->count; i++) {
        smr_member *member = &layout->members[i];
        if (counts[i] == 0 && member->weight > 0) {
            member->live = false;
            SMR_TRY(smr_warn(&layout->warnings, error,
                             "node %s: weight %s is too small, so it gets no %s and no keys; "
                             "raise it",
                             smr_quote(member->name).text, smr_number(member->weight).text, unit));
        }
    }
    return SAMERING_OK;
}
