#include "rings.h"

#include <stdio.h>

static void release_ring(void *ring)
{
    samering_free(ring);
}

samering *hold_ring(samering *ring)
{
    return hold(ring, release_ring);
}

samering_node *plain_nodes(size_t count)
{
    samering_node *nodes = scratch(count, sizeof *nodes);
    for (size_t i = 0; i < count; i++) {
        nodes[i].name = format("cache-%zu:11211", i);
    }
    return nodes;
}

samering *build(const samering_node *nodes, size_t count, const samering_options *options)
{
    samering *ring = NULL;
    check_ok(samering_new(nodes, count, options, &ring, &problem));
    return hold_ring(ring);
}

samering *plain_ring(const scheme *rule, size_t count)
{
    samering_options options = options_for(rule);
    return build(plain_nodes(count), count, &options);
}

samering *parse(samering_text file)
{
    samering *ring = NULL;
    check_ok(samering_loads(join(file, TEXT("")), NULL, &ring, &problem));
    return hold_ring(ring);
}

samering *added(const samering *ring, const samering_node *nodes, size_t count)
{
    samering *changed = NULL;
    check_ok(samering_add(ring, nodes, count, &changed, &problem));
    return hold_ring(changed);
}

samering *removed(const samering *ring, samering_text name)
{
    samering *changed = NULL;
    check_ok(samering_remove(ring, &name, 1, &changed, &problem));
    return hold_ring(changed);
}

samering *swapped(const samering *ring, samering_text old_name, samering_text new_name)
{
    samering *changed = NULL;
    check_ok(samering_swap(ring, old_name, new_name, &changed, &problem));
    return hold_ring(changed);
}

samering *marked_down(const samering *ring, samering_text name)
{
    samering *changed = NULL;
    check_ok(samering_mark_down(ring, name, &changed, &problem));
    return hold_ring(changed);
}

samering *marked_up(const samering *ring, samering_text name)
{
    samering *changed = NULL;
    check_ok(samering_mark_up(ring, name, &changed, &problem));
    return hold_ring(changed);
}

const char *use_kernel(size_t index)
{
    const char *kernel = samering_kernel_at(index);
    check_equal(kernel ? setenv("SAMERING_KERNEL", kernel, 1) : unsetenv("SAMERING_KERNEL"), 0);
    return kernel;
}

const samering_text *sample_keys(void)
{
    static char bytes[SAMPLE_SIZE][32];
    static samering_text keys[SAMPLE_SIZE];
    if (!keys[0].data) {
        for (uint32_t i = 0; i < SAMPLE_SIZE; i++) {
            /* Scrambled, since FNV and CRC-32 put keys that count up close together. */
            uint32_t scrambled = (i + 1) * 2654435761U;
            snprintf(bytes[i], sizeof bytes[i], "%u:%.*s%x", i, (int)(i % 13), "user/session/",
                     scrambled ^ scrambled >> 15);
            keys[i] = text(bytes[i]);
        }
    }
    return keys;
}

int32_t size_of(const samering *ring)
{
    return (int32_t)samering_size(ring);
}

int32_t get(const samering *ring, samering_text key)
{
    int32_t node = samering_get(ring, key.data, key.size, &problem);
    check_ok(status_of(node));
    check(node >= SAMERING_NONE && node < size_of(ring));
    return node;
}

int32_t *get_many(const samering *ring, const samering_text *keys, size_t count)
{
    int32_t *owners = scratch(count, sizeof *owners);
    memset(owners, 0x55, count * sizeof *owners);
    check_ok(samering_get_many(ring, keys, count, owners, &problem));
    return owners;
}

int32_t owner_of(const samering *ring, uint64_t position)
{
    int32_t node = samering_owner(ring, position, &problem);
    check_ok(status_of(node));
    return node;
}

uint64_t position_of(const samering *ring, samering_text key)
{
    uint64_t position = 0;
    check_ok(samering_position(ring, key, &position, &problem));
    return position;
}

uint64_t last_position(const samering *ring)
{
    return samering_position_bits(ring) == 64 ? UINT64_MAX : UINT32_MAX;
}

double *shares_of(const samering *ring)
{
    double *shares = scratch(samering_size(ring), sizeof *shares);
    memset(shares, 0x55, samering_size(ring) * sizeof *shares);
    check_ok(samering_shares(ring, shares, &problem));
    return shares;
}

samering_text dump_of(const samering *ring)
{
    size_t size = 0;
    check_ok(samering_dump(ring, NULL, 0, &size, &problem));
    char *file = scratch(size + 1, 1);
    check_ok(samering_dump(ring, file, size, &size, &problem));
    return (samering_text){file, size};
}

const char *fingerprint_of(const samering *ring)
{
    char *fingerprint = scratch(SAMERING_FINGERPRINT_SIZE, 1);
    check_ok(samering_fingerprint(ring, fingerprint, &problem));
    return fingerprint;
}

size_t warning_count(const samering *ring)
{
    size_t count = 0;
    while (samering_warning(ring, count)) {
        count++;
    }
    return count;
}

samering_text name_of(const samering *ring, int32_t node)
{
    return node == SAMERING_NONE ? TEXT("") : samering_node_at(ring, node)->name;
}

node_list replicas_of(const samering *ring, samering_text key, size_t count, bool distinct_zones)
{
    int32_t *nodes = scratch(count, sizeof *nodes);
    int32_t found = samering_replicas(ring, key, count, distinct_zones, nodes, &problem);
    check_ok(status_of(found));
    check(found >= 0 && (size_t)found <= count);
    return (node_list){nodes, (size_t)found};
}

static span_list collect(samering_cursor cursor)
{
    span_list spans = {0};
    size_t room = 0;
    for (samering_span span; samering_next(&cursor, &span);) {
        if (spans.count == room) {
            room = room * 4 + 256;
            samering_span *larger = scratch(room, sizeof span);
            if (spans.at) {
                memcpy(larger, spans.at, spans.count * sizeof span);
            }
            spans.at = larger;
        }
        spans.at[spans.count++] = span;
    }
    check(!samering_next(&cursor, &(samering_span){0}));
    return spans;
}

span_list tokens_of(const samering *ring, uint64_t position, bool reverse)
{
    samering_cursor cursor;
    check_ok(samering_tokens(ring, position, reverse, &cursor, &problem));
    return collect(cursor);
}

span_list points_of(const samering *ring, int32_t node)
{
    samering_cursor cursor;
    check_ok(samering_points(ring, name_of(ring, node), &cursor, &problem));
    return collect(cursor);
}

span_list ranges_of(const samering *ring, int32_t node)
{
    samering_cursor cursor;
    check_ok(samering_ranges(ring, name_of(ring, node), &cursor, &problem));
    return collect(cursor);
}

static void check_same_nodes(const samering *got, const samering *wanted)
{
    check_equal(samering_size(got), samering_size(wanted));
    for (int32_t i = 0; i < size_of(got); i++) {
        const samering_node *node = samering_node_at(got, i);
        const samering_node *other = samering_node_at(wanted, i);
        check_text(node->name, other->name);
        check_text(node->label, other->label);
        check_text(node->zone, other->zone);
        check_equal(node->vnodes, other->vnodes);
        check_equal(node->down, other->down);
        check_equal(node->given & SAMERING_WEIGHT, other->given & SAMERING_WEIGHT);
        check_near(samering_weight(got, i), samering_weight(wanted, i), 0);
    }
}

static void check_same_points(const samering *got, const samering *wanted)
{
    samering_cursor walk;
    samering_cursor other_walk;
    check_ok(samering_tokens(got, 0, false, &walk, &problem));
    check_ok(samering_tokens(wanted, 0, false, &other_walk, &problem));
    samering_span point;
    samering_span other;
    while (samering_next(&walk, &point)) {
        check(samering_next(&other_walk, &other));
        check_equal(point.first, other.first);
        check_equal(point.node, other.node);
    }
    check(!samering_next(&other_walk, &other));
}

void check_same_ring(const samering *got, const samering *wanted)
{
    check_string(samering_scheme(got), samering_scheme(wanted));
    check_same_nodes(got, wanted);
    if (samering_tokens(wanted, 0, false, &(samering_cursor){0}, NULL) == SAMERING_OK) {
        check_same_points(got, wanted);
    }

    const samering_text *keys = sample_keys();
    const int32_t *owners = get_many(got, keys, 64);
    for (size_t i = 0; i < 64; i++) {
        check_equal(owners[i], get(wanted, keys[i]));
    }
    for (size_t i = 0; i < 4; i++) {
        node_list order = replicas_of(got, keys[i], samering_size(got), i % 2);
        node_list other = replicas_of(wanted, keys[i], samering_size(got), i % 2);
        check_equal(order.count, other.count);
        check(memcmp(order.at, other.at, order.count * sizeof *order.at) == 0);
    }

    char prints[2][SAMERING_FINGERPRINT_SIZE] = {"", ""};
    check_equal(samering_fingerprint(got, prints[0], NULL),
                samering_fingerprint(wanted, prints[1], NULL));
    check_string(prints[0], prints[1]);
}
