/* Batches equal single look-ups, and no kernel reads outside a key. */
#include <sys/mman.h>
#include <unistd.h>

#include "support/fleet.h"

enum { NODE_COUNT = 16 };

static void for_every_hash_and_kernel(samering_text hash_tag, void (*property)(const samering *))
{
    size_t count = 0;
    const samering_options *every = every_hash(&count);
    const samering_node *nodes = plain_nodes(NODE_COUNT);
    for (size_t kernel = 0; use_kernel(kernel); kernel++) {
        for (size_t i = 0; i < count; i++) {
            samering_options options = every[i];
            options.hash_tag = hash_tag;
            note("%s, hash <%s>, kernel %s", options.scheme.data,
                 options.hash.size ? options.hash.data : "", samering_kernel_at(kernel));
            property(build(nodes, NODE_COUNT, &options));
        }
    }
}

static samering_text mixed[700];

static void mix_keys(void)
{
    static const size_t edges[] = {0, 1, 3, 4, 15, 16, 31, 32, 54, 55, 56, 63, 64, 119, 120, 256};
    dice chance = {.seed = 3};
    for (size_t i = 0; i < COUNT(mixed); i++) {
        /* Runs of short keys take the fastest path; the others must break into it. */
        size_t size = roll(&chance, 30);
        if (i % 200 >= 100 && one_in(&chance, 2)) {
            size = one_in(&chance, 8) ? roll(&chance, 700) : edges[roll(&chance, COUNT(edges))];
        }
        mixed[i] = size ? random_bytes(&chance, size) : (samering_text){NULL, 0};
    }
}

static void check_batch_sizes(const samering *ring)
{
    int32_t singles[COUNT(mixed)];
    for (size_t i = 0; i < COUNT(mixed); i++) {
        singles[i] = get(ring, mixed[i]);
    }
    for (size_t size = 0; size <= 100; size++) {
        size_t start = size * 53 % (COUNT(mixed) - size);
        int32_t owners[101];
        owners[size] = INT32_MAX;
        check_ok(samering_get_many(ring, mixed + start, size, owners, &problem));
        check(memcmp(owners, singles + start, size * sizeof *owners) == 0);
        check_equal(owners[size], INT32_MAX);
    }
    check(memcmp(get_many(ring, mixed, COUNT(mixed)), singles, sizeof singles) == 0);
}

TEST(batches_of_every_size_equal_single_look_ups)
{
    mix_keys();
    for_every_hash_and_kernel((samering_text){0}, check_batch_sizes);
}

static void check_tagged_batch_with_a_node_down(const samering *whole)
{
    const samering *ring = marked_down(whole, name_of(whole, 3));
    const int32_t *owners = get_many(ring, mixed, COUNT(mixed));
    for (size_t i = 0; i < COUNT(mixed); i++) {
        check_equal(owners[i], get(ring, mixed[i]));
    }
}

TEST(batches_follow_hash_tags_and_marks)
{
    mix_keys();
    for (size_t i = 0; i < COUNT(mixed); i += 3) {
        mixed[i] = join(join(TEXT("a{"), mixed[i]), i % 2 ? TEXT("}z") : TEXT(""));
    }
    for_every_hash_and_kernel(TEXT("{}"), check_tagged_batch_with_a_node_down);
}

/* Keys against either edge of a page whose neighbours cannot be read, and copies of them. */
enum { EDGE_SIZES = 140 };
static samering_text at_edges[2 * EDGE_SIZES];
static samering_text copies[2 * EDGE_SIZES];

static void check_page_edges(const samering *ring)
{
    const int32_t *wanted = get_many(ring, copies, COUNT(copies));
    const int32_t *owners = get_many(ring, at_edges, COUNT(at_edges));
    for (size_t i = 0; i < COUNT(at_edges); i++) {
        check_equal(owners[i], wanted[i]);
        check_equal(get(ring, at_edges[i]), wanted[i]);
    }
    for (size_t start = 0; start + 7 <= COUNT(at_edges); start += 7) {
        check(memcmp(get_many(ring, at_edges + start, 7), wanted + start, 7 * sizeof *wanted) == 0);
    }
}

TEST(keys_may_end_or_start_at_a_page_boundary)
{
    size_t size = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 3 * size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char *page = pages + size;
    check_equal(mprotect(page, size, PROT_READ | PROT_WRITE), 0);
    memcpy(page, random_bytes(&(dice){.seed = 4}, size).data, size);
    /* A character and a hash tag that are cut short tempt a reader to look further. */
    page[size - 3] = '{';
    page[size - 2] = '\xf0';
    page[size - 1] = '\x9f';
    check_equal(mprotect(page, size, PROT_READ), 0);
    for (size_t i = 0; i < COUNT(at_edges); i++) {
        size_t length = i / 2;
        at_edges[i] = (samering_text){i % 2 ? page : page + size - length, length};
        copies[i] = join(at_edges[i], TEXT(""));
    }
    for_every_hash_and_kernel((samering_text){0}, check_page_edges);
    for_every_hash_and_kernel(TEXT("{}"), check_page_edges);
    check_equal(munmap(pages, 3 * size), 0);
}

static void check_group(dice *chance, fleet *model)
{
    const samering *ring = build_fleet(model);
    const samering_text *keys = sample_keys();
    size_t count = 1 + roll(chance, 400);
    int32_t *owners = scratch(count, sizeof *owners);
    size_t *order = scratch(count, sizeof *order);
    size_t *starts = scratch(model->count + 1, sizeof *starts);
    samering_status status = samering_group(ring, keys, count, owners, order, starts, &problem);
    if (get(ring, keys[0]) == SAMERING_NONE) {
        check_refused(status, "node");
        return;
    }
    check_ok(status);
    check_equal(starts[0], 0);
    check_equal(starts[model->count], count);
    for (int32_t node = 0; node < size_of(ring); node++) {
        for (size_t at = starts[node]; at < starts[node + 1]; at++) {
            check_equal(get(ring, keys[order[at]]), node);
            check_equal(owners[order[at]], node);
            check(at == starts[node] || order[at - 1] < order[at]);
        }
    }
}

TEST(group_sorts_keys_by_owner_and_keeps_their_order)
{
    for_random_fleets(8, WITH_MARKS | WITH_TIES, check_group);
}

TEST(the_best_kernel_is_the_default_and_the_portable_one_is_always_there)
{
    size_t count = 0;
    while (use_kernel(count)) {
        count++;
    }
    check_string(samering_kernel_at(count - 1), "portable");
    check_string(samering_kernel(build(NULL, 0, NULL)), samering_kernel_at(0));
#ifdef __aarch64__
    check_string(samering_kernel_at(0), "neon");
#elif defined __x86_64__
    check_equal(count > 1, __builtin_cpu_supports("avx2") != 0);
#endif
}

TEST(an_unknown_kernel_is_refused)
{
    samering *ring = NULL;
    setenv("SAMERING_KERNEL", "abacus", 1);
    samering_status status = samering_new(NULL, 0, NULL, &ring, &problem);
    unsetenv("SAMERING_KERNEL");
    check_refused(status, "SAMERING_KERNEL", "abacus", "portable");
}

int main(void)
{
    const struct CMUnitTest batches[] = {
        CASE(batches_of_every_size_equal_single_look_ups),
        CASE(batches_follow_hash_tags_and_marks),
        CASE(keys_may_end_or_start_at_a_page_boundary),
        CASE(group_sorts_keys_by_owner_and_keeps_their_order),
        CASE(the_best_kernel_is_the_default_and_the_portable_one_is_always_there),
        CASE(an_unknown_kernel_is_refused),
    };
    return cmocka_run_group_tests(batches, NULL, NULL);
}
