/* Replicas, marks and zones. */
#include "support/fleet.h"

static void check_inheritance(dice *chance, fleet *model)
{
    const samering *whole = build_fleet(model);
    for (int round = 0; round < 4; round++) {
        samering_text key = sample_keys()[roll(chance, SAMPLE_SIZE)];
        node_list order = replicas_of(whole, key, model->count + 3, false);
        const samering *ring = whole;
        for (size_t i = 0; i < order.count; i++) {
            check(!samering_node_at(ring, order.at[i])->down);
            check_equal(get(ring, key), order.at[i]);
            node_list fewer = replicas_of(whole, key, i, false);
            check_equal(fewer.count, i);
            check(memcmp(fewer.at, order.at, i * sizeof *order.at) == 0);
            ring = marked_down(ring, name_of(ring, order.at[i]));
        }
        check_equal(get(ring, key), SAMERING_NONE);
    }
}

TEST(replicas_are_the_order_in_which_nodes_inherit_a_key)
{
    for_random_fleets(10, WITH_MARKS | WITH_TIES, check_inheritance);
}

static void check_walk_order(dice *chance, fleet *model)
{
    if (!is_ring(model->rule)) {
        return;
    }
    const samering *ring = build_fleet(model);
    samering_text key = sample_keys()[roll(chance, SAMPLE_SIZE)];
    span_list walk = tokens_of(ring, position_of(ring, key), false);
    node_list order = replicas_of(ring, key, model->count, false);
    bool seen[FLEET_ROOM] = {false};
    size_t found = 0;
    for (size_t i = 0; i < walk.count; i++) {
        int32_t node = walk.at[i].node;
        if (!seen[node] && !model->nodes[node].down) {
            check(found < order.count && order.at[found++] == node);
        }
        seen[node] = true;
    }
    check_equal(order.count, found);
}

TEST(replicas_walk_in_the_direction_of_the_search)
{
    for_random_fleets(10, WITH_MARKS | WITH_TIES, check_walk_order);
}

static void check_marks(dice *chance, fleet *model)
{
    if (!model->count) {
        return;
    }
    int32_t node = (int32_t)roll(chance, model->count);
    model->nodes[node].down = false;
    samering_text name = model->nodes[node].name;
    const samering *ring = build_fleet(model);
    const samering *without = marked_down(ring, name);
    const samering_text *keys = sample_keys();
    const int32_t *owners = get_many(without, keys, 200);
    for (size_t i = 0; i < 200; i++) {
        node_list order = replicas_of(ring, keys[i], 2, false);
        size_t heir = order.count && order.at[0] == node;
        check_equal(owners[i], heir < order.count ? order.at[heir] : SAMERING_NONE);
    }
    check_same_ring(marked_down(without, name), without);
    check_same_ring(marked_up(without, name), ring);
    check_same_ring(marked_up(ring, name), ring);
}

TEST(marking_down_moves_only_that_nodes_keys_and_marking_up_restores_them)
{
    for_random_fleets(8, WITH_MARKS | WITH_TIES, check_marks);
}

static void check_nobody_answers(const scheme *rule, const samering *ring)
{
    samering_text key = TEXT("key");
    check_equal(get(ring, key), SAMERING_NONE);
    check_equal(get_many(ring, sample_keys(), 100)[99], SAMERING_NONE);
    check_equal(replicas_of(ring, key, 5, false).count, 0);
    check_equal(replicas_of(ring, key, 5, true).count, 0);
    check(samering_size(ring) == 0 || shares_of(ring)[0] == 0);
    if (rule->search != SCORES) {
        check_equal(owner_of(ring, position_of(ring, key)), SAMERING_NONE);
    }
    if (rule->search <= PROBES) {
        check_equal(samering_token(ring, key, &(uint64_t){0}, &problem), SAMERING_NONE);
    }
}

TEST(with_no_live_node_every_call_gives_none)
{
    EACH_SCHEME(rule) {
        check_nobody_answers(rule, plain_ring(rule, 0));
        const samering *ring = plain_ring(rule, 3);
        for (int32_t node = 0; node < 3; node++) {
            ring = marked_down(ring, name_of(ring, node));
        }
        check_nobody_answers(rule, ring);
        if (rule->zero == ZERO_IDLES) {
            samering_options options = options_for(rule);
            ring = build(NODES({.name = TEXT("idle"), .given = SAMERING_WEIGHT}), &options);
            check_nobody_answers(rule, ring);
            check_near(samering_percent(ring, 0), 0, 0);
            check_nobody_answers(rule, added(ring, NODES({.name = TEXT("b"), .down = true})));
        }
    }
}

static bool zone_is_new(const samering *ring, node_list order, size_t index)
{
    samering_text zone = samering_node_at(ring, order.at[index])->zone;
    for (size_t i = 0; i < index && zone.size; i++) {
        if (same_text(samering_node_at(ring, order.at[i])->zone, zone)) {
            return false;
        }
    }
    return true;
}

static void check_zone_order(const samering *ring, samering_text key, size_t count)
{
    node_list plain = replicas_of(ring, key, samering_size(ring), false);
    node_list spread = replicas_of(ring, key, count, true);
    check_equal(spread.count, count < plain.count ? count : plain.count);
    size_t placed = 0;
    for (int repeats = 0; repeats < 2; repeats++) {
        for (size_t i = 0; i < plain.count && placed < spread.count; i++) {
            if (zone_is_new(ring, plain, i) != repeats) {
                check_equal(spread.at[placed++], plain.at[i]);
            }
        }
    }
}

static void check_zones(dice *chance, fleet *model)
{
    const samering *ring = build_fleet(model);
    for (size_t count = 0; count <= model->count + 1; count++) {
        check_zone_order(ring, sample_keys()[roll(chance, SAMPLE_SIZE)], count);
    }
}

TEST(distinct_zones_uses_every_zone_before_any_repeats)
{
    for_random_fleets(12, WITH_MARKS | WITH_TIES, check_zones);
}

TEST(replicas_and_zones_hold_with_hundreds_of_nodes)
{
    enum { MANY = 300 };
    EACH_SCHEME(rule) {
        samering_node *nodes = plain_nodes(MANY);
        for (size_t i = 0; i < MANY; i++) {
            /* Named like a node that has no zone, which must not join it. */
            nodes[i].zone = i % 50 ? nodes[i % 3 * 50].name : (samering_text){0};
            nodes[i].down = i % 7 == 0;
        }
        samering_options options = options_for(rule);
        options.vnodes = rule->options & SAMERING_VNODES ? 8 : 0;
        const samering *ring = build(nodes, MANY, &options);
        node_list order = replicas_of(ring, TEXT("key"), MANY, false);
        check_equal(order.count, MANY - 43);
        for (size_t i = 0; i < order.count; i++) {
            check(!nodes[order.at[i]].down);
            nodes[order.at[i]].down = true;
        }
        static const size_t counts[] = {2, 8, 9, 70, MANY};
        for (size_t i = 0; i < COUNT(counts); i++) {
            check_zone_order(ring, sample_keys()[i], counts[i]);
        }
        drop_all();
    }
}

int main(void)
{
    const struct CMUnitTest failover[] = {
        CASE(replicas_are_the_order_in_which_nodes_inherit_a_key),
        CASE(replicas_walk_in_the_direction_of_the_search),
        CASE(marking_down_moves_only_that_nodes_keys_and_marking_up_restores_them),
        CASE(with_no_live_node_every_call_gives_none),
        CASE(distinct_zones_uses_every_zone_before_any_repeats),
        CASE(replicas_and_zones_hold_with_hundreds_of_nodes),
    };
    return cmocka_run_group_tests(failover, NULL, NULL);
}
