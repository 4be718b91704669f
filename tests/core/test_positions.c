/* owner, token, tokens, points, ranges, buckets and shares, against get and the reference. */
#include "support/reference.h"

static samering_span first_live(const fleet *model, span_list walk)
{
    for (size_t i = 0; i < walk.count; i++) {
        if (!model->nodes[walk.at[i].node].down) {
            return walk.at[i];
        }
    }
    return (samering_span){.node = SAMERING_NONE};
}

/* On a point, next to one, at either end, or anywhere. */
static uint64_t telling_position(dice *chance, const samering *ring, span_list points)
{
    uint64_t position = roll_bits(chance);
    if (one_in(chance, 8)) {
        position = one_in(chance, 2) ? 0 : UINT64_MAX;
    } else if (points.count && !one_in(chance, 4)) {
        size_t ends[] = {0, points.count - 1};
        size_t index = one_in(chance, 4) ? ends[roll(chance, 2)] : roll(chance, points.count);
        position = points.at[index].first + roll(chance, 3) - 1;
    }
    return position & last_position(ring);
}

static void check_search(dice *chance, fleet *model)
{
    if (model->rule->search > PROBES) {
        return;
    }
    const samering *ring = build_fleet(model);
    span_list points = reference_points(model->nodes, model->count, &model->options);
    for (int round = 0; round < 24; round++) {
        uint64_t position = telling_position(chance, ring, points);
        span_list wanted = reference_walk(model->rule, points, position);
        check_equal(owner_of(ring, position), first_live(model, wanted).node);
        if (round % 4) {
            continue;
        }
        span_list ahead = tokens_of(ring, position, false);
        span_list back = tokens_of(ring, position, true);
        check_equal(ahead.count, wanted.count);
        check_equal(back.count, wanted.count);
        for (size_t i = 0; i < wanted.count; i++) {
            samering_span mirrored = back.at[(wanted.count - i) % wanted.count];
            check(ahead.at[i].first == wanted.at[i].first && ahead.at[i].last == wanted.at[i].last);
            check_equal(ahead.at[i].node, wanted.at[i].node);
            check(mirrored.first == wanted.at[i].first && mirrored.node == wanted.at[i].node);
        }
    }
    for (int32_t node = 0; node < size_of(ring); node++) {
        span_list own = points_of(ring, node);
        size_t seen = 0;
        for (size_t i = 0; i < points.count; i++) {
            if (points.at[i].node == node) {
                check(seen < own.count && own.at[seen++].first == points.at[i].first);
            }
        }
        check_equal(own.count, seen);
    }
}

TEST(owner_tokens_and_points_follow_the_search_rule)
{
    for_random_fleets(8, WITH_MARKS | WITH_TIES, check_search);
}

static void check_token(dice *chance, fleet *model)
{
    if (model->rule->search > PROBES) {
        return;
    }
    const samering *ring = build_fleet(model);
    for (int round = 0; round < 12; round++) {
        samering_text key = sample_keys()[roll(chance, SAMPLE_SIZE)];
        uint64_t winner = 0;
        int32_t node = samering_token(ring, key, &winner, &problem);
        check_equal(node, get(ring, key));
        if (node == SAMERING_NONE) {
            continue;
        }
        if (is_ring(model->rule)) {
            check_equal(owner_of(ring, position_of(ring, key)), node);
            check_equal(winner,
                        first_live(model, tokens_of(ring, position_of(ring, key), false)).first);
        } else {
            check_equal(winner, points_of(ring, node).at[0].first);
        }
    }
}

TEST(token_is_the_point_that_wins_the_key)
{
    for_random_fleets(6, WITH_MARKS | WITH_TIES, check_token);
}

static int by_first(const void *left, const void *right)
{
    uint64_t a = ((const samering_span *)left)->first;
    uint64_t b = ((const samering_span *)right)->first;
    return (a > b) - (a < b);
}

static void check_ranges(dice *chance, fleet *model)
{
    if (model->rule->search == SCORES) {
        return;
    }
    const samering *ring = build_fleet(model);
    bool sampled = model->rule->search == PROBES || model->options.hash_function;
    const double *shares = sampled ? NULL : shares_of(ring);
    size_t room = model->options.slots ? model->options.slots : tokens_of(ring, 0, false).count + 1;
    span_list all = {scratch(room, sizeof *all.at), 0};
    for (int32_t node = 0; node < size_of(ring); node++) {
        span_list arcs = ranges_of(ring, node);
        double length = 0;
        for (size_t i = 0; i < arcs.count; i++) {
            samering_span arc = arcs.at[i];
            check(arc.first <= arc.last && (i == 0 || arcs.at[i - 1].last < arc.first));
            check_equal(arc.node, node);
            check_equal(owner_of(ring, arc.first), node);
            check_equal(owner_of(ring, arc.last), node);
            uint64_t inside = roll_bits(chance) % ((arc.last - arc.first) / 2 + 1);
            check_equal(owner_of(ring, arc.first + inside), node);
            length += (double)(arc.last - arc.first) + 1;
            check(all.count < room);
            all.at[all.count++] = arc;
        }
        if (shares && !(model->rule->traits & BUCKETED)) {
            check_near(shares[node], length / ((double)last_position(ring) + 1), 1e-12);
        }
    }
    check_equal(all.count == 0, owner_of(ring, 0) == SAMERING_NONE);
    qsort(all.at, all.count, sizeof *all.at, by_first);
    for (size_t i = 0; i < all.count; i++) {
        check_equal(all.at[i].first, i ? all.at[i - 1].last + 1 : 0);
        check(i + 1 < all.count || all.at[i].last == last_position(ring));
    }
}

TEST(ranges_tile_the_ring_and_add_up_to_the_shares)
{
    for_random_fleets(16, WITH_MARKS | WITH_TIES, check_ranges);
}

/* floor(index / count of the ring), by long division. */
static uint64_t evenly_spaced(const samering *ring, uint64_t index, uint64_t count)
{
    uint64_t high = (index << 32) / count;
    uint64_t low = ((index << 32) % count << 32) / count;
    return samering_position_bits(ring) == 32 ? high : high << 32 | low;
}

static void check_buckets(dice *chance, fleet *model)
{
    if (model->rule->search == SCORES) {
        return;
    }
    const samering *ring = build_fleet(model);
    size_t counts[] = {1, 3, 1024, 1 + roll(chance, 2000)};
    for (size_t i = 0; i < COUNT(counts); i++) {
        int32_t *owners = scratch(counts[i], sizeof *owners);
        check_ok(samering_buckets(ring, counts[i], owners, &problem));
        for (size_t at = 0; at < counts[i]; at++) {
            check_equal(owners[at], owner_of(ring, evenly_spaced(ring, at, counts[i])));
        }
    }
}

TEST(buckets_are_the_owners_of_evenly_spaced_positions)
{
    for_random_fleets(4, WITH_MARKS | WITH_TIES, check_buckets);
}

static void check_shares(dice *chance, fleet *model)
{
    (void)chance;
    const samering *ring = build_fleet(model);
    const double *shares = shares_of(ring);
    bool bucketed = model->rule->traits & BUCKETED;
    size_t count = bucketed ? 1024 : SAMPLE_SIZE;
    int32_t *owners = get_many(ring, sample_keys(), count);
    if (bucketed) {
        check_ok(samering_buckets(ring, count, owners, &problem));
    }
    double total = 0;
    for (int32_t node = 0; node < size_of(ring); node++) {
        double keys = 0;
        for (size_t i = 0; i < count; i++) {
            keys += owners[i] == node;
        }
        check_near(shares[node], keys / (double)count, bucketed ? 0 : 0.02);
        check(!model->nodes[node].down || shares[node] == 0);
        total += shares[node];
    }
    check_near(total, owners[0] != SAMERING_NONE, 1e-9);
}

TEST(shares_are_the_fractions_of_keys_that_get_gives)
{
    for_random_fleets(4, WITH_MARKS, check_shares);
}

TEST(balanced_has_a_position_for_each_key_and_exact_shares)
{
    const samering *ring = plain_ring(scheme_named("balanced"), 7);
    ring = marked_down(ring, name_of(ring, 2));
    for (size_t i = 0; i < 500; i++) {
        samering_text key = sample_keys()[i];
        check_equal(owner_of(ring, position_of(ring, key)), get(ring, key));
    }
    int32_t slots[4096];
    double counted[7] = {0};
    check_ok(samering_buckets(ring, COUNT(slots), slots, &problem));
    for (size_t i = 0; i < COUNT(slots); i++) {
        counted[slots[i]] += 1.0 / 4096;
    }
    for (size_t i = 0; i < COUNT(counted); i++) {
        check_near(shares_of(ring)[i], counted[i], 0);
    }
}

TEST(positions_are_as_wide_as_the_scheme_says)
{
    EACH_SCHEME(rule) {
        unsigned bits = (rule->traits & WIDE) || rule->search == SLOTS ? 64 : 32;
        check_equal(samering_position_bits(plain_ring(rule, 1)), rule->search == SCORES ? 0 : bits);
    }
}

int main(void)
{
    const struct CMUnitTest positions[] = {
        CASE(owner_tokens_and_points_follow_the_search_rule),
        CASE(token_is_the_point_that_wins_the_key),
        CASE(ranges_tile_the_ring_and_add_up_to_the_shares),
        CASE(buckets_are_the_owners_of_evenly_spaced_positions),
        CASE(shares_are_the_fractions_of_keys_that_get_gives),
        CASE(balanced_has_a_position_for_each_key_and_exact_shares),
        CASE(positions_are_as_wide_as_the_scheme_says),
    };
    return cmocka_run_group_tests(positions, NULL, NULL);
}
