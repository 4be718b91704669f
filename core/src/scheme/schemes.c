/* Every scheme, as data. Quirks are kept on purpose: mending one would move users' keys. */
#include "place/quirks.h"
#include "scheme/scheme.h"

#define ALIASES(...) ((const smr_alias[]){__VA_ARGS__, {NULL, NULL, 0}})
#define CIRCLE(template, ...) .rule = {.placement = &smr_circle, .point = template, __VA_ARGS__}
#define KETAMA(formula, ...) \
    CIRCLE("{name}-{n}", .vnodes = 40, .points_per_hash = 4, .count = formula, __VA_ARGS__)
#define MODULO(...) .rule = {.placement = &smr_modulo, __VA_ARGS__}
#define BRACES .hash_tag = {'{', '}'}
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
static const smr_alias jedis_hashes[] = {
    {"murmur", "murmur64a", 0x1234abcd}, {"md5", "md5-le32", 0}, {0}};
static const smr_alias haproxy_hashes[] = {
    {"sdbm-avalanche", "haproxy-sdbm-avalanche", 0}, {"sdbm", "sdbm", 0},
    {"djb2-avalanche", "haproxy-djb2-avalanche", 0}, {"djb2", "djb2", 0},
    {"wt6-avalanche", "haproxy-wt6-avalanche", 0}, {"wt6", "haproxy-wt6", 0},
    {"crc32-avalanche", "haproxy-crc32-avalanche", 0}, {"crc32", "crc32", 0}, {0}};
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

/* PHP's memcache hashes points by the whole of the function that it folds for keys. */
static void hash_as_php_memcache(smr_layout *layout)
{
    if (strcmp(layout->hasher.hash->name, "php-fnv-bucket") == 0) {
        layout->point_hasher =
            smr_use_hash(smr_find_hash(smr_text("hashkit-fnv1a-32")), 0, layout->hasher.kernel);
    }
}

/* Kong's positions are remainders by its slots, and it never has fewer than 1000. */
static void size_as_kong(smr_layout *layout)
{
    layout->rule.slots = layout->rule.slots < 1000 ? 1000 : layout->rule.slots;
    layout->hasher = layout->point_hasher =
        smr_use_hash(layout->hasher.hash, layout->rule.slots, layout->hasher.kernel);
}

static void size_as_grpc(smr_layout *layout)
{
    enum { CAP = 4096 };
    layout->rule.min_ring_size = (uint32_t)smr_min(layout->rule.min_ring_size, CAP);
    layout->rule.max_ring_size = (uint32_t)smr_min(layout->rule.max_ring_size, CAP);
}

/* The first 21 rows keep their places, since programs may count on samering_scheme_at. */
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
         .rule = {.placement = &smr_mpchash, .point = "{name}", .probes = 23}},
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
        .empty_key_is_zero = true,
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
        .weights = SMR_WHOLE_WEIGHTS,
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
        {.hash = "is-ascii", .rule = {.placement = &smr_rendezvous, .order = SMR_GREATER_TEXT}},
        .weights = SMR_NO_WEIGHTS,
        .syntax = &smr_pymemcache_syntax,
    },
    {
        "balanced", "nothing else: samering's own, with an even load",
        {.hash = "xxh3", .rule = {.placement = &smr_balanced, .order = SMR_LOWER_TEXT, .slots = 1 << 18}},
        .options = SAMERING_SLOTS,
        /* With any less, its scores would overflow. */
        .weights = SMR_FRACTIONAL_WEIGHTS, .least_weight = 1e-100,
    },
    {
        "multiprobe", "nothing else: multi-probe hashing as Appleton and O'Reilly's paper has it",
        {.hash = "xxh3", .point_hash = "xxh3", .point_seed = 1,
         .rule = {.placement = &smr_multiprobe, .point = "{name}", .order = SMR_LOWER_TEXT, .probes = 21}},
        .options = SAMERING_PROBES,
    },

    /* The open schemes. */
    {
        "circle", "any ring of points, stated by its options",
        {.hash = "md5-le32", CIRCLE("{name}-{n}", .vnodes = 160)},
        .options = SAMERING_HASH | SMR_SEED | SMR_POINT | SMR_FIRST_POINT | SMR_POINT_HASH |
                   SMR_POINT_SEED | SAMERING_POINTS_PER_HASH | SAMERING_VNODES | SMR_COUNTING |
                   SMR_ROUNDING | SMR_SEARCH | SMR_TIE | SMR_SHARED_POINTS | SMR_SPELLING |
                   SAMERING_DEFAULT_PORT,
        .fields = SAMERING_VNODES, .weights = SMR_FRACTIONAL_WEIGHTS,
        .is_open = true,
    },
    {
        "modulo", "any hash modulo the number of servers, stated by its options",
        {.hash = "crc32", MODULO()},
        .options = SAMERING_HASH | SMR_SEED | SMR_COUNTING | SMR_ORDER | SMR_REDUCTION |
                   SMR_SPELLING,
        .weights = SMR_WHOLE_WEIGHTS,
        .is_open = true,
    },
    {
        "jump", "jump consistent hash, such as dgryski/go-jump (Go) over XXH64",
        {.hash = "xxh64", .rule = {.placement = &smr_jump}},
        .options = SAMERING_HASH | SMR_SEED | SMR_ORDER,
        .is_open = true,
    },

    /* By a server's number. */
    {
        "libmemcached-modula", "libmemcached (C), Memcached (PHP), pylibmc (Python, Django) by default",
        {.hash = "one_at_a_time", MODULO(.count = SMR_FIXED)},
        .options = SAMERING_HASH, .hashes = libmemcached_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT,
        .syntax = &smr_libmemcached_modula_syntax,
    },
    {
        "python-memcached", "python-memcached (Python); Cache::Memcached, and ::Fast by default (Perl)",
        {.hash = "crc", MODULO()},
        .options = SAMERING_HASH, .hashes = ALIASES({"crc", "crc32-15", 0}, {"crc32", "crc32", 0}),
        .weights = SMR_WHOLE_WEIGHTS,
        .syntax = &smr_python_memcached_syntax,
    },
    {
        "gomemcache", "bradfitz/gomemcache (Go)",
        {.hash = "crc32-first-256", MODULO()},
        .weights = SMR_WHOLE_WEIGHTS,
        .syntax = &smr_gomemcache_syntax,
    },
    {
        "twemproxy-modula", "twemproxy (nutcracker) with distribution modula",
        {.hash = "fnv1a_64", .spelling = SMR_AS_TWEMPROXY, MODULO(.order = SMR_SHORTER_TEXT)},
        .options = SAMERING_HASH, .hashes = twemproxy_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .empty_key_is_zero = true,
        .syntax = &smr_twemproxy_syntax,
    },
    {
        "nginx-modulo", "nginx with hash, and without consistent",
        {.hash = "crc32-15", MODULO()},
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_nginx_modulo_syntax,
    },
    {
        "php-memcache-standard", "memcache (PHP) with hash_strategy standard; apr_memcache (C)",
        {.hash = "crc32", MODULO()},
        .options = SAMERING_HASH,
        .hashes = ALIASES({"crc32", "php-crc32-15-nonzero", 0}, {"fnv", "php-fnv-15-nonzero", 0}),
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_php_memcache_standard_syntax,
    },
    {
        "spymemcached-modulo", "spymemcached and xmemcached (Java) by default",
        {.hash = "native", MODULO()},
        .options = SAMERING_HASH,
        .hashes = ALIASES({"native", "java", 0}, {"crc", "crc32-15", 0}, {"ketama", "md5-le32", 0}),
        .weights = SMR_WHOLE_WEIGHTS,
        .syntax = &smr_spymemcached_modulo_syntax,
    },
    {
        "memjs", "memjs (Node.js)",
        {.hash = "java-abs", MODULO()},
        .syntax = &smr_memjs_syntax,
    },
    {
        "phpredis-array", "RedisArray of phpredis (PHP) by default",
        {.hash = "crc32", BRACES, .tag_rule = SMR_FIRST_TAG_EVEN_EMPTY,
         MODULO(.reduction = SMR_PHPREDIS_RANGES)},
        .syntax = &smr_verbatim_syntax,
    },
    {
        "kafka", "Kafka's default partitioner (Java), kafka-python (Python): a node is a partition",
        {.hash = "murmur2-31", .seed = 0x9747b28c, MODULO()},
        .weights = SMR_NO_WEIGHTS,
    },
    {
        "haproxy-map", "HAProxy by default (hash-type map-based)",
        {.hash = "sdbm", MODULO(.count = SMR_BY_REDUCED_WEIGHT, .interleaves = true)},
        .options = SAMERING_HASH, .fields = SMR_ID, .hashes = haproxy_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .most_weight = 256,
        .syntax = &smr_haproxy_map_syntax,
    },

    /* More circles. */
    {
        "php-memcache", "memcache (PHP) by default",
        {.hash = "crc32", .point_hash = "crc32", CIRCLE("{name}-{n}", .vnodes = 160)},
        .options = SAMERING_HASH,
        .hashes = ALIASES({"crc32", "php-crc32-bucket", 0}, {"fnv", "php-fnv-bucket", 0}),
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .adapt = hash_as_php_memcache,
        .syntax = &smr_php_memcache_syntax,
    },
    {
        "predis", "Predis (PHP, Laravel) with a list of servers",
        {.hash = "crc32", BRACES,
         CIRCLE("{name}:{n}", .vnodes = 128, .count = SMR_BY_WHOLE_SHARE,
                .rounding = SMR_ROUND_NEAREST, .search = SMR_AT_OR_BEFORE, LAST_WINS)},
        .options = SAMERING_VNODES | SMR_COUNTING,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT, .default_weight = 100,
        .syntax = &smr_predis_syntax,
    },
    {
        "predis-ketama", "Predis (PHP) with KetamaRing",
        {.hash = "md5-le32", BRACES, KETAMA(SMR_BY_SHARE, LAST_WINS)},
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT, .default_weight = 100,
        .syntax = &smr_predis_syntax,
    },
    {
        "phpredis-array-consistent", "RedisArray of phpredis (PHP) with consistent",
        {.hash = "crc32-raw", .point_hash = "md5-le32", BRACES,
         .tag_rule = SMR_FIRST_TAG_EVEN_EMPTY, KETAMA(SMR_BY_WEIGHT, )},
        .longest_text = 60,
        .syntax = &smr_verbatim_syntax,
    },
    {
        "django-redis", "ShardClient of django-redis (Python, Django)",
        {.hash = "sha256-be64", BRACES, .tag_rule = SMR_LAST_TAG,
         CIRCLE("{name}:{n}", .vnodes = 128, .search = SMR_AT_OR_BEFORE, LAST_WINS)},
        .syntax = &smr_django_redis_syntax,
    },
    {
        "jedis", "ShardedJedis (Java), where shards have no names",
        {.hash = "murmur", .tag_rule = SMR_PATTERN_TAG,
         CIRCLE("SHARD-{index}-NODE-{n}", .vnodes = 160, LAST_WINS)},
        .options = SAMERING_HASH, .hashes = jedis_hashes,
        .weights = SMR_WHOLE_WEIGHTS,
        .syntax = &smr_jedis_syntax,
    },
    {
        "jedis-named", "ShardedJedis (Java), where shards have names",
        {.hash = "murmur", .tag_rule = SMR_PATTERN_TAG,
         CIRCLE("{name}*{n}", .vnodes = 160, LAST_WINS)},
        .options = SAMERING_HASH, .hashes = jedis_hashes,
        .weights = SMR_WHOLE_WEIGHTS,
    },
    {
        "xmemcached", "xmemcached's KetamaMemcachedSessionLocator (Java)",
        {.hash = "md5-le32",
         KETAMA(SMR_BY_WEIGHT, .order = SMR_LOWER_TEXT, .quirk = &smr_pick_by_position)},
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_xmemcached_syntax,
    },
    {
        "groupcache", "golang/groupcache (Go)",
        {.hash = "crc32", CIRCLE("{n}{name}", .vnodes = 50, LAST_WINS)},
        .options = SAMERING_HASH | SAMERING_VNODES,
    },
    {
        "cache-memcached-fast", "Cache::Memcached::Fast (Perl) with ketama_points",
        {.hash = "crc32",
         CIRCLE("{host}{nul}{port}{previous}", .vnodes = 150, .rounding = SMR_ROUND_NEAREST)},
        .options = SAMERING_VNODES,
        .weights = SMR_FRACTIONAL_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_verbatim_syntax,
    },
    {
        "apisix", "APISIX (Lua, OpenResty) with type chash",
        {.hash = "crc32", .spelling = SMR_COLONS_AS_NULS,
         CIRCLE("{name}{previous}", .vnodes = 160, .count = SMR_BY_REDUCED_WEIGHT)},
        .weights = SMR_WHOLE_WEIGHTS,
        .syntax = &smr_resolving_syntax,
    },
    {
        "kong", "Kong (Lua, OpenResty) with consistent-hashing",
        {.hash = "xxh32-slots", .seed = 10000, .spelling = SMR_AS_KONG,
         CIRCLE("{host}::{port} {n}", .first_point = 1, .vnodes = 160, .count = SMR_BY_SHARE,
                .rounding = SMR_AT_LEAST_ONE, .search = SMR_AT_OR_BEFORE, .order = SMR_LOWER_HOST,
                .slots = 10000, .quirk = &smr_redraw_taken_points)},
        .options = SAMERING_SLOTS,
        .weights = SMR_WHOLE_WEIGHTS, .default_weight = 100, .most_weight = 65535,
        .adapt = size_as_kong,
        .syntax = &smr_resolving_syntax,
    },
    {
        "carbon", "Graphite's carbon-relay (Python) with carbon_ch",
        {.hash = "md5-be16", .spelling = SMR_AS_CARBON,
         CIRCLE("{name}:{n}", .vnodes = 100, .quirk = &smr_bump_taken_points)},
        .syntax = &smr_carbon_syntax,
    },
    {
        "carbon-fnv1a", "Graphite's carbon-relay (Python) with fnv1a_ch",
        {.hash = "fnv1a-32-folded", .spelling = SMR_CARBON_INSTANCE,
         CIRCLE("{n}-{name}", .vnodes = 100, .quirk = &smr_bump_taken_points)},
        .allows_equal_texts = true,
        .syntax = &smr_carbon_syntax,
    },
    {
        "haproxy", "HAProxy with hash-type consistent",
        {.hash = "sdbm-avalanche",
         .rule = {.placement = &smr_nearest, .quirk = &smr_points_from_ids, .vnodes = 16}},
        .options = SAMERING_HASH, .fields = SMR_ID, .hashes = haproxy_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .most_weight = 256,
        .syntax = &smr_haproxy_syntax,
    },
    {
        "haproxy-3.0", "HAProxy 3.0 to 3.2 from before mid-October 2025, with hash-type consistent",
        {.hash = "sdbm-avalanche",
         .rule = {.placement = &smr_nearest, .quirk = &smr_points_from_mixed_ids, .vnodes = 16}},
        .options = SAMERING_HASH, .fields = SMR_ID, .hashes = haproxy_hashes,
        .weights = SMR_WHOLE_WEIGHTS, .most_weight = 256,
        .syntax = &smr_haproxy_syntax,
    },
    {
        "envoy-ring-hash", "Envoy (Istio) with RING_HASH",
        {.hash = "xxh64", .point_hash = "xx_hash",
         CIRCLE("{name}_{n}", .count = SMR_AS_ENVOY, .min_ring_size = 1024,
                .max_ring_size = 1 << 23)},
        .options = SMR_POINT_HASH | SMR_MIN_RING_SIZE | SMR_MAX_RING_SIZE,
        .point_hashes = ALIASES({"xx_hash", "xxh64", 0}, {"xxh64", "xxh64", 0},
                                {"murmur_hash_2", "murmur64a", 0xc70f6907}),
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_resolving_syntax,
    },
    {
        "grpc-ring-hash", "ring_hash of gRPC (Go)",
        {.hash = "xxh64",
         CIRCLE("{name}_{n}", .count = SMR_AS_ENVOY, .order = SMR_LOWER_TEXT, .min_ring_size = 1024,
                .max_ring_size = 4096)},
        .options = SMR_MIN_RING_SIZE | SMR_MAX_RING_SIZE,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_DEFAULT,
        .adapt = size_as_grpc,
        .syntax = &smr_resolving_syntax,
    },

    /* Tables and scores. */
    {
        "envoy-maglev", "Envoy (Istio) with MAGLEV",
        {.hash = "xxh64", .rule = {.placement = &smr_maglev, .order = SMR_LOWER_TEXT, .slots = 65537}},
        .options = SMR_TABLE_SIZE,
        .weights = SMR_WHOLE_WEIGHTS, .zero = SMR_ZERO_IS_REFUSED,
        .syntax = &smr_resolving_syntax,
    },
    {
        "go-redis", "Ring of go-redis (Go)",
        {.hash = "xxh64", BRACES, .rule = {.placement = &smr_highest, .order = SMR_LOWER_TEXT}},
        .weights = SMR_NO_WEIGHTS,
    },
    {
        "redis-cluster", "Redis Cluster and Valkey, through redis-py, ioredis, Lettuce or any client",
        {.hash = "crc16", BRACES, .rule = {.placement = &smr_cluster}},
        .fields = SMR_SLOT_LIST,
    },
};
/* clang-format on */

const smr_scheme *smr_scheme_at(size_t index)
{
    return index < SMR_COUNT(schemes) ? &schemes[index] : NULL;
}
