/* The hashes against OpenSSL, zlib and libxxhash, as seen through positions and points. */
#include "support/reference.h"

static const size_t long_sizes[] = {511, 512, 1000, 4095, 4096, 4097, 65537};

static void check_positions(samering_options options)
{
    const samering *ring = build(plain_nodes(100), 100, &options);
    dice chance = {.seed = 1};
    samering_text keys[301 + COUNT(long_sizes)];
    for (size_t i = 0; i < COUNT(keys); i++) {
        keys[i] = random_bytes(&chance, i <= 300 ? i : long_sizes[i - 301]);
    }
    const int32_t *owners = get_many(ring, keys, COUNT(keys));
    for (size_t i = 0; i < COUNT(keys); i++) {
        note("%s, hash <%s>, kernel %s, %zu bytes", options.scheme.data,
             options.hash.size ? options.hash.data : "", samering_kernel(ring), keys[i].size);
        uint64_t position = reference_position(&options, keys[i]);
        check_equal(position_of(ring, keys[i]), position);
        if (is_ring(scheme_named(options.scheme.data))) {
            check_equal(owners[i], owner_of(ring, position));
        }
    }
    drop_all();
}

TEST(keys_of_every_length_fall_where_the_oracles_say)
{
    static const char *const named[][2] = {
        {"libhashring", "md5"},      {"node-hashring", "sha1"},     {"node-hashring", "sha256"},
        {"node-hashring", "sha512"}, {"twemproxy", "md5"},          {"twemproxy", "crc32a"},
        {"twemproxy", "fnv1a_32"},   {"twemproxy", "one_at_a_time"}};
    for (size_t kernel = 0; use_kernel(kernel); kernel++) {
        EACH_SCHEME(rule) {
            if (rule->search <= PROBES) {
                check_positions(options_for(rule));
            }
        }
        for (size_t i = 0; i < COUNT(named); i++) {
            check_positions(*OPTIONS(.scheme = text(named[i][0]), .hash = text(named[i][1])));
        }
    }
}

/* A node's points are whole digests, so these see every word, in every lane. */
static void check_points_of_long_names(samering_options options)
{
    enum { NAMES = 304 };
    dice chance = {.seed = 2};
    samering_node *nodes = scratch(NAMES, sizeof *nodes);
    for (size_t i = 0; i < NAMES; i++) {
        size_t size = i < 300 ? i + 1 : SAMERING_MAX_NAME - (i - 300);
        char *name = scratch(size, 1);
        for (size_t at = 0; at < size; at++) {
            name[at] = (char)('a' + roll(&chance, 26));
        }
        nodes[i].name = (samering_text){name, size};
        nodes[i].weight = 1;
    }
    span_list wanted = reference_walk(scheme_named(options.scheme.data),
                                      reference_points(nodes, NAMES, &options), 0);
    for (size_t kernel = 0; use_kernel(kernel); kernel++) {
        note("%s, kernel %s", options.scheme.data, samering_kernel_at(kernel));
        span_list points = tokens_of(build(nodes, NAMES, &options), 0, false);
        check_equal(points.count, wanted.count);
        for (size_t i = 0; i < points.count; i++) {
            check_equal(points.at[i].first, wanted.at[i].first);
            check_equal(points.at[i].node, wanted.at[i].node);
        }
    }
    drop_all();
}

TEST(names_of_every_length_give_the_oracles_points)
{
    check_points_of_long_names(*OPTIONS(.scheme = TEXT("node-hashring"), .vnodes = 35));
    check_points_of_long_names(*OPTIONS(.scheme = TEXT("node-hashring"), .vnodes = 12,
                                        .hash = TEXT("sha1"), .points_per_hash = 5));
    check_points_of_long_names(*OPTIONS(.scheme = TEXT("node-hashring"), .vnodes = 3,
                                        .hash = TEXT("sha512"), .points_per_hash = 16));
    EACH_SCHEME(rule) {
        if (rule->options & SAMERING_VNODES) {
            check_points_of_long_names(*OPTIONS(.scheme = text(rule->name), .vnodes = 12));
        }
    }
    check_points_of_long_names(*OPTIONS(.scheme = TEXT("nginx")));
    check_points_of_long_names(*OPTIONS(.scheme = TEXT("mpchash")));
}

/* The names have every length modulo 4, since each lane splits the key's words by its name's. */
static void check_highest_scores(size_t count)
{
    dice chance = {.seed = count};
    samering_node *nodes = scratch(count, sizeof *nodes);
    for (size_t i = 0; i < count; i++) {
        nodes[i].name = join(repeat('n', roll(&chance, 8)), format("%zu", i));
        nodes[i].down = i % 5 == 1;
    }
    for (size_t kernel = 0; use_kernel(kernel); kernel++) {
        const samering *ring = build(nodes, count, OPTIONS(.scheme = TEXT("pymemcache")));
        for (size_t size = 0; size < 40; size++) {
            samering_text key = join(repeat('k', size), format("%.*zu", size ? 1 : 0, size));
            size_t best = 0;
            for (size_t i = 1; i < count; i++) {
                bool higher =
                    pymemcache_score(nodes[i].name, key) > pymemcache_score(nodes[best].name, key);
                best = higher && !nodes[i].down ? i : best;
            }
            note("%zu nodes, kernel %s, %zu bytes", count, samering_kernel(ring), key.size);
            check_equal(get(ring, key), best);
        }
    }
    drop_all();
}

TEST(pymemcache_finds_the_highest_score_in_any_lane)
{
    static const size_t counts[] = {1, 3, 5, 11, 20, 21, 45};
    for (size_t i = 0; i < COUNT(counts); i++) {
        check_highest_scores(counts[i]);
    }
}

int main(void)
{
    const struct CMUnitTest hashes[] = {
        CASE(keys_of_every_length_fall_where_the_oracles_say),
        CASE(names_of_every_length_give_the_oracles_points),
        CASE(pymemcache_finds_the_highest_score_in_any_lane),
    };
    return cmocka_run_group_tests(hashes, NULL, NULL);
}
