/* Labels, hash tags, weights, and the warnings that weights bring. */
#include "support/fleet.h"

TEST(a_label_is_hashed_in_place_of_the_name)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        const samering *named = build(NODES({.name = TEXT("x:1")}, {.name = TEXT("y")}), &options);
        const samering *labelled = build(NODES({.name = TEXT("y"), .label = TEXT("x:1")},
                                               {.name = TEXT("b"), .label = TEXT("y")}),
                                         &options);
        for (size_t i = 0; i < 300; i++) {
            check_equal(get(labelled, sample_keys()[i]), get(named, sample_keys()[i]));
        }
    }
}

static void check_tag(samering_options options, samering_text tag, const char *const (*keys)[2],
                      size_t count)
{
    const samering *plain = build(plain_nodes(12), 12, &options);
    options.hash_tag = tag;
    const samering *tagged = build(plain_nodes(12), 12, &options);
    for (size_t i = 0; i < count; i++) {
        note("%s, key %s", options.scheme.data, keys[i][0]);
        samering_text key = join(text(keys[i][0]), TEXT(""));
        samering_text hashed = keys[i][1] ? text(keys[i][1]) : key;
        node_list wanted = replicas_of(plain, hashed, 12, false);
        check_equal(get(tagged, key), wanted.at[0]);
        check_equal(get_many(tagged, &key, 1)[0], wanted.at[0]);
        check(memcmp(replicas_of(tagged, key, 12, false).at, wanted.at, 12 * sizeof(int32_t)) == 0);
        if (samering_position_bits(plain)) {
            check_equal(position_of(tagged, key), position_of(plain, hashed));
        }
    }
}

TEST(a_hash_tag_picks_the_part_of_the_key_that_is_hashed)
{
    static const char *const braces[][2] = {
        {"{user1}.a", "user1"}, {"x{user1}y", "user1"}, {"{a}{b}", "a"}, {"{{a}}", "{a"},
        {"}{a}", "a"},          {"{}", NULL},           {"{}{a}", NULL}, {"{open", NULL},
        {"shut}", NULL},        {"}a{", NULL},          {"{", NULL},     {"", NULL}};
    static const char *const twins[][2] = {{"a$b$c$", "b"}, {"a$b", NULL}, {"$$a$", NULL}};
    EACH_SCHEME(rule) {
        check_tag(options_for(rule), TEXT("{}"), braces, COUNT(braces));
        check_tag(options_for(rule), TEXT("$$"), twins, COUNT(twins));
    }
}

TEST(a_hash_tag_does_not_touch_node_names)
{
    EACH_SCHEME(rule) {
        samering_node nodes[] = {{.name = TEXT("{a}1")}, {.name = TEXT("{a}2")}};
        samering_options options = options_for(rule);
        const int32_t *plain = get_many(build(nodes, 2, &options), sample_keys(), 200);
        options.hash_tag = TEXT("{}");
        const int32_t *tagged = get_many(build(nodes, 2, &options), sample_keys(), 200);
        check(memcmp(tagged, plain, 200 * sizeof *plain) == 0);
    }
}

TEST(a_ring_describes_its_nodes)
{
    const samering *ring = build(NODES({.name = TEXT("a\0b"), .weight = 3, .zone = TEXT("east")},
                                       {.name = TEXT("a"), .label = TEXT("l"), .down = true}),
                                 NULL);
    check_string(samering_scheme(ring), "ketama");
    check_equal(samering_size(ring), 2);
    check_equal(samering_find(ring, TEXT("a\0b"), NULL), 0);
    check_equal(samering_find(ring, TEXT("a"), NULL), 1);
    check_equal(samering_find(ring, TEXT("A"), NULL), SAMERING_NONE);
    check_equal(samering_find(ring, TEXT("l"), NULL), SAMERING_NONE);
    check_string(samering_node_at(ring, 0)->zone.data, "east");
    check_string(samering_node_at(ring, 1)->label.data, "l");
    check(!samering_node_at(ring, 2) && !samering_node_at(ring, SAMERING_NONE));
    check_near(samering_weight(ring, 1), 1, 0);
    check_near(samering_total_weight(ring), 4, 0);
    check_near(samering_percent(ring, 0), 75, 0);
    check_equal(warning_count(ring), 0);
}

TEST(a_weight_of_zero_means_what_the_original_makes_of_it)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        samering_node nodes[] = {{.name = TEXT("f"), .weight = 1},
                                 {.name = TEXT("z"), .given = SAMERING_WEIGHT}};
        if (rule->zero == NO_WEIGHTS || rule->zero == ZERO_REFUSED) {
            samering *ring = NULL;
            check_refused(samering_new(nodes, 2, &options, &ring, &problem),
                          "nodes[1] \"z\": ", "weight", rule->name);
            continue;
        }
        const samering *ring = build(nodes, 2, &options);
        check_equal(samering_size(ring), rule->zero == ZERO_REMOVES ? 1 : 2);
        check_near(samering_total_weight(ring), rule->zero == ZERO_IS_ONE ? 2 : 1, 0);
        check_equal(warning_count(ring), rule->zero == ZERO_IS_ONE);
        if (rule->zero == ZERO_IS_ONE) {
            check_says(samering_warning(ring, 0), "\"z\"", "0", "1");
            nodes[1].weight = 1;
            check_string(fingerprint_of(ring), fingerprint_of(build(nodes, 2, &options)));
        } else {
            check_near(shares_of(ring)[0], 1, 0);
        }
    }
}

TEST(a_node_whose_weight_earns_no_point_stays_and_is_warned_of)
{
    static const char *const files[] = {
        "ketama\nb 100000\nt 1",           "hash_ring\nb 100\nt 0.001",
        "node-hashring\nb 100000\nt 1",    "set-consistenthash\nb 1\nt 0.009",
        "libmemcached\nb 100000\nt 1",     "libmemcached-unweighted\nb 100000\nt 1",
        "twemproxy\nb 100000\nt 1",        "spymemcached\nb 100000\nt 1",
        "uhashring-ketama\nb 100000\nt 1", "dalli\nb 100000\nt 1"};
    for (size_t i = 0; i < COUNT(files); i++) {
        note("%s", files[i]);
        const samering *ring = parse(format("scheme = %s\n", files[i]));
        check_equal(points_of(ring, 1).count, 0);
        check_equal(ranges_of(ring, 1).count, 0);
        check_equal(replicas_of(ring, TEXT("key"), 2, false).count, 1);
        check_equal(warning_count(ring), 1);
        check_says(samering_warning(ring, 0), "\"t\"", "no points");
        check_equal(warning_count(marked_down(ring, TEXT("b"))), 1);
        check_equal(warning_count(removed(ring, TEXT("t"))), 0);
        samering_node equal = {TEXT("t"), .weight = samering_weight(ring, 0)};
        check_equal(warning_count(added(ring, &equal, 1)), 0);
    }
}

TEST(balanced_warns_of_too_few_slots_and_says_what_to_set)
{
    samering_options options = {.scheme = TEXT("balanced"), .slots = 1024};
    const samering *crowded = build(plain_nodes(200), 200, &options);
    check_says(samering_warning(crowded, 0), "slots", "1024");
    options.slots = 0;
    check_equal(warning_count(build(plain_nodes(10), 10, &options)), 0);
}

TEST(a_weight_of_one_and_a_whole_fraction_are_allowed)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        double weight = rule->zero == NO_WEIGHTS ? 1.0 : 2.0;
        const samering *ring = build(NODES({.name = TEXT("a"), .weight = weight}), &options);
        check_near(samering_total_weight(ring), weight, 0);
        check_near(samering_percent(ring, 0), 100, 0);
    }
}

int main(void)
{
    const struct CMUnitTest settings[] = {
        CASE(a_label_is_hashed_in_place_of_the_name),
        CASE(a_hash_tag_picks_the_part_of_the_key_that_is_hashed),
        CASE(a_hash_tag_does_not_touch_node_names),
        CASE(a_ring_describes_its_nodes),
        CASE(a_weight_of_zero_means_what_the_original_makes_of_it),
        CASE(a_node_whose_weight_earns_no_point_stays_and_is_warned_of),
        CASE(balanced_warns_of_too_few_slots_and_says_what_to_set),
        CASE(a_weight_of_one_and_a_whole_fraction_are_allowed),
    };
    return cmocka_run_group_tests(settings, NULL, NULL);
}
