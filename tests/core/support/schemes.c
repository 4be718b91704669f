#include "schemes.h"

enum {
    HASH = SAMERING_HASH,
    VNODES = SAMERING_VNODES,
    HASHRING_OPTIONS = HASH | VNODES | SAMERING_POINTS_PER_HASH | SAMERING_DEFAULT_PORT
};

/* "plumless" and "buckeroo" have one CRC-32, so they share every point. "n1" with 10 and "n11"
 * with 0 spell the same text. The addresses come from the vectors. */
// clang-format off
const scheme schemes[SCHEME_COUNT] = {
    {"ketama", AT_OR_AFTER, FIRST_WINS, ZERO_REFUSED, 0, 0,
     {"10.185.142.60:11211", "10.63.43.148:11211"}},
    {"hash_ring", AFTER, LAST_STAYS, ZERO_IDLES, FRACTIONS, 0,
     {"10.172.46.43:11211", "10.229.83.116:11211"}},
    {"node-hashring", AT_OR_AFTER, FIRST_WINS, ZERO_IS_ONE,
     FRACTIONS | NODE_VNODES | DIGEST_FUNCTION, HASHRING_OPTIONS,
     {"10.160.204.113:11211", "10.36.232.200:11211"}},
    {"libhashring", AFTER, FIRST_WINS, NO_WEIGHTS, WIDE, HASH | VNODES, {"n1", "n11"}},
    {"libhashring-libmemcached", AFTER, FIRST_WINS, NO_WEIGHTS, 0, VNODES,
     {"10.80.55.141:11211", "10.166.199.213:11211"}},
    {"set-consistenthash", AT_OR_AFTER, FIRST_WINS, ZERO_REMOVES,
     FRACTIONS | INTEGER_FUNCTION | BUCKETED, 0, {"clash-78", "clash-247"}},
    {"go-consistenthash", AT_OR_AFTER, FIRST_WINS, NO_WEIGHTS, NODE_VNODES | INTEGER_FUNCTION,
     VNODES, {"plumless", "buckeroo"}},
    {"libmemcached", AT_OR_AFTER, FIRST_WINS, ZERO_IS_ONE, 0, 0,
     {"127.190.148.69:11212", "127.101.154.210:11212"}},
    {"libmemcached-unweighted", AT_OR_AFTER, FIRST_WINS, ZERO_IS_ONE, 0, 0,
     {"127.101.216.75:11211", "127.171.71.127:11212"}},
    {"twemproxy", AT_OR_AFTER, SHORTER_WINS, ZERO_REFUSED, 0, HASH,
     {"127.190.148.69:11212", "127.101.154.210:11212"}},
    {"spymemcached", AT_OR_AFTER, LAST_WINS, ZERO_IDLES, 0, 0,
     {"127.34.103.184:11211", "127.158.138.7:11212"}},
    {"nginx", AT_OR_AFTER, FIRST_WINS, ZERO_REFUSED, 0, 0,
     {"127.24.142.196:11211", "127.168.114.195:11211"}},
    {"resty-chash", AT_OR_AFTER, FIRST_WINS, ZERO_IDLES, 0, 0, {"plumless", "buckeroo"}},
    {"dalli", AT_OR_BEFORE, LAST_WINS, ZERO_IDLES, 0, 0,
     {"10.149.102.92:11211", "10.115.108.135:11211"}},
    {"redis-rb", AT_OR_BEFORE, LAST_WINS, NO_WEIGHTS, 0, VNODES,
     {"10.115.197.146:11211", "10.86.10.51:11211"}},
    {"redis-rb-4", AT_OR_BEFORE, LAST_WINS, NO_WEIGHTS, 0, VNODES, {"plumless", "buckeroo"}},
    {"uhashring", AFTER, LAST_STAYS, ZERO_IDLES, NODE_VNODES | INTEGER_FUNCTION | WIDE, VNODES,
     {NULL}},
    {"uhashring-ketama", AFTER, LAST_STAYS, ZERO_IDLES, NODE_VNODES, VNODES,
     {"10.73.40.253:11211", "10.67.213.47:11211"}},
    {"mpchash", PROBES, FIRST_WINS, NO_WEIGHTS, WIDE, SAMERING_PROBES, {NULL}},
    {"pymemcache", SCORES, FIRST_WINS, NO_WEIGHTS, 0, 0, {"a:1", "\xc5\xa1:1"}},
    {"balanced", SLOTS, FIRST_WINS, ZERO_IDLES, FRACTIONS, SAMERING_SLOTS, {NULL}},
};
// clang-format on

bool is_named(const scheme *rule, const char *name)
{
    return strcmp(rule->name, name) == 0;
}

const scheme *scheme_named(const char *name)
{
    for (size_t i = 0; i < SCHEME_COUNT; i++) {
        if (is_named(&schemes[i], name)) {
            return &schemes[i];
        }
    }
    fail_at(HERE(name), "is not a scheme that the tests know");
}

bool is_ring(const scheme *rule)
{
    return rule->search == AT_OR_AFTER || rule->search == AFTER || rule->search == AT_OR_BEFORE;
}

samering_options options_for(const scheme *rule)
{
    return (samering_options){.scheme = text(rule->name),
                              .slots = rule->search == SLOTS ? 4096 : 0};
}

const samering_options *every_hash(size_t *count)
{
    static const char *const further[][2] = {
        {"node-hashring", "sha1"}, {"node-hashring", "sha256"},   {"libhashring", "md5"},
        {"twemproxy", "md5"},      {"twemproxy", "crc32a"},       {"twemproxy", "crc32"},
        {"twemproxy", "crc16"},    {"twemproxy", "fnv1_64"},      {"twemproxy", "fnv1_32"},
        {"twemproxy", "fnv1a_32"}, {"twemproxy", "hsieh"},        {"twemproxy", "murmur"},
        {"twemproxy", "jenkins"},  {"twemproxy", "one_at_a_time"}};
    *count = SCHEME_COUNT + COUNT(further);
    samering_options *all = scratch(*count, sizeof *all);
    for (size_t i = 0; i < SCHEME_COUNT; i++) {
        all[i] = options_for(&schemes[i]);
    }
    for (size_t i = 0; i < COUNT(further); i++) {
        all[SCHEME_COUNT + i].scheme = text(further[i][0]);
        all[SCHEME_COUNT + i].hash = text(further[i][1]);
    }
    return all;
}
