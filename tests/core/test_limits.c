/* Each limit refuses before it allocates, and what is within the limits works. */
#include <sys/resource.h>

#include "support/rings.h"
#include "support/tally.h"

static tally memory;

static samering_status try_new(const samering_node *nodes, size_t count, samering_options options)
{
    samering *ring = NULL;
    memory = (tally){0};
    options.allocator = counted_by(&memory);
    samering_status status = samering_new(nodes, count, &options, &ring, &problem);
    samering_free(ring);
    check_equal(memory.blocks, 0);
    check(status == SAMERING_OK || memory.largest < 1 << 16);
    return status;
}

static samering_status try_weights(const scheme *rule, double first, double second)
{
    return try_new(
        NODES({.name = TEXT("a"), .weight = first}, {.name = TEXT("b"), .weight = second}),
        options_for(rule));
}

TEST(a_weight_may_be_two_to_the_forty_unless_it_multiplies_points)
{
    EACH_SCHEME(rule) {
        if (rule->zero == NO_WEIGHTS) {
            continue;
        }
        check_refused(try_weights(rule, 1, SAMERING_MAX_WEIGHT + 1), "\"b\"", "1099511627777");
        check_refused(try_weights(rule, 1, 1e300), "\"b\"", "weight");
        if (strstr(" nginx resty-chash uhashring set-consistenthash ",
                   format(" %s ", rule->name).data)) {
            /* 160 times the third wraps 32 bits to 0; the last pair is too much only together. */
            check_refused(try_weights(rule, 1, SAMERING_MAX_WEIGHT), "points", "33554432");
            check_refused(try_weights(rule, 1, 4294967297), "points", "33554432");
            check_refused(try_weights(rule, 1, 1 << 30), "points", "33554432");
            check_refused(try_weights(rule, 200000, 200000), "points", "33554432");
        } else {
            samering_node *nodes = plain_nodes(2);
            nodes[0].weight = SAMERING_MAX_WEIGHT;
            nodes[1].weight = SAMERING_MAX_WEIGHT / 4;
            samering_options options = options_for(rule);
            check_near(shares_of(build(nodes, 2, &options))[0], 0.8, 0.1);
        }
    }
}

TEST(tiny_fractions_neither_overflow_nor_divide_by_zero)
{
    EACH_SCHEME(rule) {
        if ((rule->traits & FRACTIONS) && !(rule->traits & BUCKETED)) {
            samering_options options = options_for(rule);
            samering_node *nodes = plain_nodes(2);
            nodes[0].weight = nodes[1].weight = 5e-324;
            if (rule->search == SLOTS) {
                check_refused(try_new(nodes, 2, options), "weight", "1e-100");
                nodes[0].weight = nodes[1].weight = 1e-100;
            }
            check_near(shares_of(build(nodes, 2, &options))[0], 0.5, 0.1);
            nodes[1].weight = SAMERING_MAX_WEIGHT;
            check_near(shares_of(build(nodes, 2, &options))[1], 1, 0);
        }
    }
}

TEST(too_many_points_slots_or_probes_are_refused)
{
    static const uint32_t counts[] = {SAMERING_MAX_POINTS / 2 + 1, 1U << 30, 1U << 31, UINT32_MAX};
    EACH_SCHEME(rule) {
        for (size_t i = 0; i < COUNT(counts); i++) {
            samering_options options = options_for(rule);
            samering_node *nodes = plain_nodes(2);
            if (rule->traits & NODE_VNODES) {
                nodes[0].vnodes = nodes[1].vnodes = counts[i];
                check_refused(try_new(nodes, 2, options), "33554432");
            }
            if (rule->options & SAMERING_VNODES) {
                options.vnodes = counts[i];
                check_refused(try_new(plain_nodes(2), 2, options), "33554432");
            }
        }
    }
    /* 2^24 times 2^40 wraps 64 bits to 0. */
    check_refused(try_new(NODES({.name = TEXT("a"), .weight = SAMERING_MAX_WEIGHT}),
                          *OPTIONS(TEXT("uhashring"), .vnodes = 1 << 24)),
                  "33554432");
    check_refused(try_new(plain_nodes(1), 1, *OPTIONS(TEXT("balanced"), .slots = 1 << 25)), "slots",
                  "16777216");
    check_refused(try_new(plain_nodes(1), 1, *OPTIONS(TEXT("mpchash"), .probes = 1025)), "probes",
                  "1024");
    check_ok(try_new(plain_nodes(1), 1, *OPTIONS(TEXT("mpchash"), .probes = 1024)));
}

TEST(a_name_label_or_zone_may_have_1024_bytes)
{
    samering_text longest = repeat('n', SAMERING_MAX_NAME);
    samering_text longer = repeat('n', SAMERING_MAX_NAME + 1);
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        const samering *ring = build(NODES({.name = longest, .zone = longest}), &options);
        ring = swapped(ring, longest, TEXT("short"));
        check_equal(get(ring, longer), 0);
        check_same_ring(parse(dump_of(ring)), ring);
        check_refused(try_new(NODES({.name = longer}), options), "name", "1024", "1025");
        check_refused(try_new(NODES({TEXT("a"), .label = longer}), options), "label", "1024");
        check_refused(try_new(NODES({TEXT("a"), .zone = longer}), options), "zone", "1024");
        samering *changed = NULL;
        check_refused(samering_swap(ring, TEXT("short"), longer, &changed, &problem), "1024");
    }
}

TEST(a_ring_may_have_65535_nodes)
{
    enum { MOST = SAMERING_MAX_NODES };
    const samering_node *nodes = plain_nodes(MOST + 1);
    check_refused(try_new(nodes, MOST + 1, *OPTIONS(.given = 0)), "65535", "65536");
    check_refused(try_new(nodes, SIZE_MAX / 2 + 2, *OPTIONS(.given = 0)), "65535");

    static const char *const names[] = {"go-consistenthash", "mpchash", "pymemcache", "balanced"};
    for (size_t i = 0; i < COUNT(names); i++) {
        note("%s", names[i]);
        samering_options options = options_for(scheme_named(names[i]));
        const samering *ring = build(nodes, MOST, &options);
        check_equal(samering_find(ring, nodes[MOST - 1].name, NULL), MOST - 1);
        check_equal(replicas_of(ring, TEXT("key"), 3, true).at[0], get(ring, TEXT("key")));
        samering *changed = NULL;
        check_refused(samering_add(ring, nodes + MOST, 1, &changed, &problem), "65535");
        if (i == 0) {
            check_equal(owner_of(ring, points_of(ring, MOST - 1).at[0].first), MOST - 1);
            check_equal(replicas_of(ring, TEXT("key"), MOST, true).count, MOST);
            check_equal(samering_size(added(ring, nodes, 1)), MOST);
            samering_text file = dump_of(ring);
            check_string(fingerprint_of(parse(file)), fingerprint_of(ring));
            check_refused(samering_loads(join(file, TEXT("one-more\n")), NULL, &changed, &problem),
                          "65535");
        }
    }
}

TEST(a_ring_file_may_have_32_mebibytes)
{
    char *file = scratch(SAMERING_MAX_FILE + 1, 1);
    memset(file, ' ', SAMERING_MAX_FILE + 1);
    file[0] = 'a';
    check_equal(samering_size(parse((samering_text){file, SAMERING_MAX_FILE})), 1);

    samering *ring = NULL;
    memory = (tally){0};
    samering_options options = {.allocator = counted_by(&memory)};
    samering_text too_long = {file, SAMERING_MAX_FILE + 1};
    check_refused(samering_loads(too_long, &options, &ring, &problem), "32 MiB");
    check_equal(memory.requests, 0);
    check_refused(samering_load("/dev/zero", &options, &ring, &problem), "/dev/zero", "32 MiB");
    check_equal(memory.blocks, 0);
}

TEST(keys_have_no_limit)
{
    samering_text key = repeat('k', (1 << 20) + 3);
    EACH_SCHEME(rule) {
        const samering *ring = plain_ring(rule, 3);
        check_equal(get_many(ring, &key, 1)[0], get(ring, key));
    }
}

TEST(ten_thousand_nodes_work_in_twenty_bytes_a_point)
{
    enum { MANY = 10000, KEYS = 200 };
    EACH_SCHEME(rule) {
#ifdef TESTS_SANITIZED /* Millions of points are slow there, and nginx can stand for the rest. */
        if (is_ring(rule) && !(rule->options & SAMERING_VNODES) && !is_named(rule, "nginx")) {
            continue;
        }
#endif
        samering_options options = {.scheme = text(rule->name)};
        /* Schemes with a count of their own take a small one, to keep the test quick. */
        options.vnodes = rule->options & SAMERING_VNODES ? 8 : 0;
        const samering *ring = build(plain_nodes(MANY), MANY, &options);
        const int32_t *owners = get_many(ring, sample_keys(), KEYS);
        samering_text name = name_of(ring, owners[0]);
        const samering *without = marked_down(ring, name);
        for (size_t i = 0; i < KEYS; i += 10) {
            node_list order = replicas_of(ring, sample_keys()[i], 2, false);
            check_equal(order.at[0], owners[i]);
            check_equal(get(without, sample_keys()[i]), order.at[owners[i] == owners[0]]);
        }
        if (is_named(rule, "nginx")) {
            check(samering_memory(ring) <= (size_t)20 * 160 * MANY);
            check_equal(samering_size(removed(ring, name)), MANY - 1);
        }
        drop_all();
    }
}

TEST(a_ring_too_large_for_a_file_has_no_dump)
{
    enum { MANY = 9000 };
    samering_text escaped = repeat('\x01', SAMERING_MAX_NAME);
    samering_node *nodes = plain_nodes(MANY);
    for (size_t i = 0; i < MANY; i++) {
        nodes[i].zone = escaped;
    }
    const samering *ring = build(nodes, MANY, OPTIONS(.scheme = TEXT("mpchash")));
    check_refused(samering_dump(ring, NULL, 0, &(size_t){0}, &problem), "32 MiB");
}

int main(void)
{
#ifndef TESTS_SANITIZED /* A sanitizer reserves terabytes of addresses. */
    if (setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30}) != 0) {
        return 1;
    }
#endif
    const struct CMUnitTest limits[] = {
        CASE(a_weight_may_be_two_to_the_forty_unless_it_multiplies_points),
        CASE(tiny_fractions_neither_overflow_nor_divide_by_zero),
        CASE(too_many_points_slots_or_probes_are_refused),
        CASE(a_name_label_or_zone_may_have_1024_bytes),
        CASE(a_ring_may_have_65535_nodes),
        CASE(a_ring_file_may_have_32_mebibytes),
        CASE(keys_have_no_limit),
        CASE(ten_thousand_nodes_work_in_twenty_bytes_a_point),
        CASE(a_ring_too_large_for_a_file_has_no_dump),
    };
    return cmocka_run_group_tests(limits, NULL, NULL);
}
