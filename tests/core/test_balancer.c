/* Bounded loads. */
#include <math.h>

#include "support/fleet.h"

static void release_balancer(void *balancer)
{
    samering_balancer_free(balancer);
}

static samering_balancer *balancer_for(const samering *ring, double factor)
{
    samering_balancer *balancer = NULL;
    check_ok(samering_balancer_new(ring, factor, &balancer, &problem));
    return hold(balancer, release_balancer);
}

/* Weights and factors are quarters, so these products are exact. A whole load is below
 * ceil(x) just when it is below x. */
static int32_t first_below_bound(const samering *ring, node_list order, const double *loads,
                                 double factor)
{
    double live_weight = 0;
    double in_flight = 0;
    for (size_t i = 0; i < order.count; i++) {
        live_weight += samering_weight(ring, order.at[i]);
        in_flight += loads[order.at[i]];
    }
    for (size_t i = 0; i < order.count; i++) {
        int32_t node = order.at[i];
        if (loads[node] * live_weight < factor * samering_weight(ring, node) * (in_flight + 1)) {
            return node;
        }
    }
    check_equal(order.count, 0);
    return SAMERING_NONE;
}

static void check_stream(dice *chance, fleet *model)
{
    const samering *ring = build_fleet(model);
    double factor = 1 + roll(chance, 5) / 4.0;
    samering_balancer *balancer = balancer_for(ring, factor);
    node_list orders[6];
    for (size_t i = 0; i < COUNT(orders); i++) {
        orders[i] = replicas_of(ring, sample_keys()[i], model->count, false);
    }
    double loads[FLEET_ROOM] = {0};
    for (int step = 0; step < 300; step++) {
        size_t key = one_in(chance, 4) ? roll(chance, COUNT(orders)) : 0;
        int32_t node = samering_acquire(balancer, ring, sample_keys()[key], &problem);
        check_equal(node, first_below_bound(ring, orders[key], loads, factor));
        if (node == SAMERING_NONE) {
            return;
        }
        loads[node]++;
        node = (int32_t)roll(chance, model->count);
        if (loads[node] > 0 && one_in(chance, 2)) {
            check_ok(samering_release(balancer, name_of(ring, node), &problem));
            loads[node]--;
        }
        check_near((double)samering_in_flight(balancer, name_of(ring, node)), loads[node], 0);
    }
}

TEST(a_hot_key_goes_to_the_first_replica_below_its_bound)
{
    for_random_fleets(10, WITH_MARKS | WITH_TIES, check_stream);
}

TEST(a_factor_of_one_keeps_equal_nodes_level)
{
    for (size_t count = 1; count <= 50; count++) {
        note("%zu nodes", count);
        const samering *ring = plain_ring(scheme_named("mpchash"), count);
        samering_balancer *balancer = balancer_for(ring, 1);
        for (size_t load = 0; load < 8 * count; load++) {
            int32_t node = samering_acquire(balancer, ring, TEXT("hot"), &problem);
            check_equal(samering_in_flight(balancer, name_of(ring, node)), load / count + 1);
        }
    }
}

TEST(a_factor_that_no_double_holds_makes_no_extra_room)
{
    const samering *ring = plain_ring(scheme_named("ketama"), 5);
    samering_balancer *balancer = balancer_for(ring, 1.1);
    for (size_t load = 1; load <= 500; load++) {
        int32_t node = samering_acquire(balancer, ring, TEXT("hot"), &problem);
        check(samering_in_flight(balancer, name_of(ring, node)) <= (11 * load + 49) / 50);
    }
}

TEST(counts_follow_names_through_changes)
{
    const samering *ring = build(NODES({.name = TEXT("a")}, {.name = TEXT("b")}), NULL);
    samering_balancer *balancer = balancer_for(ring, 1);
    for (int i = 0; i < 10; i++) {
        check(samering_acquire(balancer, ring, TEXT("hot"), &problem) >= 0);
    }
    ring = added(removed(ring, TEXT("a")), NODES({.name = TEXT("c")}));
    check_text(name_of(ring, samering_acquire(balancer, ring, TEXT("hot"), &problem)),
               get(ring, TEXT("hot")) == 0 ? TEXT("b") : TEXT("c"));
    check_equal(samering_in_flight(balancer, TEXT("b")) + samering_in_flight(balancer, TEXT("c")),
                6);

    check_equal(samering_in_flight(balancer, TEXT("a")), 5);
    check_ok(samering_release(balancer, TEXT("a"), &problem));
    ring = added(ring, NODES({.name = TEXT("a"), .down = true}));
    check(samering_acquire(balancer, ring, TEXT("hot"), &problem) < 2);
    for (int i = 0; i < 4; i++) {
        check_ok(samering_release(balancer, TEXT("a"), &problem));
    }
    check_refused(samering_release(balancer, TEXT("a"), &problem), "\"a\"");
}

static void check_counts_last(dice *chance, fleet *model)
{
    const samering *ring = build_fleet(model);
    samering_balancer *balancer = balancer_for(ring, 1.25);
    samering_text held[40];
    size_t count = 0;
    for (size_t step = 0; step < COUNT(held); step++) {
        ring = step % 4 ? ring : random_change(chance, model, ring);
        int32_t node = samering_acquire(balancer, ring, sample_keys()[step % 3], &problem);
        check_equal(node == SAMERING_NONE, get(ring, TEXT("any")) == SAMERING_NONE);
        if (node != SAMERING_NONE) {
            check(!model->nodes[node].down);
            held[count++] = name_of(ring, node);
        }
    }
    while (count > 0) {
        samering_text name = held[count - 1];
        size_t same = 0;
        for (size_t i = 0; i < count; i++) {
            same += same_text(held[i], name);
        }
        check_equal(samering_in_flight(balancer, name), same);
        check_ok(samering_release(balancer, name, &problem));
        count--;
    }
}

TEST(every_load_can_be_given_back_after_any_history)
{
    for_random_fleets(4, WITH_MARKS, check_counts_last);
}

TEST(a_bad_factor_or_release_is_refused)
{
    const samering *ring = build(NODES({.name = TEXT("a")}), NULL);
    samering_balancer *balancer = NULL;
    check_refused(samering_balancer_new(ring, 0.5, &balancer, &problem), "factor", "0.5");
    check_refused(samering_balancer_new(ring, -2, &balancer, &problem), "factor", "-2");
    check_refused(samering_balancer_new(ring, NAN, &balancer, &problem), "factor");
    check(balancer == NULL);
    samering_balancer_free(NULL);

    balancer = balancer_for(ring, 1e300);
    check_refused(samering_release(balancer, TEXT("a"), &problem), "\"a\"");
    check_refused(samering_release(balancer, TEXT("stranger"), &problem), "\"stranger\"");
    check_equal(samering_in_flight(balancer, TEXT("stranger")), 0);
    check_equal(samering_acquire(balancer, ring, TEXT("key"), &problem), 0);
}

int main(void)
{
    const struct CMUnitTest balancer[] = {
        CASE(a_hot_key_goes_to_the_first_replica_below_its_bound),
        CASE(a_factor_of_one_keeps_equal_nodes_level),
        CASE(a_factor_that_no_double_holds_makes_no_extra_room),
        CASE(counts_follow_names_through_changes),
        CASE(every_load_can_be_given_back_after_any_history),
        CASE(a_bad_factor_or_release_is_refused),
    };
    return cmocka_run_group_tests(balancer, NULL, NULL);
}
