/* The rules for dynamically typed input that the language modules share. */
#include <math.h>

#include "binding/binding.h"
#include "support/fleet.h"

#define NIL ((smr_value){SMR_NIL, .type_name = "nil"})
#define YES ((smr_value){SMR_BOOLEAN, "bool", .boolean = true})
#define INTEGER(value) ((smr_value){SMR_INTEGER, "int", .integer = (value)})
#define NUMBER(value) ((smr_value){SMR_NUMBER, "float", .number = (value)})
#define STRING(value) ((smr_value){SMR_TEXT, "str", .text = TEXT(value)})
#define LIST ((smr_value){SMR_OTHER, .type_name = "list"})

#define check_wrong_type(call, ...) check_fails(call, SAMERING_WRONG_TYPE, __VA_ARGS__)

static samering_node node;
static samering_options options;

static samering_status set_field(const char *field, smr_value value)
{
    node = (samering_node){.name = TEXT("n")};
    return smr_set_field(&node, 2, text(field), value, &problem);
}

static samering_status set_option(const char *option, smr_value value)
{
    options = (samering_options){0};
    return smr_set_option(&options, text(option), value, &problem);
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

    node = (samering_node){.name = TEXT("key")};
    check_ok(smr_set_mapped_field(&node, 0, TEXT("name"), STRING("key"), &problem));
    check_refused(smr_set_mapped_field(&node, 0, TEXT("name"), STRING("other"), &problem),
                  "\"key\"", "\"other\"");
}

TEST(options_are_set_by_name)
{
    check_ok(set_option("probes", INTEGER(5)));
    check_equal(options.probes, 5);
    check_ok(set_option("hash", (smr_value){SMR_FUNCTION, "function", .function = coarse_hash}));
    check(options.hash_function == coarse_hash);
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
    samering_node apart[] = {{.name = TEXT("\xc3\xa9")}, {.name = TEXT("ab")}, {.name = TEXT("a")}};
    smr_sort_nodes(apart, 3);
    check_same_ring(build(apart, 3, NULL), parse(TEXT("a\nab\n\xc3\xa9\n")));
    check_equal(warning_count(build(apart, 3, NULL)), 0);
    EACH_SCHEME(rule) {
        if (rule->clashing[0]) {
            samering_options own = options_for(rule);
            samering_node pair[] = {{.name = text(rule->clashing[0])},
                                    {.name = text(rule->clashing[1])}};
            check_equal(warning_count(build(pair, 2, &own)), 0);
            smr_sort_nodes(pair, 2);
            check_equal(warning_count(build(pair, 2, &own)),
                        rule->tie != SHORTER_WINS && rule->search != SCORES);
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

static bool lists(const char *const *names, const char *name)
{
    while (*names && strcmp(*names, name) != 0) {
        names++;
    }
    return *names != NULL;
}

TEST(each_scheme_describes_itself_as_the_manual_does)
{
    size_t index = 0;
    for (smr_scheme_facts facts; smr_describe_scheme(index, &facts); index++) {
        const scheme *rule = scheme_named(facts.name);
        const char *weights = rule->traits & FRACTIONS ? "fractional" : "whole";
        note("%s", rule->name);
        check_string(facts.name, samering_scheme_at(index));
        check_string(facts.weights, rule->zero == NO_WEIGHTS ? "none" : weights);
        check_equal(facts.takes_function, !!(rule->traits & (DIGEST_FUNCTION | INTEGER_FUNCTION)));
        check_equal(facts.takes_nodes_vnodes, !!(rule->traits & NODE_VNODES));
        check_equal(lists(facts.options, "vnodes"), !!(rule->options & SAMERING_VNODES));
        check(lists(facts.options, "hash_tag"));
        for (size_t i = 0; facts.hashes[i]; i++) {
            samering_options named = options_for(rule);
            named.hash = text(facts.hashes[i]);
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
