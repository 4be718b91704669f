/* A function as the hash: good, failing, and giving the wrong thing. */
#include <stdio.h>

#include "support/reference.h"
#include "support/tally.h"

enum { FUNCTIONS = DIGEST_FUNCTION | INTEGER_FUNCTION };

static samering_status own_hash(void *context, samering_text input, samering_hash *result,
                                samering_error *error)
{
    const scheme *rule = context;
    check(error && error->message[0] && !result->size && !result->is_integer && !result->integer);
    if (rule->traits & DIGEST_FUNCTION) {
        openssl_digest("md5", input, result->digest);
        result->size = 16;
    } else {
        samering_options options = options_for(rule);
        result->is_integer = true;
        result->integer =
            rule->traits & WIDE ? reference_position(&options, input) : zlib_crc32(input);
    }
    return SAMERING_OK;
}

static samering_options with_function(const scheme *rule, samering_hash_function function)
{
    samering_options options = options_for(rule);
    options.hash_function = function;
    options.hash_context = (void *)rule;
    return options;
}

TEST(the_schemes_own_hash_as_a_function_gives_the_same_owners)
{
    EACH_SCHEME(rule) {
        samering_options options = with_function(rule, own_hash);
        if (!(rule->traits & FUNCTIONS)) {
            samering *ring = NULL;
            check_refused(samering_new(NULL, 0, &options, &ring, &problem), rule->name, "hash");
            continue;
        }
        const samering *ring = build(plain_nodes(5), 5, &options);
        const int32_t *wanted = get_many(plain_ring(rule, 5), sample_keys(), 300);
        check(memcmp(get_many(ring, sample_keys(), 300), wanted, 300 * sizeof *wanted) == 0);
        check_equal(get(ring, sample_keys()[0]), wanted[0]);

        char fingerprint[SAMERING_FINGERPRINT_SIZE];
        check_refused(samering_fingerprint(ring, fingerprint, &problem), "function");
        check_refused(samering_dump(ring, NULL, 0, &(size_t){0}, &problem), "function");
    }
}

static long calls_left;

static samering_status tiring_hash(void *context, samering_text input, samering_hash *result,
                                   samering_error *error)
{
    check(calls_left >= 0);
    if (calls_left-- > 0) {
        return coarse_hash(context, input, result, error);
    }
    snprintf(error->message, sizeof error->message, "too tired");
    return SAMERING_HASH_FAILED;
}

#define check_tires(calls, call) \
    (calls_left = (calls), check_fails(call, SAMERING_HASH_FAILED, "too tired"))

static void check_look_ups_tire(const samering *ring)
{
    const samering_text *keys = sample_keys();
    int32_t owners[100];
    size_t order[100];
    samering_move moves[100];
    uint64_t position = 0;
    check_tires(0, status_of(samering_get(ring, "key", 3, &problem)));
    check_tires(70, samering_get_many(ring, keys, 100, owners, &problem));
    check_tires(70, samering_group(ring, keys, 100, owners, order, (size_t[4]){0}, &problem));
    check_tires(0, status_of(samering_replicas(ring, keys[0], 2, false, owners, &problem)));
    check_tires(0, samering_position(ring, keys[0], &position, &problem));
    check_tires(0, status_of(samering_token(ring, keys[0], &position, &problem)));
    check_tires(70, samering_moves(ring, ring, keys, 100, moves, &(size_t){0}, &problem));

    samering_difference *difference = NULL;
    check_tires(500, samering_diff(ring, parse(TEXT("a\n")), &difference, &problem));
    check(difference == NULL);

    samering_balancer *balancer = NULL;
    check_ok(samering_balancer_new(ring, 2, &balancer, &problem));
    check_tires(0, status_of(samering_acquire(balancer, ring, keys[0], &problem)));
    for (int32_t node = 0; node < size_of(ring); node++) {
        check_equal(samering_in_flight(balancer, name_of(ring, node)), 0);
    }
    samering_balancer_free(balancer);

    calls_left = 0;
    check_equal(samering_get(ring, "key", 3, NULL), SAMERING_FAILED);
}

TEST(a_functions_failure_ends_the_call_and_leaks_nothing)
{
    static tally memory;
    EACH_SCHEME(rule) {
        if (!(rule->traits & FUNCTIONS)) {
            continue;
        }
        samering_options options = with_function(rule, tiring_hash);
        options.vnodes = rule->options & SAMERING_VNODES ? 10 : 0;
        options.allocator = counted_by(&memory);
        const samering_node *nodes = plain_nodes(5);
        calls_left = 1000;
        const samering *ring = build(nodes, 3, &options);
        samering *changed = NULL;
        for (long calls = 0; calls < 20 && !(rule->traits & BUCKETED); calls++) {
            check_tires(calls, samering_new(nodes, 3, &options, &changed, &problem));
            check_tires(calls, samering_add(ring, nodes + 3, 2, &changed, &problem));
            check_tires(calls, samering_replace(ring, nodes + 3, 2, &changed, &problem));
        }
        check(changed == NULL);
        check_look_ups_tire(ring);
        calls_left = 1000;
        check_same_ring(ring, build(nodes, 3, &options));
        drop_all();
        check_equal(memory.blocks, 0);
    }
}

static samering_status constant_hash(void *context, samering_text input, samering_hash *result,
                                     samering_error *error)
{
    (void)input;
    (void)error;
    *result = *(const samering_hash *)context;
    return SAMERING_OK;
}

/* Builds a ring on that result and looks a key up. */
static samering_status try_result(const char *scheme_name, samering_hash result)
{
    note("%s", scheme_name);
    samering *ring = NULL;
    samering_options options = {
        .scheme = text(scheme_name), .hash_function = constant_hash, .hash_context = &result};
    samering_status status = samering_new(plain_nodes(2), 2, &options, &ring, &problem);
    if (status == SAMERING_OK) {
        status = status_of(samering_get(ring, "key", 3, &problem));
    }
    samering_free(ring);
    return status;
}

TEST(a_result_of_the_wrong_kind_or_size_is_refused)
{
    samering_hash digest = {.size = 16};
    samering_hash largest = {.is_integer = true, .integer = UINT64_MAX};
    samering_hash beyond = {.is_integer = true, .integer = 4294967296};
    check_fails(try_result("node-hashring", beyond), SAMERING_WRONG_TYPE, "digest", "integer");
    check_fails(try_result("go-consistenthash", digest), SAMERING_WRONG_TYPE, "integer");
    check_fails(try_result("set-consistenthash", digest), SAMERING_WRONG_TYPE, "integer");
    check_fails(try_result("uhashring", digest), SAMERING_WRONG_TYPE, "integer");
    check_refused(try_result("node-hashring", (samering_hash){.size = 15}), "15", "16");
    check_refused(try_result("node-hashring", (samering_hash){.size = 0}), "0");
    check_refused(try_result("go-consistenthash", beyond), "4294967296");
    check_ok(try_result("node-hashring", digest));
    check_ok(try_result("set-consistenthash", largest));
    check_ok(try_result("uhashring", largest));
}

TEST(a_function_and_a_hash_name_together_are_refused)
{
    samering *ring = NULL;
    samering_options options = with_function(scheme_named("node-hashring"), own_hash);
    options.hash = TEXT("sha1");
    check_refused(samering_new(NULL, 0, &options, &ring, &problem), "hash");
}

/* The worst case for an index that expects an even spread. */
TEST(every_point_may_fall_on_one_position)
{
    static samering_hash result = {.is_integer = true, .integer = 7};
    const samering *ring = build(plain_nodes(100), 100,
                                 OPTIONS(.scheme = TEXT("go-consistenthash"), .vnodes = 1000,
                                         .hash_function = constant_hash, .hash_context = &result));
    check_equal(get(ring, TEXT("key")), 0);
    check_equal(owner_of(ring, 8), 0);
    check_near(shares_of(ring)[0], 1, 0);
    check_equal(replicas_of(ring, TEXT("key"), 100, false).at[99], 99);
    check_equal(get(removed(ring, name_of(ring, 0)), TEXT("key")), 0);
}

int main(void)
{
    const struct CMUnitTest functions[] = {
        CASE(the_schemes_own_hash_as_a_function_gives_the_same_owners),
        CASE(a_functions_failure_ends_the_call_and_leaks_nothing),
        CASE(a_result_of_the_wrong_kind_or_size_is_refused),
        CASE(a_function_and_a_hash_name_together_are_refused),
        CASE(every_point_may_fall_on_one_position),
    };
    return cmocka_run_group_tests(functions, NULL, NULL);
}
