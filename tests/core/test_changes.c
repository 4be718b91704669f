/* add, remove, replace, clear and swap. */
#include "support/fleet.h"

static void check_history(dice *chance, fleet *model)
{
    const fleet start = *model;
    const samering *first = build_fleet(model);
    const samering *ring = first;
    for (int step = 0; step < 14; step++) {
        ring = random_change(chance, model, ring);
        const samering *fresh = build_fleet(model);
        check_same_ring(ring, fresh);
        check_equal(warning_count(ring), warning_count(fresh));
    }
    check_same_ring(first, build_fleet(&start));
}

TEST(any_history_equals_a_fresh_build)
{
    for_random_fleets(12, WITH_MARKS | WITH_TIES, check_history);
}

TEST(a_shared_point_returns_to_the_node_that_stays)
{
    EACH_SCHEME(rule) {
        for (size_t first = 0; first < 2 && rule->clashing[0]; first++) {
            samering_options options = options_for(rule);
            samering_node pair[] = {{.name = text(rule->clashing[first])},
                                    {.name = text(rule->clashing[!first])}};
            const samering *both = build(pair, 2, &options);
            check_same_ring(added(build(pair, 1, &options), pair + 1, 1), both);
            check_same_ring(removed(both, pair[0].name), build(pair + 1, 1, &options));
            check_same_ring(removed(both, pair[1].name), build(pair, 1, &options));
        }
    }
}

/* Rounding takes a digest from every node at some sizes, and gives it back at the next. */
TEST(a_ring_grown_and_shrunk_node_by_node_equals_a_fresh_build)
{
    static const size_t checked[] = {6, 7, 8, 24, 25, 26};
    EACH_SCHEME(rule) {
        const samering_node *nodes = plain_nodes(27);
        const samering *ring = plain_ring(rule, 0);
        for (size_t step = 0; step < 54; step++) {
            ring = step < 27 ? added(ring, &nodes[step], 1) : removed(ring, nodes[53 - step].name);
            for (size_t i = 0; i < COUNT(checked); i++) {
                if (samering_size(ring) == checked[i]) {
                    check_same_ring(ring, plain_ring(rule, checked[i]));
                }
            }
        }
        drop_all();
    }
}

static size_t calls;

static samering_status counted_hash(void *context, samering_text input, samering_hash *result,
                                    samering_error *error)
{
    calls++;
    return coarse_hash(context, input, result, error);
}

static size_t new_calls(void)
{
    size_t count = calls;
    calls = 0;
    return count;
}

static const samering *counted_ring(const char *scheme_name, size_t count, uint32_t vnodes)
{
    note("%s", scheme_name);
    calls = 0;
    return build(plain_nodes(count), count,
                 OPTIONS(.scheme = text(scheme_name), .vnodes = vnodes,
                         .hash_function = counted_hash,
                         .hash_context = (void *)scheme_named(scheme_name)));
}

TEST(changes_hash_only_the_points_that_are_new)
{
    static const char *const names[] = {"go-consistenthash", "uhashring", "node-hashring"};
    for (size_t i = 0; i < COUNT(names); i++) {
        const samering *ring = counted_ring(names[i], 3, 40);
        check_equal(new_calls(), 120);
        ring = added(ring, NODES({.name = TEXT("new")}));
        check_equal(new_calls(), 40);
        ring = added(ring, NODES({.name = TEXT("new"), .zone = TEXT("east")}));
        ring = marked_up(marked_down(ring, TEXT("new")), TEXT("new"));
        ring = removed(ring, TEXT("cache-0:11211"));
        (void)swapped(ring, TEXT("new"), TEXT("newer"));
        check_equal(new_calls(), 0);
        ring = added(ring, NODES({.name = TEXT("new"), .vnodes = 45}));
        check_equal(new_calls(), 5);
        (void)added(ring, NODES({.name = TEXT("new"), .vnodes = 42}));
        check(new_calls() <= 3);
    }
}

TEST(a_change_in_rounding_hashes_one_digest_a_node)
{
    const samering *ring = counted_ring("node-hashring", 7, 40);
    check_equal(new_calls(), 273);
    (void)added(ring, NODES({.name = TEXT("eighth")}));
    check_equal(new_calls(), 47);
}

TEST(adding_a_present_name_changes_only_the_fields_given)
{
    const samering *ring = build(
        NODES({.name = TEXT("a"), .weight = 3, .label = TEXT("l"), .zone = TEXT("z"), .down = true},
              {.name = TEXT("b")}),
        NULL);
    check_same_ring(added(ring, NODES({.name = TEXT("a")})), ring);
    ring = added(ring, NODES({.name = TEXT("c")}, {.name = TEXT("a"), .weight = 5}));
    check_same_ring(ring, parse(TEXT("a 5 label=l zone=z down\nb\nc\n")));
    ring = added(ring, NODES({.name = TEXT("a"), .given = SAMERING_DOWN}));
    check(!samering_node_at(ring, 0)->down);
}

TEST(empty_changes_change_nothing)
{
    EACH_SCHEME(rule) {
        const samering *ring = plain_ring(rule, 3);
        check_same_ring(removed(ring, TEXT("absent")), ring);
        check_same_ring(added(ring, NULL, 0), ring);
    }
}

TEST(a_ring_outlives_the_one_it_came_from_and_its_inputs)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        samering *base = NULL;
        samering *changed[3] = {NULL};
        options.hash_tag = join(TEXT("{"), TEXT("}"));
        check_ok(samering_new(plain_nodes(3), 3, &options, &base, &problem));
        check_ok(samering_add(base, plain_nodes(4) + 3, 1, &changed[0], &problem));
        check_ok(samering_mark_up(base, name_of(base, 0), &changed[1], &problem));
        changed[2] = samering_copy(base);
        samering_free(base);
        drop_all();
        options.hash_tag = TEXT("{}");
        for (size_t i = 0; i < COUNT(changed); i++) {
            size_t count = i == 0 ? 4 : 3;
            check_same_ring(hold_ring(changed[i]), build(plain_nodes(count), count, &options));
            drop_all();
        }
    }
    samering_free(NULL);
}

static void check_no_key_moves(const samering *ring, const samering *renamed)
{
    const int32_t *before = get_many(ring, sample_keys(), 500);
    check(memcmp(get_many(renamed, sample_keys(), 500), before, 500 * sizeof *before) == 0);
}

static void check_swaps(dice *chance, fleet *model)
{
    const samering *first = build_fleet(model);
    const samering *ring = first;
    for (int step = 0; step < 4 && model->count; step++) {
        int32_t node = (int32_t)roll(chance, model->count);
        samering_text name = format("%s-%d:11211", one_in(chance, 2) ? "a" : "zzzzzzzzzzzz", step);
        ring = swapped(ring, name_of(ring, node), name);
        check_text(name_of(ring, node), name);
        check_equal(samering_find(ring, name, NULL), node);
        check_no_key_moves(first, ring);
    }
}

TEST(swap_renames_and_moves_no_key)
{
    for_random_fleets(10, WITH_MARKS | WITH_TIES, check_swaps);
}

TEST(swap_moves_no_key_when_the_hashed_text_still_ends_in_the_port)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        options.default_port = rule->options & SAMERING_DEFAULT_PORT ? 11211 : 0;
        const samering *ring = build(NODES({.name = TEXT("a:11211:11211")},
                                           {.name = TEXT("b:11211")}, {.name = TEXT(":11211")}),
                                     &options);
        const samering *renamed = swapped(ring, name_of(ring, 0), TEXT("c"));
        renamed = swapped(swapped(renamed, TEXT("c"), TEXT("d")), TEXT("b:11211"), TEXT("e"));
        check_no_key_moves(ring, renamed);
        check_no_key_moves(ring, parse(dump_of(renamed)));

        /* twemproxy hashes nothing for this name, and would hash all of any label. */
        if (is_named(rule, "twemproxy")) {
            samering *changed = NULL;
            check_refused(samering_swap(ring, TEXT(":11211"), TEXT("f"), &changed, &problem),
                          "empty");
        } else {
            check_no_key_moves(ring, swapped(ring, TEXT(":11211"), TEXT("f")));
        }
    }
}

TEST(a_swap_lasts_through_changes_except_in_node_hashring)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        const samering *ring = build(NODES({.name = TEXT("old")}, {.name = TEXT("b")}), &options);
        ring = swapped(ring, TEXT("old"), TEXT("new"));
        ring = marked_up(marked_down(ring, TEXT("b")), TEXT("b"));
        check_text(samering_node_at(ring, 0)->label, TEXT("old"));
        samering_node nodes[] = {{.name = TEXT("new")}, {.name = TEXT("b")}, {.name = TEXT("c")}};
        if (!is_named(rule, "node-hashring")) {
            nodes[0].label = TEXT("old");
        }
        check_same_ring(added(ring, nodes + 2, 1), build(nodes, 3, &options));
        check_same_ring(removed(ring, TEXT("b")), build(nodes, 1, &options));
    }
}

int main(void)
{
    const struct CMUnitTest changes[] = {
        CASE(any_history_equals_a_fresh_build),
        CASE(a_shared_point_returns_to_the_node_that_stays),
        CASE(a_ring_grown_and_shrunk_node_by_node_equals_a_fresh_build),
        CASE(changes_hash_only_the_points_that_are_new),
        CASE(a_change_in_rounding_hashes_one_digest_a_node),
        CASE(adding_a_present_name_changes_only_the_fields_given),
        CASE(empty_changes_change_nothing),
        CASE(a_ring_outlives_the_one_it_came_from_and_its_inputs),
        CASE(swap_renames_and_moves_no_key),
        CASE(swap_moves_no_key_when_the_hashed_text_still_ends_in_the_port),
        CASE(a_swap_lasts_through_changes_except_in_node_hashring),
    };
    return cmocka_run_group_tests(changes, NULL, NULL);
}
