/* samering through its public C interface. */
#include "protocol.h"

#include <string.h>

static samering *ring;
static samering *all_but_last;
static samering_node *nodes;
static size_t node_count;
static samering_options options;
static samering_error error;
static size_t batch;

static void check(samering_status status)
{
    if (status != SAMERING_OK) {
        fail(error.message);
    }
}

static void get(const samering_text *keys, size_t count, int32_t *owners)
{
    for (size_t i = 0; i < count; i++) {
        owners[i] = samering_get(ring, keys[i].data, keys[i].size, NULL);
    }
}

static void chain(const samering_text *keys, size_t count, int32_t *owners)
{
    int32_t zero = opaque_zero;
    int32_t owner = 0;
    for (size_t i = 0; i < count; i++) {
        owner = samering_get(ring, keys[i].data + (owner & zero), keys[i].size, NULL);
        owners[i] = owner;
    }
}

static void get_many(const samering_text *keys, size_t count, int32_t *owners)
{
    for (size_t i = 0; i < count; i += batch) {
        size_t size = count - i < batch ? count - i : batch;
        check(samering_get_many(ring, keys + i, size, owners + i, &error));
    }
}

/* A timed build or add comes with no keys. */
static void build(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_new(nodes, node_count, &options, &ring, &error));
    get(keys, count, owners);
}

static void add(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_add(all_but_last, &nodes[node_count - 1], 1, &ring, &error));
    get(keys, count, owners);
}

static size_t count_points(void)
{
    samering_cursor cursor;
    samering_span span;
    size_t count = 0;
    if (samering_tokens(ring, 0, false, &cursor, NULL) == SAMERING_OK) {
        while (samering_next(&cursor, &span)) {
            count++;
        }
    }
    return count;
}

work prepare(lines names, footprint *size)
{
    node_count = names.count;
    nodes = allocate(node_count, sizeof *nodes);
    for (size_t i = 0; i < node_count; i++) {
        nodes[i].name = names.items[i];
    }
    const char *scheme = setting("BENCH_SCHEME");
    options.scheme = (samering_text){scheme, strlen(scheme)};
    options.vnodes = number_setting("BENCH_VNODES");
    options.slots = number_setting("BENCH_SLOTS");
    batch = number_setting("BENCH_BATCH");
    build(NULL, 0, NULL);
    *size = (footprint){samering_memory(ring), count_points()};

    if (setting_is("BENCH_WORK", "get")) {
        return get;
    }
    if (setting_is("BENCH_WORK", "chain")) {
        return chain;
    }
    if (setting_is("BENCH_WORK", "get_many") && batch > 0) {
        return get_many;
    }
    if (setting_is("BENCH_WORK", "build")) {
        return build;
    }
    if (setting_is("BENCH_WORK", "add")) {
        check(samering_new(nodes, node_count - 1, &options, &all_but_last, &error));
        return add;
    }
    fail("unknown work");
}
