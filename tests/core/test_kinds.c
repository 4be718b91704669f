/* What must hold under every scheme, whatever its kind of placement. */
#include <math.h>

#include "support/fleet.h"
#include "support/tally.h"

enum { NODE_COUNT = 7, KEY_COUNT = 2000 };

static samering_node *nodes_for(const char *name, size_t count)
{
    samering_node *nodes = scratch(count, sizeof *nodes);
    samering *ring = NULL;
    samering_options options = {.scheme = text(name)};
    bool weighted = samering_new(NODES({.name = TEXT("a:1"), .weight = 2}), &options, &ring,
                                 NULL) == SAMERING_OK &&
                    strcmp(name, "libmemcached-modula") != 0;
    samering_free(ring);
    for (size_t i = 0; i < count; i++) {
        nodes[i] = (samering_node){.name = format("10.0.0.%zu:%zu", i * 5 % 13 + 1, 7000 + i),
                                   .zone = format("zone-%zu", i % 3),
                                   .weight = weighted ? (double)(1 + i % 3) : 0};
    }
    return nodes;
}

static void for_every_scheme(void (*property)(const samering_node *, const samering_options *))
{
    const char *name;
    for (size_t i = 0; (name = samering_scheme_at(i)); i++) {
        note("%s", name);
        samering_options options = {.scheme = text(name)};
        options.slots = strcmp(name, "balanced") == 0 ? 8192 : 0;
        property(nodes_for(name, NODE_COUNT + 1), &options);
        drop_all();
    }
}

static void check_same_owners(const samering *got, const samering *wanted)
{
    check_string(fingerprint_of(got), fingerprint_of(wanted));
    const int32_t *owners = get_many(wanted, sample_keys(), KEY_COUNT);
    for (size_t i = 0; i < KEY_COUNT; i++) {
        check_equal(get(got, sample_keys()[i]), owners[i]);
    }
}

static void check_failover(const samering_node *nodes, const samering_options *options)
{
    const samering *stages[NODE_COUNT + 1] = {build(nodes, NODE_COUNT, options)};
    for (size_t i = 0; i < NODE_COUNT; i++) {
        stages[i + 1] = marked_down(stages[i], nodes[i * 3 % NODE_COUNT].name);
        check(strcmp(fingerprint_of(stages[i + 1]), fingerprint_of(stages[i])) != 0);
    }
    for (size_t k = 0; k < 100; k++) {
        samering_text key = sample_keys()[k];
        node_list order = replicas_of(stages[0], key, NODE_COUNT, false);
        check_equal(order.count, NODE_COUNT);
        for (size_t i = 0, heir = 0; i < NODE_COUNT; i++) {
            while (samering_node_at(stages[i], order.at[heir])->down) {
                heir++;
            }
            check_equal(get(stages[i], key), order.at[heir]);
            check_equal(get_many(stages[i], &key, 1)[0], order.at[heir]);
        }
        check_equal(get(stages[NODE_COUNT], key), SAMERING_NONE);

        node_list spread = replicas_of(stages[0], key, 3, true);
        bool seen[3] = {false};
        for (size_t i = 0, found = 0; i < NODE_COUNT; seen[order.at[i++] % 3] = true) {
            check(seen[order.at[i] % 3] || spread.at[found++] == order.at[i]);
        }
    }
}

TEST(a_key_goes_to_its_first_live_replica)
{
    for_every_scheme(check_failover);
}

static void check_changes(const samering_node *nodes, const samering_options *options)
{
    const samering *ring = build(nodes, NODE_COUNT, options);
    /* xmemcached hashes an address as Java prints it, which these names are not. */
    check_equal(warning_count(ring), same_text(options->scheme, TEXT("xmemcached")));
    check_same_owners(added(ring, nodes + NODE_COUNT, 1), build(nodes, NODE_COUNT + 1, options));
    check_same_owners(removed(ring, nodes->name), build(nodes + 1, NODE_COUNT - 1, options));
    const samering *marked = marked_down(ring, nodes[2].name);
    check_same_owners(marked_up(marked, nodes[2].name), ring);
    check_same_owners(parse(dump_of(marked)), marked);
    const samering *renamed = swapped(ring, nodes[1].name, TEXT("10.9.9.9:1"));
    check(memcmp(get_many(renamed, sample_keys(), KEY_COUNT),
                 get_many(ring, sample_keys(), KEY_COUNT), KEY_COUNT * sizeof(int32_t)) == 0);
    const samering *empty = build(NULL, 0, options);
    check_equal(get(empty, TEXT("key")), SAMERING_NONE);
    check_equal(get_many(empty, sample_keys(), 5)[4], SAMERING_NONE);
    check_same_owners(added(empty, nodes, NODE_COUNT), ring);
}

TEST(a_change_or_a_dump_equals_a_fresh_build)
{
    for_every_scheme(check_changes);
}

static void check_measures(const samering_node *nodes, const samering_options *options)
{
    const samering *whole = build(nodes, NODE_COUNT, options);
    const samering *others[] = {marked_down(whole, nodes[2].name),
                                build(nodes, NODE_COUNT + 1, options)};
    const int32_t *before = get_many(whole, sample_keys(), SAMPLE_SIZE);
    for (size_t side = 0; side < COUNT(others); side++) {
        const int32_t *after = get_many(others[side], sample_keys(), SAMPLE_SIZE);
        double counted[NODE_COUNT + 1] = {0};
        double moved = 0;
        for (size_t i = 0; i < SAMPLE_SIZE; i++) {
            counted[after[i]] += 1.0 / SAMPLE_SIZE;
            moved += (before[i] != after[i]) / (double)SAMPLE_SIZE;
        }
        const double *shares = shares_of(others[side]);
        double sum = 0;
        for (int32_t node = 0; node < size_of(others[side]); sum += shares[node++]) {
            check_near(shares[node], counted[node], 0.02);
        }
        check_near(sum, 1, 1e-9);
        samering_difference *difference = NULL;
        check_ok(samering_diff(whole, others[side], &difference, &problem));
        double predicted = difference->moved;
        samering_difference_free(difference);
        check_near(predicted, moved, 0.02);
    }
}

TEST(shares_and_diffs_agree_with_counting_keys)
{
    for_every_scheme(check_measures);
}

static void check_arcs(const samering_node *nodes, const samering_options *options)
{
    const samering *ring = marked_down(build(nodes, NODE_COUNT, options), nodes[4].name);
    uint64_t position = 0;
    if (samering_position_bits(ring) == 0) {
        check_refused(samering_position(ring, TEXT("k"), &position, &problem), options->scheme.data,
                      "since it", "use get");
        return;
    }
    bool probes = strstr("mpchash multiprobe", options->scheme.data) != NULL;
    for (size_t i = 0; !probes && i < KEY_COUNT; i++) {
        check_equal(owner_of(ring, position_of(ring, sample_keys()[i])),
                    get(ring, sample_keys()[i]));
    }
    for (int32_t node = 0; node < NODE_COUNT; node++) {
        samering_cursor cursor;
        samering_span arc;
        check_ok(samering_ranges(ring, nodes[node].name, &cursor, &problem));
        size_t count = 0;
        for (; samering_next(&cursor, &arc); count++) {
            check_equal(owner_of(ring, arc.first), node);
            check_equal(owner_of(ring, arc.last), node);
            check(arc.first == 0 || owner_of(ring, arc.first - 1) != node);
            check(samering_owner(ring, arc.last + 1, NULL) != node || arc.last == UINT64_MAX);
        }
        check_equal(count == 0, node == 4);
    }
}

TEST(positions_decide_owners_or_the_scheme_says_why_it_has_none)
{
    for_every_scheme(check_arcs);
}

static void check_starved(const samering_node *nodes, const samering_options *options)
{
    tally memory = {0};
    samering_options counted = *options;
    counted.allocator = counted_by(&memory);
    samering *ring = NULL;
    while (memory.refuse++, memory.requests = 0,
           samering_new(nodes, 3, &counted, &ring, &problem) != SAMERING_OK) {
        check_fails(problem.status, SAMERING_NO_MEMORY, "memory");
        check_equal(memory.blocks, 0);
    }
    check(memory.refuse > memory.requests);
    samering_free(ring);
    check_equal(memory.blocks, 0);
}

TEST(a_refused_allocation_leaves_nothing_behind)
{
    for_every_scheme(check_starved);
}

TEST(packed_keys_have_the_same_owners)
{
    const samering *ring = build(plain_nodes(9), 9, NULL);
    enum { PACKED = 600 };
    int32_t narrow[PACKED + 1] = {3};
    int64_t wide[PACKED + 1] = {3};
    samering_text data = TEXT("...");
    for (size_t i = 0; i < PACKED; i++) {
        data = join(data, sample_keys()[i]);
        wide[i + 1] = narrow[i + 1] = (int32_t)data.size;
    }
    int32_t owners[2][PACKED];
    check_ok(samering_get_packed(ring, data.data, narrow, 4, PACKED, owners[0], &problem));
    check_ok(samering_get_packed(ring, data.data, wide, 8, PACKED, owners[1], &problem));
    check(memcmp(owners[0], get_many(ring, sample_keys(), PACKED), sizeof owners[0]) == 0);
    check(memcmp(owners[0], owners[1], sizeof owners[0]) == 0);

    narrow[300] = 1;
    wide[0] = -1;
    check_refused(samering_get_packed(ring, data.data, narrow, 4, PACKED, owners[0], &problem),
                  "fall");
    check_refused(samering_get_packed(ring, data.data, wide, 8, 1, owners[0], &problem),
                  "negative");
    check_refused(samering_get_packed(ring, data.data, wide, 2, 1, owners[0], &problem), "4 or 8");
}

TEST(multiprobe_loads_the_fullest_of_100_nodes_by_about_a_twentieth_more)
{
    const double *shares =
        shares_of(build(plain_nodes(100), 100, OPTIONS(.scheme = TEXT("multiprobe"))));
    double fullest = 0;
    for (size_t i = 0; i < 100; i++) {
        fullest = fmax(fullest, 100 * shares[i]);
    }
    check_near(fullest, 1.05, 0.03);
}

/* Past the scores that a walk remembers, and through both ways of changing a table of slots. */
TEST(long_walks_and_mended_tables_agree_with_fresh_builds)
{
    static const char *const names[] = {"balanced", "mpchash", "multiprobe", "pymemcache",
                                        "go-redis"};
    for (size_t i = 0; i < COUNT(names); i++) {
        note("%s", names[i]);
        samering_options options = {.scheme = text(names[i]), .slots = i == 0 ? 16384 : 0};
        const samering *ring = build(plain_nodes(300), 300, &options);
        node_list order = replicas_of(ring, TEXT("key"), 300, false);
        check_equal(order.count, 300);
        const samering *marked = ring;
        for (size_t rank = 0; rank < 300; rank += rank < 20 ? 1 : 70) {
            for (size_t before = 0; before < rank; before++) {
                marked = samering_node_at(marked, order.at[before])->down
                             ? marked
                             : marked_down(marked, name_of(ring, order.at[before]));
            }
            check_equal(get(marked, TEXT("key")), order.at[rank]);
            check_string(fingerprint_of(marked), fingerprint_of(parse(dump_of(marked))));
        }
        marked = marked_up(marked, name_of(ring, order.at[0]));
        check_string(fingerprint_of(marked), fingerprint_of(parse(dump_of(marked))));
        drop_all();
    }
}

TEST(a_live_node_that_no_key_can_reach_is_warned_of)
{
    const samering *ring =
        build(plain_nodes(500), 500, OPTIONS(.scheme = TEXT("set-consistenthash")));
    const double *shares = shares_of(ring);
    size_t starved = 0;
    for (int32_t node = 0; node < 500; node++) {
        if (shares[node] == 0) {
            check_says(samering_warning(ring, starved++), name_of(ring, node).data, "no keys");
        }
    }
    check(starved > 0);
    check_equal(warning_count(ring), starved);

    static const char *const files[] = {
        "nginx-modulo\na:1 40000\nlast:1",          "envoy-maglev\ntable_size=2\na:1\nb:1\nlast:1",
        "redis-cluster\na:1 slots=0-16383\nlast:1", "circle\npoint={port}-{n}\na:1\nlast:1",
        "pymemcache\n\305\254ast:1\nlast:1",        "grpc-ring-hash\na:1 5000000\nlast:1"};
    for (size_t i = 0; i < COUNT(files); i++) {
        note("%s", files[i]);
        check_says(samering_warning(parse(format("scheme=%s\n", files[i])), 0), "\"last:1\"",
                   "no keys");
    }
}

/* The names are the same, so only the kind's own bytes can tell these rings apart. */
static void check_fingerprint_follows_owners(const samering_node *nodes,
                                             const samering_options *options)
{
    samering_node *turned = scratch(NODE_COUNT, sizeof *turned);
    for (size_t i = 0; i < NODE_COUNT; i++) {
        turned[i] = nodes[NODE_COUNT - 1 - i];
        turned[i].label = format("10.0.1.%zu:7000", i);
    }
    const samering *ring = build(nodes, NODE_COUNT, options);
    const samering *other = build(turned, NODE_COUNT, options);
    size_t moved = 0;
    for (size_t i = 0; i < 100; i++) {
        moved += get(ring, sample_keys()[i]) != NODE_COUNT - 1 - get(other, sample_keys()[i]);
    }
    check(moved > 0);
    check(strcmp(fingerprint_of(ring), fingerprint_of(other)) != 0);
}

TEST(other_owners_give_another_fingerprint)
{
    for_every_scheme(check_fingerprint_follows_owners);
}

TEST(redis_clusters_slots_are_state)
{
    const samering *ring =
        parse(TEXT("scheme=redis-cluster\na:1 slots=\"0-12181,12183-16383\"\nb:1 slots=12182\n"));
    check_equal(position_of(ring, TEXT("foo")), 12182);
    check_equal(get(ring, TEXT("{foo}:cart")), 1);
    check_near(shares_of(ring)[1], 1.0 / 16384, 0);
    check_same_owners(parse(dump_of(ring)), ring);

    const samering *holed = removed(ring, TEXT("b:1"));
    check_equal(get(holed, TEXT("foo")), SAMERING_NONE);
    check_says(samering_warning(holed, 0), "1 of the 16384", "no owner");
    size_t order[1];
    size_t starts[2];
    check_refused(samering_group(holed, &TEXT("foo"), 1, (int32_t[1]){0}, order, starts, &problem),
                  "\"foo\"");

    static const char *const faults[][2] = {{"16384", "16383"},
                                            {"5-4", "ranges"},
                                            {"1-", "ranges"},
                                            {"x", "ranges"},
                                            {"\"7,3-9\"", "slot 7"}};
    for (size_t i = 0; i < COUNT(faults); i++) {
        samering *refused = NULL;
        check_refused(samering_loads(format("scheme=redis-cluster\na:1 slots=%s\n", faults[i][0]),
                                     NULL, &refused, &problem),
                      "line 2", faults[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest kinds[] = {
        CASE(a_key_goes_to_its_first_live_replica),
        CASE(a_change_or_a_dump_equals_a_fresh_build),
        CASE(shares_and_diffs_agree_with_counting_keys),
        CASE(positions_decide_owners_or_the_scheme_says_why_it_has_none),
        CASE(a_refused_allocation_leaves_nothing_behind),
        CASE(packed_keys_have_the_same_owners),
        CASE(multiprobe_loads_the_fullest_of_100_nodes_by_about_a_twentieth_more),
        CASE(long_walks_and_mended_tables_agree_with_fresh_builds),
        CASE(a_live_node_that_no_key_can_reach_is_warned_of),
        CASE(other_owners_give_another_fingerprint),
        CASE(redis_clusters_slots_are_state),
    };
    return cmocka_run_group_tests(kinds, NULL, NULL);
}
