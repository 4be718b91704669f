#include "place/measure.h"

#include "place/walk.h"

enum { MOST_HASHES_TO_TRY = 1 << 22 };

static bool arcs_decide(const smr_layout *layout)
{
    return layout->rule.placement->arc && !layout->rule.placement->position;
}

/* After how many of the hash's values both layouts' owners repeat, or the values end. */
static uint64_t shared_period(const smr_layout *a, const smr_layout *b)
{
    uint64_t places = a->hasher.space.places;
    if (!a->period || !b->period) {
        return places;
    }
    uint64_t divisor = a->period;
    for (uint64_t rest = b->period, next; rest; divisor = rest, rest = next) {
        next = divisor % rest;
    }
    uint64_t period = a->period / divisor * b->period;
    return period < places ? period : places;
}

bool smr_can_measure(const smr_layout *a, const smr_layout *b)
{
    return (arcs_decide(a) && arcs_decide(b)) ||
           (a->rule.placement->owners && b->rule.placement->owners &&
            shared_period(a, b) <= MOST_HASHES_TO_TRY);
}

/* Each of these tallies the next stretch of the hash's values, and gives where that ends, or
 * `END` if the tally has had enough. */
#define END UINT64_MAX

static uint64_t measure_arcs(const smr_layout *a, const smr_layout *b, uint64_t done,
                             smr_tally *tally, void *context)
{
    smr_space space = a->hasher.space;
    uint64_t last_a = 0;
    uint64_t last_b = 0;
    int32_t from = SAMERING_NONE;
    int32_t to = SAMERING_NONE;
    for (size_t i = 0; i < 1 << 16 && done < space.places; i++) {
        uint64_t position = done * space.stride;
        if (i == 0 || position > last_a) {
            from = a->rule.placement->arc(a, position, &last_a);
        }
        if (a == b) {
            to = from;
            last_b = last_a;
        } else if (i == 0 || position > last_b) {
            to = b->rule.placement->arc(b, position, &last_b);
        }
        uint64_t last = (last_a < last_b ? last_a : last_b) / space.stride;
        uint64_t end = last < space.places ? last + 1 : space.places;
        if (!tally(context, from, to, (double)(end - done) / (double)space.places)) {
            return END;
        }
        done = end;
    }
    return done < space.places ? done : END;
}

static uint64_t measure_values(const smr_layout *a, const smr_layout *b, uint64_t done,
                               smr_tally *tally, void *context)
{
    smr_space space = a->hasher.space;
    uint64_t period = shared_period(a, b);
    size_t count = smr_min((size_t)(period - done), SMR_BATCH);
    uint64_t hashes[SMR_BATCH];
    int32_t from[SMR_BATCH];
    int32_t to[SMR_BATCH];
    for (size_t i = 0; i < SMR_BATCH; i++) {
        /* A 64-bit hash's stride is only for measuring arcs: it has every remainder. */
        hashes[i] = (done + i) * (space.bits == 64 ? 1 : space.stride);
    }
    a->rule.placement->owners(a, hashes, count, from);
    b->rule.placement->owners(b, hashes, count, to);
    for (size_t i = 0; i < count; i++) {
        uint64_t repeats = (space.places - 1 - done - i) / period + 1;
        if (!tally(context, from[i], to[i], (double)repeats / (double)space.places)) {
            return END;
        }
    }
    return done + count < period ? done + count : END;
}

samering_status smr_measure(const smr_layout *a, const smr_layout *b, smr_tally *tally,
                            void *context, smr_interrupt *interrupt, samering_error *error)
{
    bool by_arcs = arcs_decide(a) && arcs_decide(b);
    for (uint64_t done = 0; done != END;) {
        SMR_TRY(smr_allow_interrupt(interrupt, error));
        done = (by_arcs ? measure_arcs : measure_values)(a, b, done, tally, context);
    }
    return SAMERING_OK;
}

typedef struct roll_call {
    smr_member_set fed;
    size_t missing;
} roll_call;

static bool call_member(void *context, int32_t member, int32_t same, double fraction)
{
    (void)same;
    (void)fraction;
    roll_call *roll = context;
    roll->missing -= member != SAMERING_NONE && smr_insert(&roll->fed, (size_t)member);
    return roll->missing > 0;
}

samering_status smr_warn_of_starved(smr_layout *layout, samering_error *error)
{
    if (layout->live_count == 0 || !smr_can_measure(layout, layout)) {
        return SAMERING_OK;
    }
    roll_call roll;
    roll.missing = layout->live_count;
    smr_empty_set(&roll.fed, layout);
    SMR_TRY(smr_measure(layout, layout, call_member, &roll, NULL, error));
    const char *why = layout->rule.placement->starved;
    why = why ? why
              : "no value of the key hash falls to it; give it more weight or another label, or "
                "use fewer nodes or a wider hash";
    for (size_t i = 0; i < layout->count; i++) {
        if (layout->members[i].live && !smr_holds(&roll.fed, i)) {
            SMR_TRY(smr_warn(&layout->warnings, error, "node %s gets no keys: %s",
                             smr_quote(layout->members[i].name).text, why));
        }
    }
    return SAMERING_OK;
}
