/* Wrong input gets an error that names the node, the value and the way out. */
#include <math.h>

#include "support/rings.h"
#include "support/tally.h"

/* A refusal is the same with no `error` to fill, and leaves `*out` alone. */
static samering_status try_new(const samering_node *nodes, size_t count,
                               const samering_options *options)
{
    samering *ring = NULL;
    samering_status status = samering_new(nodes, count, options, &ring, &problem);
    check_equal(ring == NULL, status != SAMERING_OK);
    samering_free(ring);
    ring = NULL;
    check_equal(samering_new(nodes, count, options, &ring, NULL), status);
    samering_free(ring);
    return status;
}

/* The node, after a good one, must fare alike in new, add and replace. */
static samering_status try_node(const scheme *rule, samering_node node)
{
    samering_options options = options_for(rule);
    samering_node nodes[] = {{.name = TEXT("good")}, node};
    samering_status status = try_new(nodes, 2, &options);
    if (status != SAMERING_OK) {
        const samering *ring = plain_ring(rule, 2);
        samering *changed = NULL;
        samering_error again[2];
        check_equal(problem.node, 1);
        check_equal(samering_add(ring, nodes, 2, &changed, &again[0]), status);
        check_equal(samering_replace(ring, nodes, 2, &changed, &again[1]), status);
        check_string(again[0].message, problem.message);
        check_string(again[1].message, problem.message);
        check(changed == NULL);
    }
    return status;
}

static samering_status try_weight(const scheme *rule, double weight)
{
    return try_node(rule, (samering_node){.name = TEXT("bad"), .weight = weight});
}

TEST(the_manuals_example_is_word_for_word)
{
    samering_node nodes[] = {
        {.name = TEXT("a")}, {.name = TEXT("b")}, {.name = TEXT("cache-c"), .weight = -1}};
    check_equal(try_new(nodes, 3, NULL), SAMERING_INVALID);
    check_string(problem.message, "nodes[2] \"cache-c\": weight must not be negative, got -1");
}

TEST(weights_that_the_scheme_does_not_have_are_refused)
{
    EACH_SCHEME(rule) {
        const char *node = "nodes[1] \"bad\": ";
        check_refused(try_weight(rule, -3), node, "weight", "-3");
        check_refused(try_weight(rule, NAN), node, "weight");
        check_refused(try_weight(rule, INFINITY), node, "weight");
        check_refused(try_weight(rule, -INFINITY), node, "weight");
        if (rule->zero == NO_WEIGHTS) {
            check_refused(try_weight(rule, 2), node, rule->name, "weight", "2");
        }
        if (rule->traits & FRACTIONS) {
            check_ok(try_weight(rule, 1.5));
        } else {
            check_refused(try_weight(rule, 1.5), node, rule->name, "1.5");
        }
    }
}

TEST(a_nodes_vnodes_is_refused_where_the_scheme_has_none)
{
    EACH_SCHEME(rule) {
        samering_status status = try_node(rule, (samering_node){.name = TEXT("n"), .vnodes = 9});
        if (rule->traits & NODE_VNODES) {
            check_ok(status);
        } else {
            check_refused(status, "nodes[1] \"n\": ", rule->name, "vnodes");
        }
    }
}

TEST(empty_and_undecodable_texts_are_refused)
{
    static const char *const broken[] = {"caf\xe9",  "\x80",         "\xc0\xaf",        "\xe2\x82",
                                         "\xff\xfe", "\xed\xa0\x80", "\xf4\x90\x80\x80"};
    const scheme *rule = scheme_named("ketama");
    samering_text name = TEXT("n");
    check_refused(try_node(rule, (samering_node){.name = TEXT("")}), "nodes[1]", "name", "empty");
    check_refused(try_node(rule, (samering_node){0}), "nodes[1]", "name");
    check_refused(try_node(rule, (samering_node){name, .given = SAMERING_LABEL}), "label", "empty");
    check_refused(try_node(rule, (samering_node){name, .given = SAMERING_ZONE}), "zone", "empty");
    for (size_t i = 0; i < COUNT(broken); i++) {
        samering_text bad = join(text(broken[i]), TEXT(""));
        check_refused(try_node(rule, (samering_node){.name = bad}), "nodes[1]", "name", "UTF-8");
        check_refused(try_node(rule, (samering_node){name, .label = bad}), "label", "UTF-8");
        check_refused(try_node(rule, (samering_node){name, .zone = bad}), "zone", "UTF-8");
    }
}

TEST(a_name_given_twice_or_a_text_hashed_twice_is_refused)
{
    EACH_SCHEME(rule) {
        check_refused(try_node(rule, (samering_node){.name = TEXT("good")}), "nodes[1] \"good\"");
        check_refused(try_node(rule, (samering_node){.name = TEXT("b"), .label = TEXT("good")}),
                      "\"b\"", "\"good\"");
        samering_status status = try_node(rule, (samering_node){.name = TEXT("good:11211")});
        if (strncmp(rule->name, "libmemcached", 12) == 0 || is_named(rule, "twemproxy")) {
            check_refused(status, "\"good:11211\"", "\"good\"");
        } else {
            check_ok(status);
        }

        const samering *ring = swapped(plain_ring(rule, 2), TEXT("cache-0:11211"), TEXT("new"));
        samering *changed = NULL;
        if (!is_named(rule, "node-hashring")) {
            check_refused(samering_add(ring, plain_nodes(1), 1, &changed, &problem),
                          "\"cache-0:11211\"", "\"new\"");
        }
        check_refused(samering_add(ring, NODES({.name = TEXT("new")}, {.name = TEXT("new")}),
                                   &changed, &problem),
                      "nodes[1] \"new\"");
    }
    check_refused(try_new(NODES({.name = TEXT("a")}, {.name = TEXT("a:80")}),
                          OPTIONS(.scheme = TEXT("node-hashring"), .default_port = 80)),
                  "\"a\"", "\"a:80\"");
}

TEST(a_hostile_name_cannot_spoil_a_message)
{
    const scheme *rule = scheme_named("ketama");
    samering_node node = {.name = TEXT("a\0\n\x1b[2J%s%n\""), .weight = -1};
    check_refused(try_node(rule, node), "must not be negative");
    for (size_t shift = 0; shift < 4; shift++) {
        node.name = repeat('a', shift);
        while (node.name.size + 4 <= SAMERING_MAX_NAME) {
            node.name = join(node.name, TEXT("\xf0\x9f\x94\x91"));
        }
        check_refused(try_node(rule, node), "must not be negative");
    }
    node.name = repeat('\x01', SAMERING_MAX_NAME);
    check_refused(try_node(rule, node), "must not be negative");
}

TEST(an_unknown_scheme_or_hash_gets_a_suggestion)
{
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = TEXT("katama"))), "\"katama\"", "ketama");
    check_equal(problem.option, SAMERING_SCHEME);
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = TEXT("redis_rb"))), "redis-rb");
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = TEXT("ketama\0"))), "scheme");
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = repeat('\xff', 100000))), "scheme");
    check_refused(try_new(NULL, 0, OPTIONS(.given = SAMERING_SCHEME)), "scheme");
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = TEXT("twemproxy"), .hash = TEXT("mumur"))),
                  "mumur", "murmur");
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = TEXT("libhashring"), .hash = TEXT("sha256"))),
                  "sha256", "sha1");
    check_refused(try_new(NULL, 0, OPTIONS(.scheme = TEXT("node-hashring"), .hash = TEXT("sha0"))),
                  "sha0");
    check_refused(
        try_new(NULL, 0, OPTIONS(.scheme = TEXT("node-hashring"), .hash = TEXT("sha256\0x"))),
        "sha256");
    check_refused(
        try_new(NULL, 0, OPTIONS(.scheme = TEXT("node-hashring"), .hash = repeat('h', 5000))),
        "hash");
}

TEST(a_scheme_takes_just_its_own_options)
{
    static const struct {
        const char *name;
        samering_options options;
    } settings[] = {
        {"hash", {.given = SAMERING_HASH, .hash = SAMERING_TEXT("md5")}},
        {"vnodes", {.given = SAMERING_VNODES, .vnodes = 10}},
        {"points_per_hash", {.given = SAMERING_POINTS_PER_HASH, .points_per_hash = 3}},
        {"default_port", {.given = SAMERING_DEFAULT_PORT, .default_port = 11211}},
        {"probes", {.given = SAMERING_PROBES, .probes = 5}},
        {"slots", {.given = SAMERING_SLOTS, .slots = 1024}},
    };
    EACH_SCHEME(rule) {
        for (size_t i = 0; i < COUNT(settings); i++) {
            unsigned bit = settings[i].options.given;
            samering_options options = settings[i].options;
            options.scheme = text(rule->name);
            options.given = 0;
            if (rule->options & bit) {
                check_ok(try_new(plain_nodes(2), 2, &options));
                options = (samering_options){.scheme = options.scheme, .given = bit};
                check_refused(try_new(NULL, 0, &options), settings[i].name);
            } else {
                options.hash = options.hash.size ? TEXT("sha256") : options.hash;
                check_refused(try_new(NULL, 0, &options), rule->name, settings[i].name);
            }
            check_equal(problem.option, bit);
        }
    }
}

TEST(options_out_of_range_are_refused)
{
    samering_text hashring = TEXT("node-hashring");
    check_refused(try_new(NULL, 0, OPTIONS(hashring, .points_per_hash = 5)), "points_per_hash",
                  "5");
    check_refused(try_new(NULL, 0, OPTIONS(hashring, TEXT("sha256"), .points_per_hash = 9)), "9");
    check_refused(try_new(NULL, 0, OPTIONS(hashring, .default_port = 65536)), "65536");
    check_refused(try_new(NULL, 0, OPTIONS(TEXT("balanced"), .slots = 5000)), "power of two",
                  "5000");
    check_refused(try_new(NULL, 0, OPTIONS(.hash_tag = TEXT("{"))), "hash_tag", "two");
    check_refused(try_new(NULL, 0, OPTIONS(.hash_tag = TEXT("{x}"))), "hash_tag", "{x}");
    check_refused(try_new(NULL, 0, OPTIONS(.given = SAMERING_HASH_TAG)), "hash_tag");
}

TEST(an_unknown_name_is_refused_where_one_node_is_asked_for)
{
    const samering *ring = parse(TEXT("a\nb\n"));
    samering_text nobody = TEXT("nobody");
    samering *changed = NULL;
    samering_cursor cursor;
    check_equal(samering_find(ring, nobody, &problem), SAMERING_NONE);
    check_refused(problem.status, "\"nobody\"");
    check_refused(samering_mark_down(ring, nobody, &changed, &problem), "\"nobody\"");
    check_refused(samering_mark_up(ring, nobody, &changed, &problem), "\"nobody\"");
    check_refused(samering_points(ring, nobody, &cursor, &problem), "\"nobody\"");
    check_refused(samering_ranges(ring, nobody, &cursor, &problem), "\"nobody\"");
    check_refused(samering_swap(ring, nobody, TEXT("c"), &changed, &problem), "\"nobody\"");
    check_refused(samering_swap(ring, TEXT("a"), TEXT("b"), &changed, &problem), "\"b\"");
    check_refused(samering_swap(ring, TEXT("a"), TEXT("a"), &changed, &problem), "\"a\"");
    check_refused(samering_swap(ring, TEXT("a"), TEXT(""), &changed, &problem), "empty");
    check_refused(samering_swap(ring, TEXT("a"), TEXT("\xff"), &changed, &problem), "UTF-8");
    check(changed == NULL);
}

TEST(a_call_that_the_scheme_cannot_answer_is_refused)
{
    samering_cursor cursor;
    uint64_t position = 0;
    int32_t owners[4];
    EACH_SCHEME(rule) {
        const samering *ring = plain_ring(rule, 2);
        samering_text name = name_of(ring, 0);
        if (rule->search > PROBES) {
            check_refused(samering_tokens(ring, 0, false, &cursor, &problem), rule->name, "points");
            check_refused(samering_points(ring, name, &cursor, &problem), rule->name, "points");
            check_refused(status_of(samering_token(ring, name, &position, &problem)), rule->name);
        }
        if (rule->search == SCORES) {
            check_refused(samering_ranges(ring, name, &cursor, &problem), rule->name);
            check_refused(samering_position(ring, name, &position, &problem), rule->name);
            check_refused(status_of(samering_owner(ring, 0, &problem)), rule->name);
            check_refused(samering_buckets(ring, 4, owners, &problem), rule->name);
        }
        if (samering_position_bits(ring) == 32) {
            check_refused(status_of(samering_owner(ring, 4294967296, &problem)), "4294967296");
            check_refused(samering_tokens(ring, 4294967296, true, &cursor, &problem), "4294967296");
        }
    }
}

TEST(half_an_allocator_is_refused)
{
    samering_options options = {.allocator = counted_by(&(tally){0})};
    options.allocator.release = NULL;
    check_refused(try_new(NULL, 0, &options), "allocator", "release");
}

int main(void)
{
    const struct CMUnitTest errors[] = {
        CASE(the_manuals_example_is_word_for_word),
        CASE(weights_that_the_scheme_does_not_have_are_refused),
        CASE(a_nodes_vnodes_is_refused_where_the_scheme_has_none),
        CASE(empty_and_undecodable_texts_are_refused),
        CASE(a_name_given_twice_or_a_text_hashed_twice_is_refused),
        CASE(a_hostile_name_cannot_spoil_a_message),
        CASE(an_unknown_scheme_or_hash_gets_a_suggestion),
        CASE(a_scheme_takes_just_its_own_options),
        CASE(options_out_of_range_are_refused),
        CASE(an_unknown_name_is_refused_where_one_node_is_asked_for),
        CASE(a_call_that_the_scheme_cannot_answer_is_refused),
        CASE(half_an_allocator_is_refused),
    };
    return cmocka_run_group_tests(errors, NULL, NULL);
}
