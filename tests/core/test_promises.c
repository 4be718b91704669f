/* What no release may change: scheme names, fingerprints, a stored file, and the binary layout. */
#include "support/rings.h"

TEST(the_stored_ring_file_is_still_the_same_ring)
{
    samering *ring = NULL;
    check_ok(samering_load(SOURCE_ROOT "/tests/stored/format-1.ring", NULL, &ring, &problem));
    check_same_ring(
        hold_ring(ring),
        build(NODES({TEXT("10.0.1.1:11211"), .weight = 600},
                    {TEXT("10.0.1.2:11211"), TEXT("shard1"), TEXT("eu-1a"), .weight = 300.5},
                    {TEXT("a \"name\" with\tspaces\\"), .vnodes = 12, .down = true},
                    {TEXT("caf\xc3\xa9:11212"), .weight = 150}),
              OPTIONS(TEXT("node-hashring"), TEXT("sha1"), TEXT("{}"), .vnodes = 30,
                      .points_per_hash = 5, .default_port = 11211)));
    check_string(fingerprint_of(ring), "2407a23fa58fdbb9");
}

TEST(every_scheme_keeps_its_name_and_its_fingerprints)
{
    static const char *const pinned[SCHEME_COUNT][2] = {
        {"ketama", "a65b6e0a80a8b479"},
        {"hash_ring", "ed447ad5fa930eb9"},
        {"node-hashring", "a65b6e0a80a8b479"},
        {"libhashring", "eff319d945314df1"},
        {"libhashring-libmemcached", "8e26c615975a4796"},
        {"set-consistenthash", "9ca38cd39902a782"},
        {"go-consistenthash", "90faf422b346bd04"},
        {"mpchash", "83763cd27937f356"},
        {"libmemcached", "ae35747763e8fade"},
        {"libmemcached-unweighted", "422bf5b42723f497"},
        {"twemproxy", "c1c3026601f9111d"},
        {"spymemcached", "a65b6e0a80a8b479"},
        {"nginx", "a63a266f52dd3003"},
        {"resty-chash", "ea66b54770ca2190"},
        {"dalli", "a7240d7d2365b21f"},
        {"redis-rb", "08e14c83210380bc"},
        {"redis-rb-4", "ae60a8e6ab716b83"},
        {"uhashring", "7fbe44d0cd0f7176"},
        {"uhashring-ketama", "7c4b9736537cb1b7"},
        {"pymemcache", "95f40cd261e79329"},
        {"balanced", "3492b018a79fc927"},
    };
    for (size_t i = 0; i < SCHEME_COUNT; i++) {
        note("%s", pinned[i][0]);
        const samering *ring =
            parse(format("scheme = %s\nb:11211\na:1 label=x\nc down\n", pinned[i][0]));
        check_string(samering_scheme(ring), pinned[i][0]);
        check_string(fingerprint_of(ring), pinned[i][1]);
        check_string(scheme_named(samering_scheme_at(i))->name, samering_scheme_at(i));
    }
    check_string(samering_version(), SAMERING_VERSION);
}

#define SIZE(type) sizeof(samering_##type)
#define AT(type, member) offsetof(samering_##type, member)

/* Programs already compiled rely on these. The figures are those of 64-bit machines. */
TEST(structs_and_constants_keep_their_binary_form)
{
    static const int statuses[] = {SAMERING_OK,        SAMERING_INVALID,     SAMERING_WRONG_TYPE,
                                   SAMERING_NO_MEMORY, SAMERING_HASH_FAILED, SAMERING_UNREADABLE};
    static const unsigned bits[] = {
        SAMERING_WEIGHT,       SAMERING_LABEL,  SAMERING_ZONE,  SAMERING_DOWN,
        SAMERING_VNODES,       SAMERING_SCHEME, SAMERING_HASH,  SAMERING_POINTS_PER_HASH,
        SAMERING_DEFAULT_PORT, SAMERING_PROBES, SAMERING_SLOTS, SAMERING_HASH_TAG};
    for (size_t i = 0; i < COUNT(statuses); i++) {
        check_equal(statuses[i], i);
    }
    for (size_t i = 0; i < COUNT(bits); i++) {
        check_equal(bits[i], 1U << i);
    }
    check_equal(SAMERING_NONE, -1);
    check_equal(SAMERING_FAILED, -2);
    if (sizeof(void *) != 8) {
        skip();
    }
    // clang-format off
    static const size_t layout[][2] = {
        {SIZE(text), 16}, {AT(text, data), 0}, {AT(text, size), 8},
        {SIZE(error), 1040}, {AT(error, status), 0}, {AT(error, os_error), 4}, {AT(error, node), 8},
        {AT(error, option), 12}, {AT(error, message), 16},
        {SIZE(node), 72}, {AT(node, name), 0}, {AT(node, label), 16}, {AT(node, zone), 32},
        {AT(node, weight), 48}, {AT(node, vnodes), 56}, {AT(node, down), 60}, {AT(node, given), 64},
        {SIZE(hash), 88}, {AT(hash, is_integer), 0}, {AT(hash, integer), 8}, {AT(hash, size), 16},
        {AT(hash, digest), 24},
        {SIZE(options), 112}, {AT(options, scheme), 0}, {AT(options, hash), 16},
        {AT(options, hash_tag), 32}, {AT(options, vnodes), 48}, {AT(options, points_per_hash), 52},
        {AT(options, default_port), 56}, {AT(options, probes), 60}, {AT(options, slots), 64},
        {AT(options, given), 68}, {AT(options, hash_function), 72}, {AT(options, hash_context), 80},
        {AT(options, allocator.allocate), 88}, {AT(options, allocator.release), 96},
        {AT(options, allocator.context), 104},
        {SIZE(span), 24}, {AT(span, first), 0}, {AT(span, last), 8}, {AT(span, node), 16},
        {SIZE(cursor), 32},
        {SIZE(flow), 16}, {AT(flow, from), 0}, {AT(flow, to), 4}, {AT(flow, fraction), 8},
        {SIZE(difference), 32}, {AT(difference, moved), 0}, {AT(difference, exact), 8},
        {AT(difference, count), 16}, {AT(difference, flows), 24},
        {SIZE(move), 16}, {AT(move, key), 0}, {AT(move, from), 8}, {AT(move, to), 12},
    };
    // clang-format on
    for (size_t i = 0; i < COUNT(layout); i++) {
        note("entry %zu", i);
        check_equal(layout[i][0], layout[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest promises[] = {
        CASE(the_stored_ring_file_is_still_the_same_ring),
        CASE(every_scheme_keeps_its_name_and_its_fingerprints),
        CASE(structs_and_constants_keep_their_binary_form),
    };
    return cmocka_run_group_tests(promises, NULL, NULL);
}
