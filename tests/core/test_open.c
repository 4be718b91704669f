/* Rules stated by options, and settings by name. */
#include <zlib.h>

#include "host/host.h"
#include "support/rings.h"
#include "support/tally.h"

#define SETTINGS(...) (samering_setting[]){__VA_ARGS__}, COUNT(((samering_setting[]){__VA_ARGS__}))
#define SET(option, to) ((samering_setting){.name = TEXT(option), .value = TEXT(to)})

static samering_status try_file(samering_text file)
{
    samering *ring = NULL;
    samering_status status = samering_loads(file, NULL, &ring, &problem);
    samering_free(ring);
    return status;
}

/* Empty if no open scheme can state the rule. */
static samering_text spelled_out(const samering *ring)
{
    samering_text file = TEXT("");
    smr_entry entry;
    for (size_t at = 0; smr_rule_at(ring, &at, &entry);) {
        smr_value value = entry.value;
        file = join(
            file, value.kind == SMR_TEXT
                      ? format("%s = \"%.*s\"\n", entry.name, (int)value.text.size, value.text.data)
                      : format("%s = %.0f\n", entry.name, smr_as_double(value)));
    }
    return file;
}

TEST(a_row_spelled_out_as_an_open_scheme_has_the_same_fingerprint)
{
    size_t spelled = 0;
    smr_scheme_facts facts;
    for (size_t i = 0; smr_describe_scheme(i, &facts); i++) {
        samering_text nodes = TEXT("");
        /* At 25 and 61 nodes the roundings part ways. */
        for (size_t n = 1; n <= 61; n++) {
            const char *weight = strcmp(facts.weights, "none") == 0 ? ""
                                 : n > 3                            ? "2"
                                 : n > 1                            ? "1"
                                                                    : "4";
            nodes = join(nodes, format("10.0.0.%zu:%zu %s\n", 70 - n, 11211 + n % 2, weight));
            if (n != 3 && n != 25 && n != 61) {
                continue;
            }
            note("%s, %zu nodes", facts.name, n);
            samering_text rule = spelled_out(parse(format("scheme = %s\n", facts.name)));
            if (rule.size) {
                check_string(
                    fingerprint_of(parse(join(rule, nodes))),
                    fingerprint_of(parse(join(format("scheme = %s\n", facts.name), nodes))));
                spelled += n == 3;
            }
        }
        drop_all();
    }
    check(spelled >= 30);
}

static uint64_t crc_of(samering_text bytes)
{
    return crc32(0, (const unsigned char *)bytes.data, (unsigned)bytes.size);
}

TEST(a_template_spells_each_point)
{
    const struct {
        const char *settings;
        samering_text text;
    } cases[] = {
        {"point = {name}#{n}", TEXT("host:80#0")},
        {"point = \"{n} {port}/{host}\"\nfirst_point = 7", TEXT("7 80/host")},
        {"point = {{{index}}}*{weight}", TEXT("{1}*1.5")},
        {"point = {host}{nul}{previous}", TEXT("host\0\0\0\0\0")},
        {"point = {name}{n_le32}.\nfirst_point = 258", TEXT("host:80\2\1\0\0.")},
        {"point = {name}\ndefault_port = 80", TEXT("host")},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        note("%s", cases[i].settings);
        const samering *ring = parse(format(
            "scheme=circle\nhash=crc32\nvnodes=1\n%s\nother:1\nhost:80 1.5\n", cases[i].settings));
        check_equal(points_of(ring, 1).count, 1);
        check_equal(points_of(ring, 1).at->first, crc_of(cases[i].text));
    }
}

TEST(the_longest_texts_fit)
{
    samering_text name = repeat('n', SAMERING_MAX_NAME);
    const samering *ring = parse(format("scheme=circle\nhash=crc32\nvnodes=1\nspelling=nginx\n"
                                        "point={name}{name}{name}{name}{name}{name}{name}\n%s\n",
                                        name.data));
    samering_text whole = TEXT("");
    for (size_t i = 0; i < 7; i++) {
        whole = join(join(whole, name), TEXT("\0"));
    }
    check_equal(points_of(ring, 0).at->first, crc_of(whole));
}

TEST(points_that_name_a_place_or_a_weight_follow_changes)
{
    const samering *ring =
        parse(TEXT("scheme=circle\npoint={index}-{weight}-{n}\na 1\nb 2\nc 3\n"));
    const samering *changed =
        added(removed(ring, TEXT("a")), NODES({.name = TEXT("c"), .weight = 4}));
    check_same_ring(changed, parse(dump_of(changed)));
    changed = added(ring, NODES({.name = TEXT("c"), .weight = 4}));
    check_same_ring(changed, parse(dump_of(changed)));
}

TEST(a_count_is_rounded_as_the_rule_says)
{
    static const struct {
        const char *settings;
        size_t first, second;
    } cases[] = {
        {"count=weight", 5, 40},
        {"count=fixed", 5, 5},
        {"count=share", 1, 8},
        {"count=share\nrounding=nearest", 1, 9},
        {"count=share\nrounding=up", 2, 9},
        {"count=whole-share\nrounding=up", 2, 9},
        {"points_per_hash=3", 15, 120},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        note("%s", cases[i].settings);
        const samering *ring =
            parse(format("scheme=circle\nvnodes=5\n%s\na 1\nb 8\n", cases[i].settings));
        check_equal(points_of(ring, 0).count, cases[i].first);
        check_equal(points_of(ring, 1).count, cases[i].second);
    }
}

TEST(narrow_hashes_search_like_wide_ones)
{
    static const char *const searches[] = {"at-or-after", "after", "at-or-before"};
    for (size_t s = 0; s < COUNT(searches); s++) {
        note("%s", searches[s]);
        const samering *ring =
            parse(format("scheme=circle\nhash=crc32-15\nsearch=%s\na\nb\nc\n", searches[s]));
        int32_t owners[1 << 15];
        memset(owners, 0xff, sizeof owners);
        for (int32_t node = 3; node-- > 0;) {
            for (size_t n = 0; n < 160; n++) {
                owners[crc_of(format("%c-%zu", 'a' + node, n)) >> 16 & 0x7fff] = node;
            }
        }
        for (uint64_t position = 0; position < COUNT(owners); position++) {
            uint64_t at = position + (s == 1);
            while (owners[at % COUNT(owners)] < 0) {
                at += s == 2 ? COUNT(owners) - 1 : 1;
            }
            check_equal(owner_of(ring, position), owners[at % COUNT(owners)]);
        }
        check_refused(status_of(samering_owner(ring, 1 << 15, &problem)), "32767");
    }
}

TEST(modulo_picks_by_remainder_or_by_range)
{
    const samering *listed = parse(TEXT("scheme=modulo\nb 2\na 1\n"));
    const samering *sorted = parse(TEXT("scheme=modulo\norder=sorted\ncount=fixed\nb 1\na 1\n"));
    const samering *ranged = parse(TEXT("scheme=modulo\nreduction=ranges\nb 2\na 1\n"));
    for (size_t i = 0; i < 1000; i++) {
        uint64_t hash = crc_of(sample_keys()[i]);
        check_equal(get(listed, sample_keys()[i]), hash % 3 == 2);
        check_equal(get(sorted, sample_keys()[i]), hash % 2 == 0);
        check_equal(get(ranged, sample_keys()[i]), hash * 3 >> 32 == 2);
    }
    samering_difference *difference = NULL;
    check_ok(samering_diff(parse(TEXT("scheme=modulo\na\nb\nc\nd\n")),
                           parse(TEXT("scheme=modulo\na\nb\nc\nd\ne\n")), &difference, &problem));
    check(difference->exact);
    check_near(difference->moved, 0.8, 1e-8);
    samering_difference_free(difference);
}

TEST(each_dialect_finds_its_own_tag)
{
    static const char *const rules[] = {"first", "first-even-empty", "last", "leading", "none"};
    static const char *const hashed[][6] = {
        {"{u}:cart", "u", "u", "u", "u", "{u}:cart"},
        {"cart:{u}", "u", "u", "u", "cart:{u}", "cart:{u}"},
        {"a{}b", "a{}b", "", "", "a{}b", "a{}b"},
        {"{a}{b}", "a", "a", "b", "a", "{a}{b}"},
        {"{a{b}", "a{b", "a{b", "b", "a{b", "{a{b}"},
        {"}a{", "}a{", "}a{", "}a{", "}a{", "}a{"},
    };
    for (size_t r = 0; r < COUNT(rules); r++) {
        const samering *ring =
            parse(format("scheme=redis-rb\nhash_tag={}\ntag_rule=%s\n", rules[r]));
        for (size_t k = 0; k < COUNT(hashed); k++) {
            note("%s, %s", rules[r], hashed[k][0]);
            check_equal(position_of(ring, text(hashed[k][0])), crc_of(text(hashed[k][r + 1])));
        }
        /* A setting that changes no key adds nothing to the fingerprint. */
        check_equal(!strcmp(fingerprint_of(ring),
                            fingerprint_of(parse(TEXT("scheme=redis-rb\nhash_tag={}")))),
                    r == 0);
        check_equal(!strcmp(fingerprint_of(ring), fingerprint_of(parse(TEXT("scheme=redis-rb")))),
                    r == 4);
    }
    check(strcmp(fingerprint_of(parse(TEXT("scheme=jump\nseed=1\na"))),
                 fingerprint_of(parse(TEXT("scheme=jump\na")))) != 0);
}

TEST(a_name_that_overruns_its_client_gets_a_warning)
{
    check(samering_warning(parse(format("scheme=phpredis-array-consistent\n%055d:6379", 0)), 0) ==
          NULL);
    const char *warning =
        samering_warning(parse(format("scheme=phpredis-array-consistent\n%056d:6379", 0)), 0);
    check(warning && strstr(warning, "more than 60 bytes"));
}

TEST(a_bad_setting_gets_the_cause_and_the_way_out)
{
    static const char *const cases[][3] = {
        {"circle\npoint={nmae}-{n}", "\"{nmae}\"", "did you mean \"{name}\""},
        {"circle\npoint={name-{n}", "unknown", "twice"},
        {"circle\npoint={name}", "{n}", "vnodes to 1"},
        {"circle\npoint=x{n}", "every node", "{name}"},
        {"circle\npoint={name}{n}{n}{n}{n}{n}{n}{n}", "more than 7", "fewer"},
        {"circle\nhash=sha265-be32", "line 2", "sha256-be32"},
        {"circle\nhash=murmur3", "line 2", "\"murmur3-32\""},
        {"circle\nhash=md5", "\"md5-le32\" or ", "\"md5-be64\""},
        {"circle\npoint={name}{n:03d}", "choose from", "{n}"},
        {"circle\nhash=is-ascii", "line 2", "no hash"},
        {"circle\nhash=crc32\nseed=1", "line 3", "no seed"},
        {"circle\nhash=crc32\npoints_per_hash=2", "line 3", "at most 1"},
        {"circle\npoint_hash=xxh64", "64", "one width"},
        {"circle\nsearch=before", "line 2", "at-or-before"},
        {"circle\ncount=ketama\na 1.5", "whole weights", "share"},
        {"modulo\nsearch=after", "line 2", "no option search"},
        {"ketama\ntag_rule=last", "line 2", "hash_tag"},
        {"envoy-maglev\ntable_size=100", "prime", "101"},
        {"envoy-ring-hash\nmax_ring_size=100", "min_ring_size", "set both"},
        {"kong\nslots=70000", "line 2", "65536"},
        {"haproxy\na:1 id=2\nb:1 id=2", "line 3", "id 2"},
        {"haproxy\na:1 257", "at most 256", "haproxy"},
        {"ketama\na:1 id=2", "line 2", "no id"},
        {"pylibmc", "\"libmemcached-modula\"", "samering schemes"},
        {"maglev", "\"envoy-maglev\"", "samering schemes"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        note("%s", cases[i][0]);
        check_refused(try_file(format("scheme=%s\n", cases[i][0])), cases[i][1], cases[i][2]);
    }
}

TEST(a_count_past_the_limits_is_refused_before_memory_is_taken)
{
    static const char *const files[] = {"scheme=modulo\na 99999999\n",
                                        "scheme=circle\nvnodes=33554432\npoints_per_hash=4\na\n"};
    for (size_t i = 0; i < COUNT(files); i++) {
        tally memory = {0};
        samering *ring = NULL;
        check_refused(samering_loads(text(files[i]), OPTIONS(.allocator = counted_by(&memory)),
                                     &ring, &problem),
                      "at most 2^", "lower");
        check(memory.largest < 1 << 16);
    }
}

TEST(nodes_with_the_names_of_newer_options_still_load)
{
    const samering *ring = parse(TEXT("count 1\norder 2\nseed 3\n"));
    check_equal(samering_size(ring), 3);
    check_equal(warning_count(ring), 0);
    check_says(samering_warning(parse(TEXT("scheme=jump\nseed 1\n")), 0), "line 2", "=");
}

static samering_text setting_of(const samering *ring, int32_t node, const char *name)
{
    char *value = scratch(100, 1);
    return (samering_text){value, samering_setting_text(ring, node, name, value, 100)};
}

TEST(c_passes_settings_by_name_and_reads_them_back)
{
    samering *ring = NULL;
    check_ok(samering_new_with(NODES({.name = TEXT("a:1")}, {.name = TEXT("b:1"), .weight = 2}),
                               NULL,
                               SETTINGS(SET("scheme", "haproxy"), SET("hash", "djb2"),
                                        {TEXT("id"), TEXT("9"), TEXT("b:1")}),
                               &ring, &problem));
    check_text(dump_of(hold_ring(ring)),
               TEXT("scheme = haproxy\nhash = djb2\n\na:1\nb:1 2 id=9\n"));
    check_text(setting_of(ring, 1, "id"), TEXT("9"));
    check_text(setting_of(ring, 0, "id"), TEXT(""));
    check_text(setting_of(ring, SAMERING_NONE, "hash"), TEXT("djb2"));

    samering *other = NULL;
    check_ok(
        samering_loads_with(dump_of(ring), NULL, SETTINGS(SET("hash", "sdbm")), &other, &problem));
    check_text(setting_of(hold_ring(other), SAMERING_NONE, "hash"), TEXT("sdbm"));
    check_refused(samering_add_with(ring, NULL, 0, SETTINGS(SET("hash", "sdbm")), &other, &problem),
                  "keeps");
    check_refused(samering_replace_with(ring, NULL, 0, SETTINGS({TEXT("id"), TEXT("1"), TEXT("z")}),
                                        &other, &problem),
                  "\"z\"");
    check_refused(
        samering_new_with(NULL, 0, NULL, SETTINGS(SET("vnodes", "many")), &other, &problem),
        "number");
    check_refused(samering_new_with(NULL, 0, NULL, SETTINGS(SET("seed", "1")), &other, &problem),
                  "seed");
}

TEST(no_private_bit_enters_or_leaves_the_core)
{
    const samering *ring =
        build(NODES({.name = TEXT("a"), .given = 1U << 16 | 1U << 5}), OPTIONS(.given = 1U << 13));
    check_equal(samering_node_at(ring, 0)->given, 0);
    check_equal(warning_count(ring), 2);
    check_string(fingerprint_of(ring), fingerprint_of(parse(TEXT("a\n"))));

    ring = swapped(parse(TEXT("scheme = node-hashring\na:1\n")), TEXT("a:1"), TEXT("b:1"));
    check_equal(samering_node_at(ring, 0)->given, SAMERING_LABEL);
    check_string(fingerprint_of(build(samering_node_at(ring, 0), 1, NULL)), fingerprint_of(ring));

    samering *refused = NULL;
    check_equal(samering_loads(TEXT("seed = 1\n"), NULL, &refused, &problem), SAMERING_INVALID);
    check_equal(problem.option, 0);
}

int main(void)
{
    const struct CMUnitTest open_schemes[] = {
        CASE(a_row_spelled_out_as_an_open_scheme_has_the_same_fingerprint),
        CASE(a_template_spells_each_point),
        CASE(the_longest_texts_fit),
        CASE(points_that_name_a_place_or_a_weight_follow_changes),
        CASE(a_count_is_rounded_as_the_rule_says),
        CASE(narrow_hashes_search_like_wide_ones),
        CASE(modulo_picks_by_remainder_or_by_range),
        CASE(each_dialect_finds_its_own_tag),
        CASE(a_name_that_overruns_its_client_gets_a_warning),
        CASE(a_bad_setting_gets_the_cause_and_the_way_out),
        CASE(a_count_past_the_limits_is_refused_before_memory_is_taken),
        CASE(nodes_with_the_names_of_newer_options_still_load),
        CASE(c_passes_settings_by_name_and_reads_them_back),
        CASE(no_private_bit_enters_or_leaves_the_core),
    };
    return cmocka_run_group_tests(open_schemes, NULL, NULL);
}
