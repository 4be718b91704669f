/* Each scheme against the reference, on rings that no vector records. */
#include "support/reference.h"

static void check_walk(const samering_node *nodes, size_t count, const samering_options *options)
{
    span_list wanted = reference_walk(scheme_named(options->scheme.data),
                                      reference_points(nodes, count, options), 0);
    span_list points = tokens_of(build(nodes, count, options), 0, false);
    check_equal(points.count, wanted.count);
    for (size_t i = 0; i < points.count; i++) {
        check_equal(points.at[i].first, wanted.at[i].first);
        check_equal(points.at[i].node, wanted.at[i].node);
    }
}

static void check_fleet_points(dice *chance, fleet *model)
{
    (void)chance;
    if (model->rule->search <= PROBES) {
        check_walk(model->nodes, model->count, &model->options);
    }
}

TEST(random_rings_have_the_references_points)
{
    for_random_fleets(10, WITH_MARKS | WITH_TIES, check_fleet_points);
    for_random_fleets(3, WITH_HOSTILE, check_fleet_points);
}

TEST(ports_are_cut_and_split_as_each_original_does)
{
    static const char *const names[] = {
        "[::1]:80",  "[::2]:11211", "unix:/run/a.sock", "unix:/run/b:80", "host",          "host2:",
        "host:http", "a:112110",    "b:011211",         "c11211",         "d:11211:11211", "80"};
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        options.default_port = rule->options & SAMERING_DEFAULT_PORT ? 11211 : 0;
        samering_node nodes[COUNT(names)] = {0};
        for (size_t i = 0; i < COUNT(names); i++) {
            nodes[i].name = text(names[i]);
        }
        for (int labelled = 0; labelled < 2 && is_ring(rule); labelled++) {
            check_walk(nodes, COUNT(nodes), &options);
            for (size_t i = 0; i < COUNT(names); i++) {
                nodes[i] = (samering_node){.name = format("n%zu", i), .label = text(names[i])};
            }
        }
    }
}

TEST(shared_points_go_by_each_schemes_tie_rule)
{
    EACH_SCHEME(rule) {
        for (size_t first = 0; first < 2 && is_ring(rule) && rule->clashing[0]; first++) {
            samering_options options = options_for(rule);
            samering_node pair[] = {{.name = text(rule->clashing[first])},
                                    {.name = text(rule->clashing[!first])}};
            check_walk(pair, 2, &options);

            span_list points = reference_points(pair, 2, &options);
            size_t apart = reference_points(pair, 1, &options).count +
                           reference_points(pair + 1, 1, &options).count;
            size_t shared = apart - points.count;
            for (size_t i = 1; i < points.count; i++) {
                shared += points.at[i].first == points.at[i - 1].first;
            }
            check(shared > 0);
        }
    }
}

static void check_short_counts(const char *scheme_name, size_t limit, const char *wanted)
{
    samering_text found = TEXT("");
    const samering_node *nodes = plain_nodes(limit);
    for (size_t count = 1; count <= limit; count++) {
        size_t points =
            points_of(build(nodes, count, OPTIONS(.scheme = text(scheme_name))), 0).count;
        check(points == 156 || points == 160);
        found = points == 156 ? join(found, format(" %zu", count)) : found;
    }
    check_text(found, text(wanted));
}

TEST(rounding_costs_a_digest_at_the_originals_node_counts)
{
    check_short_counts("ketama", 61, " 61");
    check_short_counts("node-hashring", 56, " 7 14 28 49 56");
    check_short_counts("libmemcached", 61, " 25 47 50 55 61");
    check_short_counts("twemproxy", 61, " 25 47 50 55 61");
}

TEST(weights_beyond_single_precision_round_as_the_originals_do)
{
    static const char *const proportional[] = {"ketama",    "hash_ring",    "node-hashring",
                                               "twemproxy", "libmemcached", "uhashring-ketama",
                                               "dalli",     "spymemcached"};
    dice chance = {.seed = 5};
    for (size_t round = 0; round < 4 * COUNT(proportional); round++) {
        const char *scheme_name = proportional[round % COUNT(proportional)];
        note("%s, round %zu", scheme_name, round);
        samering_node *nodes = plain_nodes(5);
        for (size_t i = 0; i < 5; i++) {
            nodes[i].weight = (double)((1U << 24) * (1 + roll(&chance, 3)) + roll(&chance, 3));
        }
        check_walk(nodes, 5, OPTIONS(.scheme = text(scheme_name)));
    }
}

TEST(libhashrings_own_example_holds)
{
    const samering *ring = build(NODES({.name = TEXT("slotA")}, {.name = TEXT("slotB")}),
                                 OPTIONS(.scheme = TEXT("libhashring"), .vnodes = 8));
    check_equal(get(ring, TEXT("keyA")), 0);
    check_equal(get(ring, TEXT("keyBBBB")), 0);
    check_equal(get(ring, TEXT("keyB_")), 1);
    ring = removed(ring, TEXT("slotA"));
    check_text(name_of(ring, get(ring, TEXT("keyA"))), TEXT("slotB"));
}

static samering_text label_of(const samering_node *node)
{
    return node->label.size ? node->label : node->name;
}

/* The distance from a node's closest probe, and then that probe's number. */
static void closest_probe(const fleet *model, int32_t node, samering_text key, uint64_t rank[2])
{
    uint64_t point = mpchash_hash(label_of(&model->nodes[node]), 12345);
    uint64_t hash = mpchash_hash(key, 0);
    for (uint64_t i = 0; i < (model->options.probes ? model->options.probes : 23); i++) {
        uint64_t distance = point - (hash * (i + 1) + (i * i * i - i) / 6);
        if (i == 0 || distance < rank[0]) {
            rank[0] = distance;
            rank[1] = i;
        }
    }
}

static bool outranks(const fleet *model, int32_t node, int32_t other, samering_text key)
{
    if (model->rule->search == PROBES) {
        uint64_t rank[2] = {0};
        uint64_t rival[2] = {0};
        closest_probe(model, node, key, rank);
        closest_probe(model, other, key, rival);
        return rank[0] != rival[0] ? rank[0] < rival[0] : rank[1] < rival[1];
    }
    samering_text label = label_of(&model->nodes[node]);
    samering_text other_label = label_of(&model->nodes[other]);
    uint32_t score = pymemcache_score(label, key);
    uint32_t rival = pymemcache_score(other_label, key);
    return score != rival ? score > rival : compare_text(label, other_label) > 0;
}

static void check_ranking(dice *chance, fleet *model)
{
    if (model->rule->search != PROBES && model->rule->search != SCORES) {
        return;
    }
    const samering *ring = build_fleet(model);
    for (size_t round = 0; round < 60; round++) {
        samering_text key = random_bytes(chance, roll(chance, round < 55 ? 24 : 1200));
        key = round % 2 ? key : join(TEXT("\xd0\xba\xe4\xb8\xad\xf0\x9f\x94\x91\xed\xa0\x80"), key);
        node_list order = replicas_of(ring, key, model->count, false);
        check_equal(order.count, model->count);
        check_equal(get(ring, key), order.at[0]);
        for (size_t i = 1; i < order.count; i++) {
            check(outranks(model, order.at[i - 1], order.at[i], key));
        }
    }
}

TEST(mpchash_ranks_by_probe_and_pymemcache_by_score)
{
    for_random_fleets(20, 0, check_ranking);
}

int main(void)
{
    const struct CMUnitTest rules[] = {
        CASE(random_rings_have_the_references_points),
        CASE(ports_are_cut_and_split_as_each_original_does),
        CASE(shared_points_go_by_each_schemes_tie_rule),
        CASE(rounding_costs_a_digest_at_the_originals_node_counts),
        CASE(weights_beyond_single_precision_round_as_the_originals_do),
        CASE(libhashrings_own_example_holds),
        CASE(mpchash_ranks_by_probe_and_pymemcache_by_score),
    };
    return cmocka_run_group_tests(rules, NULL, NULL);
}
