/* Every scheme, as data. Quirks are kept on purpose: mending one would move users' keys. */
#include "scheme/scheme.h"

#define ALIASES(...) ((const smr_alias[]){__VA_ARGS__, {NULL, NULL, 0}})
#define CIRCLE(template, ...) .rule = {&smr_circle, .point = template, __VA_ARGS__}
#define KETAMA(formula, ...) \
    CIRCLE("{name}-{n}", .vnodes = 40, .points_per_hash = 4, .count = formula, __VA_ARGS__)
#define LAST_WINS .order = SMR_LAST_LISTED
#define LAST_ALONE_STAYS .order = SMR_LAST_LISTED, .shared_points = SMR_DROP_SHARED

/* clang-format off */
#define HASHKIT                                                                             \
    {"one_at_a_time", "hashkit-one-at-a-time", 0}, {"md5", "md5-le32", 0},                  \
    {"fnv1_64", "hashkit-fnv1-64", 0}, {"fnv1a_64", "hashkit-fnv1a-64", 0},                 \
    {"fnv1_32", "hashkit-fnv1-32", 0}, {"fnv1a_32", "hashkit-fnv1a-32", 0},                 \
    {"hsieh", "hashkit-hsieh", 0}, {"murmur", "hashkit-murmur", 0},                         \
    {"jenkins", "hashkit-jenkins", 0}

static const smr_alias libmemcached_hashes[] = {
    HASHKIT, {"crc", "crc32-15", 0}, {"murmur3", "hashkit-murmur3", 0}, {0}};
static const smr_alias twemproxy_hashes[] = {
    HASHKIT, {"crc32a", "crc32", 0}, {"crc32", "crc32-15", 0}, {"crc16", "hashkit-crc16", 0}, {0}};
/* clang-format on */

/* libmemcached turns to ketama's points once any weight is above 1, but not to its key hash. */
static void weigh_as_libmemcached(smr_layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        if (layout->members[i].weight > 1) {
            layout->rule.count = SMR_AS_LIBMEMCACHED;
            layout->rule.vnodes = 40;
            layout->rule.points_per_hash = 4;
            layout->point_hasher =
                smr_use_hash(smr_find_hash(smr_text("md5-le32")), 0, layout->hasher.kernel);
            return;
        }
    }
}

static void weigh_as_spymemcached(smr_layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        if (layout->members[i].weighed) {
            layout->rule.count = SMR_AS_LIBMEMCACHED;
        }
    }
}

/* New rows go at the end, since samering_scheme_at counts on the order. */
/* clang-format off */
static const smr_scheme schemes[] = {
    {
        "ketama", "libketama (C, and its bindings)",
        {.hash = "md5-le32", KETAMA(SMR_AS_KETAMA, )},
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .drops_last_digit = true,
        .syntax = &smr_ketama_syntax,
    },
    {
        "hash_ring", "hash_ring (Python), serialx/hashring before 2020 (Go)",
        {.hash = "md5-le32",
         CIRCLE("{name}-{n}", .vnodes = 40, .points_per_hash = 3, .count = SMR_AS_HASH_RING,
                .search = SMR_AFTER, LAST_ALONE_STAYS)},
        .weights = SMR_FRACTIONAL_WEIGHTS,
    },
    {
        "node-hashring", "hashring, memcached, memcache-plus (Node.js)",
        {.hash = "md5", KETAMA(SMR_AS_NODE_HASHRING, )},
        .options = SAMERING_HASH | SAMERING_VNODES | SAMERING_POINTS_PER_HASH |
                   SAMERING_DEFAULT_PORT,
        .fields = SAMERING_VNODES,
        .hashes = ALIASES({"md5", "md5-le32", 0}), .any_digest = true, .function = SMR_DIGEST_BYTES,
        .weights = SMR_FRACTIONAL_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT,
        .forgets_swaps = true,
        .syntax = &smr_verbatim_syntax,
    },
    {
        "libhashring", "chrismoos/hash-ring (C)",
        {.hash = "sha1",
         CIRCLE("{name}{n}", .vnodes = 128, .search = SMR_AFTER, .cuts_length_to_a_byte = true)},
        .options = SAMERING_HASH | SAMERING_VNODES,
        .hashes = ALIASES({"sha1", "sha1-last-be64", 0}, {"md5", "md5-last-le64", 0}),
    },
    {
        "libhashring-libmemcached", "chrismoos/hash-ring (C) in its libmemcached mode",
        {.hash = "md5-le32",
         CIRCLE("{name}-{n}", .vnodes = 128, .search = SMR_AFTER, .cuts_length_to_a_byte = true)},
        .options = SAMERING_VNODES,
    },
    {
        "set-consistenthash", "Set::ConsistentHash (Perl)",
        {.hash = "crc32", .point_hash = "sha1-le32",
         CIRCLE("{name}-{n}", .first_point = 1, .vnodes = 100)},
        .options = SAMERING_HASH,
        .hashes = ALIASES({"crc32", "crc32-bucket", 0}), .function = SMR_BUCKET_OF_1024,
        .weights = SMR_FRACTIONAL_WEIGHTS, .zero = SMR_ZERO_REMOVES,
    },
    {
        "go-consistenthash", "mbrostami/consistenthash (Go)",
        {.hash = "crc32", CIRCLE("{name}{n_le32_unless_0}", .vnodes = 1)},
        .options = SAMERING_HASH | SAMERING_VNODES, .fields = SAMERING_VNODES,
        .hashes = ALIASES({"crc32", "crc32", 0}), .function = SMR_32_BITS,
    },
    {
        "mpchash", "mpchash (Rust)",
        {.hash = "xxh3-ff", .point_hash = "xxh3-ff", .point_seed = 12345,
         .rule = {&smr_mpchash, .point = "{name}", .probes = 23}},
        .options = SAMERING_PROBES,
    },
    {
        "libmemcached", "libmemcached (C), Memcached (PHP), pylibmc (Python) with KETAMA_WEIGHTED",
        {.hash = "md5-le32", .spelling = SMR_WITHOUT_11211, KETAMA(SMR_AS_LIBMEMCACHED, )},
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT,
        .syntax = &smr_libmemcached_syntax,
    },
    {
        "libmemcached-unweighted", "libmemcached (C), Memcached (PHP), pylibmc (Python) with KETAMA",
        {.hash = "one_at_a_time", .spelling = SMR_WITHOUT_11211,
         CIRCLE("{name}-{n}", .vnodes = 100)},
        .options = SAMERING_HASH, .hashes = libmemcached_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT,
        .adapt = weigh_as_libmemcached,
        .syntax = &smr_libmemcached_unweighted_syntax,
    },
    {
        "twemproxy", "twemproxy (nutcracker) with distribution ketama",
        {.hash = "fnv1a_64", .point_hash = "md5-le32", .spelling = SMR_AS_TWEMPROXY,
         KETAMA(SMR_AS_LIBMEMCACHED, .order = SMR_SHORTER_TEXT)},
        .options = SAMERING_HASH, .hashes = twemproxy_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .empty_key_is_zero = true, .weight_after_port = true,
        .syntax = &smr_twemproxy_syntax,
    },
    {
        "spymemcached", "spymemcached's KetamaNodeLocator (Java)",
        {.hash = "md5-le32", KETAMA(SMR_BY_WEIGHT, LAST_WINS)},
        .weights = SMR_WHOLE_WEIGHTS, .minds_given_weights = true,
        .adapt = weigh_as_spymemcached,
        .syntax = &smr_spymemcached_syntax,
    },
    {
        "nginx", "nginx with hash ... consistent",
        {.hash = "crc32", .spelling = SMR_AS_NGINX, CIRCLE("{name}{previous}", .vnodes = 160)},
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_nginx_syntax,
    },
    {
        "resty-chash", "resty.chash of lua-resty-balancer (Lua, OpenResty)",
        {.hash = "crc32", CIRCLE("{name}{previous}", .vnodes = 160)},
        .weights = SMR_WHOLE_WEIGHTS,
    },
    {
        "dalli", "Dalli (Ruby, Rails)",
        {.hash = "crc32", .point_hash = "sha1-be32",
         CIRCLE("{name}:{n}", .vnodes = 160, .count = SMR_BY_WHOLE_SHARE,
                .search = SMR_AT_OR_BEFORE, LAST_WINS)},
        .weights = SMR_WHOLE_WEIGHTS, .weight_after_port = true,
        .syntax = &smr_dalli_syntax,
    },
    {
        "redis-rb", "Redis::Distributed of redis-rb 5.0 and later (Ruby, Rails)",
        {.hash = "crc32", .point_hash = "md5-be32",
         CIRCLE("{name}:{n}", .vnodes = 160, .search = SMR_AT_OR_BEFORE, LAST_WINS)},
        .options = SAMERING_VNODES,
        .syntax = &smr_redis_rb_syntax,
    },
    {
        "redis-rb-4", "Redis::Distributed of redis-rb 4 (Ruby, Rails)",
        {.hash = "crc32",
         CIRCLE("{name}:{n}", .vnodes = 160, .search = SMR_AT_OR_BEFORE, LAST_WINS)},
        .options = SAMERING_VNODES,
        .syntax = &smr_redis_rb_4_syntax,
    },
    {
        "uhashring", "uhashring, meta-memcache (Python)",
        {.hash = "md5", CIRCLE("{name}-{n}", .vnodes = 160, .search = SMR_AFTER, LAST_ALONE_STAYS)},
        .options = SAMERING_HASH | SAMERING_VNODES, .fields = SAMERING_VNODES,
        .hashes = ALIASES({"md5", "md5-be64", 0}), .function = SMR_64_BITS,
        .weights = SMR_WHOLE_WEIGHTS,
    },
    {
        "uhashring-ketama", "uhashring with hash_fn=\"ketama\" (Python)",
        {.hash = "md5-le32", KETAMA(SMR_BY_WHOLE_SHARE, .search = SMR_AFTER, LAST_ALONE_STAYS)},
        .options = SAMERING_VNODES, .fields = SAMERING_VNODES,
        .weights = SMR_WHOLE_WEIGHTS,
    },
    {
        "pymemcache", "pymemcache's RendezvousHash (Python, Django)",
        {.hash = "is-ascii", .rule = {&smr_rendezvous, .order = SMR_GREATER_TEXT}},
        .weights = SMR_NO_WEIGHTS,
        .syntax = &smr_pymemcache_syntax,
    },
    {
        "balanced", "nothing else: samering's own, with an even load",
        {.hash = "xxh3", .rule = {&smr_slots, .order = SMR_LOWER_TEXT, .slots = 1 << 18}},
        .options = SAMERING_SLOTS,
        /* With any less, its scores would overflow. */
        .weights = SMR_FRACTIONAL_WEIGHTS, .least_weight = 1e-100,
    },
};
/* clang-format on */

const smr_scheme *smr_scheme_at(size_t index)
{
    return index < SMR_COUNT(schemes) ? &schemes[index] : NULL;
}
