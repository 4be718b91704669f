/* The rules for dynamically typed input that the language modules share. */
#include <math.h>

#include "host/host.h"
#include "host/pending.h"
#include "support/fleet.h"

#define NIL ((smr_value){SMR_NIL, .type_name = "nil"})
#define YES ((smr_value){SMR_BOOLEAN, "bool", .boolean = true})
#define INTEGER(value) ((smr_value){SMR_INTEGER, "int", .integer = (value)})
#define NUMBER(value) ((smr_value){SMR_NUMBER, "float", .number = (value)})
#define STRING(value) ((smr_value){SMR_TEXT, "str", .text = TEXT(value)})
#define LIST ((smr_value){SMR_OTHER, .type_name = "list"})

#define check_wrong_type(call, ...) check_fails(call, SAMERING_WRONG_TYPE, __VA_ARGS__)

static samering_node node;
static smr_options options;

static void free_change(void *change)
{
    smr_change_free(change);
}

/* A new ring of these names. */
static smr_change *change_of(const char *const *names, size_t count)
{
    smr_change *change = NULL;
    check_ok(smr_change_new(SMR_NEW, &(smr_host){0}, &change, &problem));
    hold(change, free_change);
    for (size_t i = 0; i < count; i++) {
        check_ok(smr_change_node(change, smr_text_value(text(names[i])), &problem));
    }
    return change;
}

static samering_status set_field(const char *field, smr_value value)
{
    smr_change *change = change_of((const char *[]){"l", "m", "n"}, 3);
    samering_status status = smr_change_field(change, text(field), value, &problem);
    node = change->draft.nodes[2].plain;
    node.given = change->draft.nodes[2].given;
    return status;
}

static samering_status set_option(const char *option, smr_value value)
{
    smr_change *change = change_of(NULL, 0);
    samering_status status = smr_change_option(change, text(option), value, &problem);
    options = change->options;
    return status;
}

static samering *ring_of(const char *scheme_name, const char *const *names, size_t count,
                         bool unordered)
{
    smr_change *change = change_of(names, count);
    samering *ring = NULL;
    check_ok(
        smr_change_option(change, TEXT("scheme"), smr_text_value(text(scheme_name)), &problem));
    if (unordered) {
        smr_change_unordered(change);
    }
    check_ok(smr_change_run(change, NULL, &ring, &problem));
    return hold_ring(ring);
}

TEST(fields_are_set_by_name)
{
    check_ok(set_field("weight", INTEGER(0)));
    check(node.weight == 0 && node.given == SAMERING_WEIGHT);
    check_ok(set_field("weight", NIL));
    check_equal(node.given, 0);
    check_ok(set_field("vnodes", NUMBER(2.0)));
    check_equal(node.vnodes, 2);
    check_ok(set_field("down", YES));
    check(node.down);

    check_refused(set_field("wieght", INTEGER(1)), "nodes[2] \"n\": ", "\"wieght\"", "weight");
    check_refused(set_field("colour", NIL), "\"colour\"");
    check_refused(set_field("vnodes", NUMBER(2.5)), "vnodes", "2.5");
    check_refused(set_field("vnodes", NUMBER(-1)), "vnodes", "-1");
    check_refused(set_field("vnodes", INTEGER(4294967297)), "vnodes", "4294967297");
    check_wrong_type(set_field("weight", STRING("3")), "nodes[2] \"n\": ", "weight", "str");
    check_wrong_type(set_field("weight", YES), "weight", "bool");
    check_wrong_type(set_field("name", INTEGER(7)), "name", "int");
    check_wrong_type(set_field("label", LIST), "label", "list");
    check_wrong_type(set_field("down", INTEGER(1)), "down", "int");

    check_ok(set_field("name", STRING("n")));
    check_refused(set_field("name", STRING("other")), "\"n\"", "\"other\"");
}

TEST(options_are_set_by_name)
{
    check_ok(set_option("probes", INTEGER(5)));
    check_equal(options.rule.probes, 5);
    check_ok(set_option("hash", (smr_value){SMR_FUNCTION, "function", .function = coarse_hash}));
    check(options.function == coarse_hash);
    check_ok(set_option("scheme", NIL));
    check_equal(options.given, 0);

    check_refused(set_option("vnode", INTEGER(5)), "\"vnode\"", "vnodes");
    check_refused(set_option("hashtag", STRING("{}")), "hash_tag");
    check_refused(set_option("slots", NUMBER(HUGE_VAL)), "slots");
    check_refused(set_option("slots", NUMBER(NAN)), "slots");
    check_refused(set_option("slots", INTEGER(((uint64_t)1 << 32) + 1024)), "4294968320");
    check_wrong_type(set_option("vnodes", STRING("5")), "vnodes", "str");
    check_wrong_type(set_option("scheme", INTEGER(1)), "scheme", "int");
    check_wrong_type(set_option("hash", LIST), "hash", "list");
}

TEST(counts_and_positions_are_whole_numbers_in_range)
{
    const samering *ring = plain_ring(scheme_named("ketama"), 3);
    const samering *wide = plain_ring(scheme_named("mpchash"), 3);
    size_t count = 0;
    check_ok(smr_read_replica_count(ring, NIL, &count, &problem));
    check_equal(count, 3);
    check_ok(smr_read_replica_count(ring, INTEGER(UINT64_MAX), &count, &problem));
    check_equal(count, 3);
    check_refused(smr_read_replica_count(ring, NUMBER(-1), &count, &problem), "count", "-1");
    check_wrong_type(smr_read_replica_count(ring, YES, &count, &problem), "count", "bool");
    check_ok(smr_read_bucket_count(ring, NIL, &count, &problem));
    check_equal(count, 1024);
    check_refused(smr_read_bucket_count(ring, INTEGER(UINT64_MAX), &count, &problem), "count");
    check_ok(smr_check_node_count(SAMERING_MAX_NODES, &problem));
    check_refused(smr_check_node_count(SAMERING_MAX_NODES + 1, &problem), "65535");

    uint64_t position = 0;
    check_ok(smr_read_position(wide, STRING("FEDCBA9876543210"), true, &position, &problem));
    check_equal(position, 0xfedcba9876543210U);
    check_refused(smr_read_position(wide, STRING("fedcba987654321g"), true, &position, &problem),
                  "hex");
    check_wrong_type(
        smr_read_position(wide, STRING("fedcba9876543210"), false, &position, &problem), "str");
    check_refused(smr_read_position(wide, NUMBER(0x1p64), false, &position, &problem), "position");
    check_refused(smr_read_position(ring, NUMBER(-1), false, &position, &problem), "-1");
}

TEST(other_arguments_are_checked_for_their_type)
{
    samering_hash hash = {0};
    check_ok(smr_read_hash(STRING("abcd"), &hash, &problem));
    check(hash.size == 4 && !hash.is_integer);
    smr_value long_digest = {SMR_TEXT, "bytes", .text = repeat('d', 200)};
    check_ok(smr_read_hash(long_digest, &hash, &problem));
    check_equal(hash.size, sizeof hash.digest);
    check_wrong_type(smr_read_hash(NIL, &hash, &problem), "nil");
    check_refused(smr_read_hash(NUMBER(-1), &hash, &problem), "-1");
    check_wrong_type(smr_read_name(INTEGER(1), &(samering_text){0}, &problem), "name", "int");
    check_wrong_type(smr_read_factor(STRING("2"), &(double){0}, &problem), "factor", "str");
    check_wrong_type(smr_read_flag("reverse", INTEGER(1), &(bool){0}, &problem), "reverse", "int");
    for (smr_fault fault = SMR_BAD_KEY; fault <= SMR_BAD_FILE; fault++) {
        check_wrong_type(smr_refuse(fault, "Widget", &problem), "Widget");
    }
    check_refused(smr_refuse(SMR_BAD_KEYWORD, "zones", &problem), "zones", "distinct_zones");
    check_refused(smr_refuse(SMR_UNINITIALISED, NULL, &problem), "initialised");
    check_refused(smr_refuse(SMR_NO_UTF8, "key", &problem), "key", "UTF-8");
    check_refused(smr_refuse(SMR_REENTERED, NULL, &problem), "hash function");
}

TEST(a_map_with_no_order_is_sorted_and_warns_if_that_settled_a_tie)
{
    const samering *apart = ring_of("ketama", (const char *[]){"\xc3\xa9", "ab", "a"}, 3, true);
    check_same_ring(apart, parse(TEXT("a\nab\n\xc3\xa9\n")));
    check_equal(warning_count(apart), 0);
    EACH_SCHEME(rule) {
        if (rule->clashing[0]) {
            /* Where the two share every point or score, the loser is warned of either way. */
            size_t starved = strcmp(rule->clashing[0], "plumless") == 0 || rule->search == SCORES;
            check_equal(warning_count(ring_of(rule->name, rule->clashing, 2, false)), starved);
            check_equal(warning_count(ring_of(rule->name, rule->clashing, 2, true)),
                        starved + (rule->tie != SHORTER_WINS && rule->search != SCORES));
        }
    }
}

TEST(only_a_warning_that_a_change_brought_is_new)
{
    const samering *ring = parse(TEXT("first 1\nbig 100000\nsmall 1\n"));
    check(smr_warning_is_new(NULL, ring, 0));
    const samering *changed = added(removed(ring, TEXT("first")), NODES({.name = TEXT("tiny")}));
    check_equal(warning_count(changed), 2);
    check(!smr_warning_is_new(ring, changed, 0));
    check(smr_warning_is_new(ring, changed, 1));
}

static bool lists(size_t scheme_index, const char *option)
{
    bool found = false;
    smr_entry entry;
    for (size_t at = 0; smr_scheme_option_at(scheme_index, &at, &entry);) {
        found |= strcmp(entry.name, option) == 0;
    }
    return found;
}

TEST(each_scheme_describes_itself_as_the_manual_does)
{
    size_t index = 0;
    for (smr_scheme_facts facts; index < SCHEME_COUNT && smr_describe_scheme(index, &facts);
         index++) {
        const scheme *rule = scheme_named(facts.name);
        const char *weights = rule->traits & FRACTIONS ? "fractional" : "whole";
        note("%s", rule->name);
        check_string(facts.name, samering_scheme_at(index));
        check_string(facts.weights, rule->zero == NO_WEIGHTS ? "none" : weights);
        check_equal(facts.takes_function, !!(rule->traits & (DIGEST_FUNCTION | INTEGER_FUNCTION)));
        check_equal(facts.takes_nodes_vnodes, !!(rule->traits & NODE_VNODES));
        check_equal(lists(index, "vnodes"), !!(rule->options & SAMERING_VNODES));
        check(lists(index, "hash_tag"));
        for (size_t i = 0; smr_scheme_hash_at(index, i); i++) {
            samering_options named = options_for(rule);
            named.hash = text(smr_scheme_hash_at(index, i));
            const char *fingerprint = fingerprint_of(build(plain_nodes(2), 2, &named));
            check_equal(strcmp(fingerprint, fingerprint_of(plain_ring(rule, 2))) == 0, i == 0);
        }
    }
    check_equal(index, SCHEME_COUNT);
}

int main(void)
{
    const struct CMUnitTest binding[] = {
        CASE(fields_are_set_by_name),
        CASE(options_are_set_by_name),
        CASE(counts_and_positions_are_whole_numbers_in_range),
        CASE(other_arguments_are_checked_for_their_type),
        CASE(a_map_with_no_order_is_sorted_and_warns_if_that_settled_a_tie),
        CASE(only_a_warning_that_a_change_brought_is_new),
        CASE(each_scheme_describes_itself_as_the_manual_does),
    };
    return cmocka_run_group_tests(binding, NULL, NULL);
}
