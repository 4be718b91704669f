/* diff and moves. */
#include "support/fleet.h"

/* Fractions by old and new owner, each one up so that SAMERING_NONE has a place. */
typedef struct flow_table {
    double fraction[FLEET_ROOM + 1][FLEET_ROOM + 1];
} flow_table;

typedef struct ring_pair {
    const samering *before;
    const samering *after;
} ring_pair;

static void release_difference(void *difference)
{
    samering_difference_free(difference);
}

static const samering_difference *diff_of(const samering *before, const samering *after)
{
    samering_difference *difference = NULL;
    check_ok(samering_diff(before, after, &difference, &problem));
    return hold(difference, release_difference);
}

static bool is_move(ring_pair rings, int32_t from, int32_t to)
{
    return !same_text(name_of(rings.before, from), name_of(rings.after, to));
}

static void count_flow(flow_table *table, ring_pair rings, int32_t from, int32_t to, double part)
{
    table->fraction[from + 1][to + 1] += is_move(rings, from, to) ? part : 0;
}

static void check_flows(ring_pair rings, flow_table wanted, bool exact)
{
    const samering_difference *difference = diff_of(rings.before, rings.after);
    check_equal(difference->exact, exact);
    flow_table got = {0};
    double moved = 0;
    for (size_t i = 0; i < difference->count; i++) {
        samering_flow flow = difference->flows[i];
        check(is_move(rings, flow.from, flow.to) && flow.fraction > 0);
        check(i == 0 || difference->flows[i - 1].fraction >= flow.fraction);
        check(got.fraction[flow.from + 1][flow.to + 1] == 0);
        got.fraction[flow.from + 1][flow.to + 1] = flow.fraction;
        moved += flow.fraction;
    }
    check_near(difference->moved, moved, 1e-12);
    check(difference->moved <= 1);
    for (size_t from = 0; from <= FLEET_ROOM; from++) {
        for (size_t to = 0; to <= FLEET_ROOM; to++) {
            check_near(got.fraction[from][to], wanted.fraction[from][to], exact ? 1e-12 : 0.02);
        }
    }
}

static flow_table flows_of_keys(ring_pair rings)
{
    flow_table table = {0};
    const int32_t *from = get_many(rings.before, sample_keys(), SAMPLE_SIZE);
    const int32_t *to = get_many(rings.after, sample_keys(), SAMPLE_SIZE);
    for (size_t i = 0; i < SAMPLE_SIZE; i++) {
        count_flow(&table, rings, from[i], to[i], 1.0 / SAMPLE_SIZE);
    }
    return table;
}

static flow_table flows_of_buckets(ring_pair rings, size_t count)
{
    flow_table table = {0};
    int32_t *from = scratch(count, sizeof *from);
    int32_t *to = scratch(count, sizeof *to);
    check_ok(samering_buckets(rings.before, count, from, &problem));
    check_ok(samering_buckets(rings.after, count, to, &problem));
    for (size_t i = 0; i < count; i++) {
        count_flow(&table, rings, from[i], to[i], 1 / (double)count);
    }
    return table;
}

/* Each old node's arcs against each new node's. A ring with no owner has one arc, of none. */
static flow_table flows_of_arcs(ring_pair rings)
{
    uint64_t last = last_position(rings.before);
    samering_span whole = {0, last, SAMERING_NONE};
    span_list arcs[2][FLEET_ROOM + 1] = {0};
    for (size_t side = 0; side < 2; side++) {
        const samering *ring = side ? rings.after : rings.before;
        arcs[side][0] = (span_list){&whole, owner_of(ring, 0) == SAMERING_NONE};
        for (int32_t node = 0; node < size_of(ring); node++) {
            arcs[side][node + 1] = ranges_of(ring, node);
        }
    }
    flow_table table = {0};
    for (size_t from = 0; from <= FLEET_ROOM; from++) {
        for (size_t to = 0; to <= FLEET_ROOM; to++) {
            for (size_t i = 0, j = 0; i < arcs[0][from].count && j < arcs[1][to].count;) {
                samering_span a = arcs[0][from].at[i];
                samering_span b = arcs[1][to].at[j];
                uint64_t first = a.first > b.first ? a.first : b.first;
                uint64_t end = a.last < b.last ? a.last : b.last;
                double length = first <= end ? (double)(end - first) + 1 : 0;
                count_flow(&table, rings, a.node, b.node, length / ((double)last + 1));
                i += a.last == end;
                j += b.last == end;
            }
        }
    }
    return table;
}

static void check_diff_of_a_change(dice *chance, fleet *model)
{
    ring_pair rings = {build_fleet(model), NULL};
    rings.after = random_change(chance, model, random_change(chance, model, rings.before));
    bool counted = is_ring(model->rule) || model->rule->search == SLOTS;
    if (model->options.hash_function || !counted) {
        if (one_in(chance, 3)) {
            check_flows(rings, flows_of_keys(rings), false);
        }
    } else if (model->rule->traits & BUCKETED) {
        check_flows(rings, flows_of_buckets(rings, 1024), true);
    } else if (model->rule->search == SLOTS) {
        check_flows(rings, flows_of_buckets(rings, model->options.slots), true);
    } else {
        check_flows(rings, flows_of_arcs(rings), true);
    }
}

TEST(diff_of_a_change_is_exact_wherever_keys_have_positions)
{
    for_random_fleets(12, WITH_MARKS | WITH_TIES, check_diff_of_a_change);
}

static ring_pair migration(const char *old_settings, const char *new_settings)
{
    note("from <%s> to <%s>", old_settings, new_settings);
    return (ring_pair){parse(format("scheme = %s\na:1\nb:1\nc:1\nd:1\n", old_settings)),
                       parse(format("scheme = %s\ne:1\nc:1\nb:1\na:1\n", new_settings))};
}

TEST(diff_between_schemes_that_hash_keys_alike_is_exact)
{
    static const char *const pairs[][2] = {{"ketama", "hash_ring"},
                                           {"node-hashring", "libmemcached"},
                                           {"uhashring-ketama", "spymemcached"},
                                           {"nginx", "dalli"},
                                           {"redis-rb-4", "go-consistenthash"},
                                           {"ketama\nhash_tag = {}", "hash_ring\nhash_tag = {}"}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        ring_pair rings = migration(pairs[i][0], pairs[i][1]);
        check_flows(rings, flows_of_arcs(rings), true);
    }
    ring_pair rings = migration("balanced\nslots = 1024", "balanced\nslots = 4096");
    check_flows(rings, flows_of_buckets(rings, 4096), true);
}

TEST(diff_is_exact_between_rings_of_different_kernels)
{
    EACH_SCHEME(rule) {
        const samering *best = plain_ring(rule, 3);
        bool exact = diff_of(best, best)->exact;
        for (size_t kernel = 0; use_kernel(kernel); kernel++) {
            note("%s, kernel %s", rule->name, samering_kernel_at(kernel));
            const samering *other = plain_ring(rule, 3);
            check_equal(diff_of(best, other)->exact, exact);
            check_equal(diff_of(best, other)->count, 0);
        }
    }
}

TEST(diff_between_schemes_that_hash_keys_apart_is_sampled)
{
    static const char *const pairs[][2] = {
        {"ketama", "dalli"},
        {"ketama", "uhashring"},
        {"ketama", "ketama\nhash_tag = {}"},
        {"node-hashring", "node-hashring\nhash = sha1"},
        {"node-hashring\nhash = sha256", "node-hashring\nhash = sha512"},
        {"twemproxy", "twemproxy\nhash = murmur"},
        {"libhashring", "libhashring\nhash = md5"},
        {"nginx", "set-consistenthash"},
        {"mpchash", "balanced\nslots = 4096"},
        {"pymemcache", "ketama"}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        ring_pair rings = migration(pairs[i][0], pairs[i][1]);
        check_flows(rings, flows_of_keys(rings), false);
    }
}

TEST(nothing_moves_to_an_equal_ring_and_everything_to_an_empty_one)
{
    EACH_SCHEME(rule) {
        const samering *ring = plain_ring(rule, 3);
        const samering *empty = plain_ring(rule, 0);
        check_equal(diff_of(ring, plain_ring(rule, 3))->count, 0);
        check_near(diff_of(empty, empty)->moved, 0, 0);
        check_near(diff_of(ring, empty)->moved, 1, 1e-12);
        const samering_difference *filled = diff_of(empty, plain_ring(rule, 1));
        check_equal(filled->count, 1);
        check(filled->flows[0].from == SAMERING_NONE && filled->flows[0].to == 0);
        check_near(filled->flows[0].fraction, 1, 0);
    }
    samering_difference_free(NULL);
}

static void check_moves(dice *chance, fleet *model)
{
    ring_pair rings = {build_fleet(model), NULL};
    fleet other = random_fleet(chance, &schemes[roll(chance, SCHEME_COUNT)], model->flavour);
    rings.after =
        one_in(chance, 3) ? build_fleet(&other) : random_change(chance, model, rings.before);
    const samering_text *keys = sample_keys();
    size_t count = roll(chance, 700);
    samering_move *moves = scratch(count, sizeof *moves);
    size_t moved = SIZE_MAX;
    check_ok(samering_moves(rings.before, rings.after, keys, count, moves, &moved, &problem));
    size_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t from = get(rings.before, keys[i]);
        int32_t to = get(rings.after, keys[i]);
        if (is_move(rings, from, to)) {
            check(seen < moved);
            check(moves[seen].key == i && moves[seen].from == from && moves[seen].to == to);
            seen++;
        }
    }
    check_equal(moved, seen);
}

TEST(moves_lists_the_keys_whose_owner_has_another_name)
{
    for_random_fleets(6, WITH_MARKS | WITH_TIES, check_moves);
}

TEST(thousands_of_flows_add_up_to_what_each_node_loses)
{
    enum { MANY = 60 };
    ring_pair rings = {plain_ring(scheme_named("nginx"), MANY),
                       plain_ring(scheme_named("dalli"), MANY)};
    const samering_difference *difference = diff_of(rings.before, rings.after);
    check(difference->exact && difference->count > 2000);
    double *kept = shares_of(rings.before);
    double *received = shares_of(rings.after);
    for (size_t i = 0; i < difference->count; i++) {
        kept[difference->flows[i].from] -= difference->flows[i].fraction;
        received[difference->flows[i].to] -= difference->flows[i].fraction;
    }
    for (size_t node = 0; node < MANY; node++) {
        check_near(kept[node], received[node], 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest diff[] = {
        CASE(diff_of_a_change_is_exact_wherever_keys_have_positions),
        CASE(diff_between_schemes_that_hash_keys_alike_is_exact),
        CASE(diff_is_exact_between_rings_of_different_kernels),
        CASE(diff_between_schemes_that_hash_keys_apart_is_sampled),
        CASE(nothing_moves_to_an_equal_ring_and_everything_to_an_empty_one),
        CASE(moves_lists_the_keys_whose_owner_has_another_name),
        CASE(thousands_of_flows_add_up_to_what_each_node_loses),
    };
    return cmocka_run_group_tests(diff, NULL, NULL);
}
