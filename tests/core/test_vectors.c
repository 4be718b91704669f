/* Every field of every golden vector, under every kernel or the one that SAMERING_KERNEL names.
 * Needs only the installed library. */
#include <inttypes.h>

#include "support/vectors.h"

enum { RECORDED_CASES = 513 };

static const json_t *listed_keys;
static samering_text *bulk_keys;
static size_t bulk_count;

static void read_keys(void)
{
    const json_t *file = read_vectors("keys");
    const json_t *bulk = json_object_get(file, "bulk");
    listed_keys = json_object_get(file, "keys");
    bulk_count = (size_t)json_integer_value(json_object_get(bulk, "count"));
    bulk_keys = scratch(bulk_count, sizeof *bulk_keys);
    for (size_t i = 0; i < bulk_count; i++) {
        bulk_keys[i] = format("%s%zu", json_string_value(json_object_get(bulk, "prefix")), i);
    }
}

static void check_owner(const samering *ring, samering_text key, const json_t *owner)
{
    check(json_is_integer(owner));
    check_equal(get(ring, key), json_integer_value(owner));
    check_equal(get_many(ring, &key, 1)[0], json_integer_value(owner));
}

static void check_owners(const samering *ring, json_t *owners)
{
    size_t count = json_array_size(listed_keys);
    check_equal(json_array_size(owners), count);
    samering_text *keys = scratch(count, sizeof *keys);
    for (size_t i = 0; i < count; i++) {
        keys[i] = text_in(json_array_get(listed_keys, i));
    }
    const int32_t *batch = get_many(ring, keys, count);
    for (size_t i = 0; i < count; i++) {
        const json_t *owner = json_array_get(owners, i);
        if (!json_is_null(owner)) {
            check_owner(ring, keys[i], owner);
            check_equal(batch[i], json_integer_value(owner));
        }
    }
}

static void check_checksum(const int32_t *owners, size_t count, const json_t *wanted)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum = (sum * 31 + (uint64_t)owners[i] + 1) % 1000000007;
    }
    check_equal(sum, json_integer_value(wanted));
}

static void check_bulk(const samering *ring, json_t *wanted)
{
    static int32_t owners[SAMPLE_SIZE];
    check(bulk_count <= COUNT(owners));
    check_ok(samering_get_many(ring, bulk_keys, bulk_count, owners, &problem));
    check_checksum(owners, bulk_count, wanted);
    for (size_t i = 0; i < bulk_count; i += 37) {
        check_equal(get(ring, bulk_keys[i]), owners[i]);
    }
}

static void check_buckets(const samering *ring, json_t *wanted)
{
    int32_t owners[1024];
    check_ok(samering_buckets(ring, COUNT(owners), owners, &problem));
    check_checksum(owners, COUNT(owners), wanted);
}

static void check_positions(const samering *ring, json_t *positions)
{
    check_equal(json_array_size(positions), samering_size(ring));
    for (int32_t node = 0; node < size_of(ring); node++) {
        span_list points = points_of(ring, node);
        check_equal(points.count, 1);
        check_text(format("%016" PRIx64, points.at[0].first),
                   text_in(json_array_get(positions, (size_t)node)));
    }
}

static void check_replicas(const samering *ring, samering_text key, const json_t *wanted)
{
    node_list order = replicas_of(ring, key, 5, false);
    check_equal(order.count, json_array_size(wanted));
    for (size_t i = 0; i < order.count; i++) {
        check_equal(order.at[i], json_integer_value(json_array_get(wanted, i)));
    }
}

static void check_tokens(const samering *ring, samering_text key, const json_t *wanted)
{
    samering_cursor cursor;
    check_ok(samering_tokens(ring, position_of(ring, key), false, &cursor, &problem));
    for (size_t i = 0; i < json_array_size(wanted); i++) {
        samering_span point;
        check(samering_next(&cursor, &point));
        check_equal(point.node, json_integer_value(json_array_get(wanted, i)));
    }
}

/* The original's replica list is the ring itself, from the key's position. */
static void check_mpchash_replicas(const samering *ring, samering_text key, const json_t *wanted)
{
    check_equal(json_array_size(wanted), samering_size(ring) < 5 ? samering_size(ring) : 5);
    check_tokens(ring, key, wanted);
}

static void for_each_key(const samering *ring, json_t *answers,
                         void (*check_answer)(const samering *, samering_text, const json_t *))
{
    const char *key;
    json_t *answer;
    json_object_foreach(answers, key, answer) {
        check_answer(ring, text(key), answer);
    }
}

static void check_field(const samering *ring, const char *field, json_t *value)
{
    if (strcmp(field, "owners") == 0) {
        check_owners(ring, value);
    } else if (strcmp(field, "bulk_checksum") == 0) {
        check_bulk(ring, value);
    } else if (strcmp(field, "buckets_checksum") == 0) {
        check_buckets(ring, value);
    } else if (strcmp(field, "positions") == 0) {
        check_positions(ring, value);
    } else if (strcmp(field, "extra") == 0) {
        for_each_key(ring, value, check_owner);
    } else if (strcmp(field, "tokens") == 0) {
        for_each_key(ring, value, check_tokens);
    } else if (strcmp(field, "replicas") == 0) {
        bool probes = strcmp(samering_scheme(ring), "mpchash") == 0;
        for_each_key(ring, value, probes ? check_mpchash_replicas : check_replicas);
    } else if (!strstr(" name options nodes steps ", format(" %s ", field).data)) {
        fail_at(HERE(field), "is a field that nothing checks");
    }
}

static void check_case(const char *scheme_name, json_t *vector)
{
    const samering *ring = build_case(scheme_name, vector);
    check_string(samering_kernel(ring), getenv("SAMERING_KERNEL"));
    check(json_object_get(vector, "owners") && json_object_get(vector, "bulk_checksum"));
    const char *field;
    json_t *value;
    json_object_foreach(vector, field, value) {
        check_field(ring, field, value);
    }
}

static void check_every_case(const char *kernel)
{
    read_keys();
    size_t cases = for_each_case(check_case);
    check(cases >= RECORDED_CASES);
    print_message("%zu golden cases agree under the %s kernel\n", cases, kernel);
    drop_all();
}

TEST(every_case_agrees_under_every_kernel)
{
    const char *kernel = getenv("SAMERING_KERNEL");
    if (kernel) {
        check_every_case(kernel);
        return;
    }
    check(samering_kernel_at(0) != NULL);
    for (size_t index = 0; (kernel = use_kernel(index)); index++) {
        check_every_case(kernel);
    }
}

int main(void)
{
    const struct CMUnitTest vectors[] = {CASE(every_case_agrees_under_every_kernel)};
    return cmocka_run_group_tests(vectors, NULL, NULL);
}
