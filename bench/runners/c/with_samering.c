/* samering through its public C interface. */
#include "protocol.h"

#include <string.h>

static samering *ring;
static samering *base; /* what a timed change starts from */
static samering_watcher *watcher;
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

static void watch(const samering_text *keys, size_t count, int32_t *owners)
{
    for (size_t i = 0; i < count; i++) {
        if (samering_watcher_due(watcher)) {
            samering *old = ring;
            check(samering_watcher_check(watcher, old, &ring, &error));
            samering_free(old);
        }
        owners[i] = samering_get(ring, keys[i].data, keys[i].size, NULL);
    }
}

/* A timed build or change comes with no keys. */
static void build(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_new(nodes, node_count, &options, &ring, &error));
    get(keys, count, owners);
}

static void add(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_add(base, &nodes[node_count - 1], 1, &ring, &error));
    get(keys, count, owners);
}

static void mark_down(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_mark_down(base, nodes[node_count - 1].name, &ring, &error));
    get(keys, count, owners);
}

static void mark_up(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_mark_up(base, nodes[node_count - 1].name, &ring, &error));
    get(keys, count, owners);
}

static void sync_unchanged(const samering_text *keys, size_t count, int32_t *owners)
{
    samering_free(ring);
    check(samering_sync(base, nodes, node_count, NULL, 0, &ring, &error));
    get(keys, count, owners);
}

static work prepare_change(void)
{
    if (setting_is("BENCH_WORK", "add")) {
        check(samering_new(nodes, node_count - 1, &options, &base, &error));
        return add;
    }
    if (setting_is("BENCH_WORK", "mark_up")) {
        check(samering_mark_down(ring, nodes[node_count - 1].name, &base, &error));
        return mark_up;
    }
    base = samering_copy(ring);
    if (setting_is("BENCH_WORK", "mark_down")) {
        return mark_down;
    }
    if (setting_is("BENCH_WORK", "sync")) {
        return sync_unchanged;
    }
    fail("unknown work");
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
    if (setting_is("BENCH_WORK", "watch")) {
        samering_free(ring);
        check(
            samering_watch(setting("BENCH_NODES"), 1, &options, NULL, 0, &ring, &watcher, &error));
        return watch;
    }
    return setting_is("BENCH_WORK", "build") ? build : prepare_change();
}
