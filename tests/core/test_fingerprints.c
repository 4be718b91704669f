/* Equal fingerprints mean equal owners, and what cannot move a key does not count. */
#include "support/fleet.h"

static bool same_owners(const samering *a, const samering *b, size_t count)
{
    const int32_t *owners = get_many(a, sample_keys(), count);
    const int32_t *others = get_many(b, sample_keys(), count);
    for (size_t i = 0; i < count; i++) {
        if (!same_text(name_of(a, owners[i]), name_of(b, others[i]))) {
            return false;
        }
    }
    return true;
}

static bool same_fingerprint(const samering *a, const samering *b)
{
    return strcmp(fingerprint_of(a), fingerprint_of(b)) == 0;
}

static void check_along_a_history(dice *chance, fleet *model)
{
    const samering *ring = build_fleet(model);
    for (int step = 0; step < 10; step++) {
        const samering *changed = random_change(chance, model, ring);
        check_equal(strspn(fingerprint_of(changed), "0123456789abcdef"), 16);
        check(!same_fingerprint(ring, changed) || same_owners(ring, changed, 2000));
        ring = changed;
    }
}

TEST(a_change_that_moves_a_key_changes_the_fingerprint)
{
    for_random_fleets(4, WITH_MARKS, check_along_a_history);
}

TEST(schemes_and_options_that_move_a_key_differ_in_fingerprint)
{
    static const char *const more[] = {"ketama\nhash_tag = :/",
                                       "ketama\nhash_tag = /:",
                                       "mpchash\nprobes = 22",
                                       "balanced\nslots = 2048",
                                       "redis-rb\nvnodes = 159",
                                       "node-hashring\npoints_per_hash = 3",
                                       "node-hashring\ndefault_port = 11211"};
    size_t count = 0;
    const samering_options *options = every_hash(&count);
    const samering *rings[64];
    for (size_t i = 0; i < count; i++) {
        rings[i] = build(plain_nodes(2), 2, &options[i]);
    }
    for (size_t i = 0; i < COUNT(more); i++) {
        rings[count++] = parse(format("scheme = %s\ncache-0:11211\ncache-1:11211\n", more[i]));
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            note("%s and %s", dump_of(rings[i]).data, dump_of(rings[j]).data);
            check(!same_fingerprint(rings[i], rings[j]) ||
                  same_owners(rings[i], rings[j], SAMPLE_SIZE));
        }
    }
}

TEST(order_and_zones_do_not_count)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        double weight = rule->zero == NO_WEIGHTS ? 1 : 3;
        samering_node a = {.name = TEXT("a:1"), .weight = weight};
        samering_node b = {.name = TEXT("b:1"), .down = true};
        samering_node c = {.name = TEXT("c:1"), .label = TEXT("shard")};
        const samering *ring = build(NODES(a, b, c), &options);
        a.zone = TEXT("east");
        check(same_fingerprint(ring, build(NODES(c, a, b), &options)));
    }
}

TEST(order_counts_where_it_settles_a_tie)
{
    EACH_SCHEME(rule) {
        if (rule->clashing[0]) {
            samering_options options = options_for(rule);
            samering_node a = {.name = text(rule->clashing[0])};
            samering_node b = {.name = text(rule->clashing[1])};
            check_equal(
                same_fingerprint(build(NODES(a, b), &options), build(NODES(b, a), &options)),
                rule->tie == SHORTER_WINS || rule->search == SCORES);
        }
    }
}

TEST(names_and_marks_count)
{
    EACH_SCHEME(rule) {
        const samering *ring = plain_ring(rule, 3);
        const samering *first_down = marked_down(ring, name_of(ring, 0));
        check(!same_fingerprint(ring, first_down));
        check(!same_fingerprint(first_down, marked_down(ring, name_of(ring, 1))));
        check(!same_fingerprint(ring, swapped(ring, name_of(ring, 0), TEXT("renamed"))));
    }
}

TEST(a_default_spelled_out_changes_nothing)
{
    static const char *const pairs[][2] = {
        {"node-hashring", "hash = md5\nvnodes = 40\npoints_per_hash = 4"},
        {"node-hashring", "hash = ssl3-md5"},
        {"libhashring", "hash = sha1\nvnodes = 128"},
        {"twemproxy", "hash = fnv1a_64"},
        {"mpchash", "probes = 23"},
        {"balanced", "slots = 262144"}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        note("%s", pairs[i][0]);
        check(same_fingerprint(parse(format("scheme = %s\na\nb\n", pairs[i][0])),
                               parse(format("scheme = %s\n%s\na\nb\n", pairs[i][0], pairs[i][1]))));
    }
}

int main(void)
{
    const struct CMUnitTest fingerprints[] = {
        CASE(a_change_that_moves_a_key_changes_the_fingerprint),
        CASE(schemes_and_options_that_move_a_key_differ_in_fingerprint),
        CASE(order_and_zones_do_not_count),
        CASE(order_counts_where_it_settles_a_tie),
        CASE(names_and_marks_count),
        CASE(a_default_spelled_out_changes_nothing),
    };
    return cmocka_run_group_tests(fingerprints, NULL, NULL);
}
