/* Every hash, by name. */
#include "hash/bytewise.h"

/* The method of a function that has only one form. */
#define PLAIN(function)     \
    &(const smr_method)     \
    {                       \
        .one = { function } \
    }

/* Defines a function as an expression in `data`, `size` and `seed`. */
#define FUNCTION(name, value)                                        \
    static uint64_t name(const char *data, size_t size, SMR_NO_SEED) \
    {                                                                \
        return value;                                                \
    }

/* Defines a function that passes a 32-bit hash through `finish`. */
#define FROM(name, finish, hash) FUNCTION(name, finish((uint32_t)hash(data, size, 0)))

/* Defines the method `name`: CRC-32 of the first `length` bytes, passed through `finish`. */
#define FROM_CRC32(name, finish, length)                                       \
    FUNCTION(name##_plain, finish((uint32_t)smr_crc32(data, length, 0)))       \
    FUNCTION(name##_tuned, finish((uint32_t)smr_crc32_tuned(data, length, 0))) \
    static const smr_method name = {.one = {name##_plain, name##_tuned}, .feature = SMR_AVX2};

/* Defines the method `name` from the members of an smr_bytewise. */
#define BYTEWISE(name, ...)                                                            \
    FUNCTION(name##_plain, smr_hash_bytewise((smr_bytewise){__VA_ARGS__}, data, size)) \
    static const smr_method name = {.one = {name##_plain},                             \
                                    .cut = {.size = 4},                                \
                                    .lanes = SMR_BYTEWISE_LANES,                       \
                                    .bytewise = {__VA_ARGS__}};

/* What clients do to a 32-bit hash before they use it. */

static uint32_t inverted(uint32_t hash)
{
    return ~hash;
}

static uint32_t fifteen_bits(uint32_t hash)
{
    return hash >> 16 & 0x7fff;
}

static uint32_t fifteen_bits_but_0(uint32_t hash)
{
    return fifteen_bits(hash) ? fifteen_bits(hash) : 1;
}

static uint32_t folded(uint32_t hash)
{
    return (hash >> 16 ^ hash) & 0xffff;
}

static uint32_t absolute(uint32_t hash)
{
    return hash >> 31 ? 0 - hash : hash;
}

/* PHP's memcache steps by (2^32 - 1) / 1024, which is one less than 2^22. */
enum { PHP_STRIDE = UINT32_MAX / 1024 };

static uint32_t php_bucket(uint32_t hash)
{
    return hash % 1024 * PHP_STRIDE;
}

/* Before it hashes a key, it cuts it to what memcached takes, and writes _ for each blank or
 * control character. */
SMR_INLINE uint32_t of_php_key(smr_hash_function *hash, const char *data, size_t size)
{
    char key[250];
    size = smr_min(size, sizeof key);
    for (size_t i = 0; i < size; i++) {
        key[i] = (char)((unsigned char)data[i] > ' ' ? data[i] : '_');
    }
    return (uint32_t)hash(size ? key : "", size, 0);
}

/* Rendezvous hashes a key anew for each node. All that they share is whether it is ASCII. */
static uint64_t is_ascii(const char *data, size_t size, SMR_NO_SEED)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits |= (unsigned char)data[i];
    }
    return bits < 0x80;
}

static const smr_method crc32 = {.one = {smr_crc32, smr_crc32_tuned}, .feature = SMR_AVX2};
FROM_CRC32(crc32_15, fifteen_bits, size)
FROM_CRC32(crc32_15_nonzero, fifteen_bits_but_0, size)
FROM_CRC32(crc32_bucket, smr_bucket_position, size)
FROM_CRC32(crc32_raw, inverted, size)
FROM_CRC32(crc32_first_256, (uint64_t), smr_min(size, 256))
FROM_CRC32(crc32_avalanche, smr_avalanche, size)

#define FNV_32 0x811c9dc5, 0x01000193
/* hashkit keeps only the low half of a 64-bit FNV, which needs only the constants' low halves. */
#define FNV_64_LOW 0x84222325, 0x1b3
BYTEWISE(fnv1_32, SMR_FNV1, FNV_32, false)
BYTEWISE(fnv1a_32, SMR_FNV1A, FNV_32, false)
BYTEWISE(one_at_a_time, SMR_ONE_AT_A_TIME, 0, 0, false)
BYTEWISE(hashkit_fnv1_32, SMR_FNV1, FNV_32, true)
BYTEWISE(hashkit_fnv1a_32, SMR_FNV1A, FNV_32, true)
BYTEWISE(hashkit_fnv1_64, SMR_FNV1, FNV_64_LOW, true)
BYTEWISE(hashkit_fnv1a_64, SMR_FNV1A, FNV_64_LOW, true)
BYTEWISE(hashkit_one_at_a_time, SMR_ONE_AT_A_TIME, 0, 0, true)

FROM(fnv1a_32_folded, folded, fnv1a_32_plain)
FROM(java_abs, absolute, smr_java)
FROM(sdbm_avalanche, smr_avalanche, smr_sdbm)
FROM(djb2_avalanche, smr_avalanche, smr_djb2)
FROM(wt6_avalanche, smr_avalanche, smr_wt6)

FUNCTION(php_crc32_bucket, php_bucket(of_php_key(smr_crc32, data, size)))
FUNCTION(php_crc32_15_nonzero, fifteen_bits_but_0(of_php_key(smr_crc32, data, size)))
FUNCTION(php_fnv_bucket, php_bucket(of_php_key(hashkit_fnv1a_32_plain, data, size)))
FUNCTION(php_fnv_15_nonzero, fifteen_bits_but_0(of_php_key(hashkit_fnv1a_32_plain, data, size)))

FUNCTION(crc16, smr_hashkit_crc16(data, size, 0) & 0xffff)
FUNCTION(murmur2_31, smr_murmur2(data, size, seed) & 0x7fffffff)
FUNCTION(xxh32_slots, smr_xxh32(data, size, 0) % (seed ? seed : 1))
FUNCTION(hashkit_murmur3, smr_murmur3_32(data, size, 0xdeadbeef * (uint64_t)size))
FUNCTION(hashkit_murmur, smr_murmur2(data, size, 0xdeadbeef * (uint64_t)size))

SMR_INLINE uint64_t cut_digest(smr_digest_function *digest, smr_cut cut, const char *data,
                               size_t size)
{
    if (digest == smr_md5 && cut.offset + cut.size <= 4) {
        return smr_cut_value(cut, (uint32_t)smr_md5_first_word(data, size, 0), 0);
    }
    uint32_t words[SMR_MOST_DIGEST_WORDS];
    digest(data, size, words);
    return smr_cut_value(cut, words[cut.offset / 4], words[(cut.offset + cut.size - 1) / 4]);
}

/* The twelve cuts of a digest of `bytes` bytes: md5-le16 to md5-last-be64. */
#define WIDTHS(X, digest, name, order, big_endian, from_end, ...)            \
    X(digest##_##order##16, name "16", 2, from_end, big_endian, __VA_ARGS__) \
    X(digest##_##order##32, name "32", 4, from_end, big_endian, __VA_ARGS__) \
    X(digest##_##order##64, name "64", 8, from_end, big_endian, __VA_ARGS__)
#define CUTS(X, digest, ...)                                                 \
    WIDTHS(X, digest, #digest "-le", le, false, false, __VA_ARGS__)          \
    WIDTHS(X, digest, #digest "-be", be, true, false, __VA_ARGS__)           \
    WIDTHS(X, digest, #digest "-last-le", last_le, false, true, __VA_ARGS__) \
    WIDTHS(X, digest, #digest "-last-be", last_be, true, true, __VA_ARGS__)
#define DIGEST_CUTS(X)                                          \
    CUTS(X, md5, 16, smr_md5, smr_md5, SMR_MD5_LANES)           \
    CUTS(X, sha1, 20, smr_sha1, smr_sha1_tuned, SMR_SHA1_LANES) \
    CUTS(X, sha256, 32, smr_sha256, smr_sha256_tuned, SMR_NO_LANES)

#define CUT(width, from_end, big_endian, bytes) \
    (from_end) ? (bytes) - (width) : 0, width, big_endian
#define CUT_METHOD(method, name, width, from_end, big_endian, bytes, plain, tuned, in_lanes)    \
    FUNCTION(method##_plain,                                                                    \
             cut_digest(plain, (smr_cut){CUT(width, from_end, big_endian, bytes)}, data, size)) \
    FUNCTION(method##_tuned,                                                                    \
             cut_digest(tuned, (smr_cut){CUT(width, from_end, big_endian, bytes)}, data, size)) \
    static const smr_method method = {.one = {method##_plain, method##_tuned},                  \
                                      .digest = {plain, tuned},                                 \
                                      .feature = SMR_SHA,                                       \
                                      .digest_size = (bytes),                                   \
                                      .cut = {CUT(width, from_end, big_endian, bytes)},         \
                                      .lanes = (in_lanes)};
#define CUT_SPACE_2 SMR_LOW_BITS(16)
#define CUT_SPACE_4 SMR_ALL_32_BITS
#define CUT_SPACE_8 SMR_ALL_64_BITS
#define CUT_ROW(id, name, width, ...) {name, name, CUT_SPACE_##width, .method = &(id)},

DIGEST_CUTS(CUT_METHOD)

/* A row's name is its id too, except where the id is older than the name. */
#define NAMED(name) name, name

/* clang-format off */
static const smr_hash hashes[] = {
    DIGEST_CUTS(CUT_ROW)

    {NAMED("crc32"), SMR_ALL_32_BITS, .method = &crc32},
    {NAMED("crc32-15"), SMR_LOW_BITS(15), .method = &crc32_15},
    {NAMED("crc32-15-nonzero"), SMR_LOW_BITS(15), .method = &crc32_15_nonzero},
    {NAMED("crc32-bucket"), SMR_BUCKETS, .method = &crc32_bucket},
    {NAMED("crc32-raw"), SMR_ALL_32_BITS, .method = &crc32_raw},
    {NAMED("crc32-first-256"), SMR_ALL_32_BITS, .method = &crc32_first_256},
    {"crc16", "crc16-xmodem", SMR_LOW_BITS(16), .method = PLAIN(crc16)},

    {NAMED("fnv1-32"), SMR_ALL_32_BITS, .method = &fnv1_32},
    {NAMED("fnv1a-32"), SMR_ALL_32_BITS, .method = &fnv1a_32},
    {NAMED("fnv1a-32-folded"), SMR_LOW_BITS(16), .method = PLAIN(fnv1a_32_folded)},
    {NAMED("fnv1-64"), SMR_ALL_64_BITS, .method = PLAIN(smr_fnv1_64)},
    {NAMED("fnv1a-64"), SMR_ALL_64_BITS, .method = PLAIN(smr_fnv1a_64)},
    {NAMED("one-at-a-time"), SMR_ALL_32_BITS, .method = &one_at_a_time},
    {NAMED("java"), SMR_ALL_32_BITS, .method = PLAIN(smr_java)},
    {NAMED("java-abs"), {32, (1U << 31) + 1, 1}, .method = PLAIN(java_abs)},
    {NAMED("sdbm"), SMR_ALL_32_BITS, .method = PLAIN(smr_sdbm)},
    {NAMED("djb2"), SMR_ALL_32_BITS, .method = PLAIN(smr_djb2)},

    {NAMED("murmur2"), SMR_ALL_32_BITS, .seeded = true, .method = PLAIN(smr_murmur2)},
    {NAMED("murmur2-31"), SMR_LOW_BITS(31), .seeded = true, .method = PLAIN(murmur2_31)},
    {NAMED("murmur64a"), SMR_ALL_64_BITS, .seeded = true, .method = PLAIN(smr_murmur64a)},
    {NAMED("murmur3-32"), SMR_ALL_32_BITS, .seeded = true, .method = PLAIN(smr_murmur3_32)},
    {NAMED("murmur3-128"), SMR_ALL_64_BITS, .seeded = true, .method = PLAIN(smr_murmur3_128)},
    {NAMED("xxh32"), SMR_ALL_32_BITS, .seeded = true, .method = PLAIN(smr_xxh32)},
    {NAMED("xxh64"), SMR_ALL_64_BITS, .seeded = true, .method = PLAIN(smr_xxh64)},
    {NAMED("xxh3"), SMR_ALL_64_BITS, .seeded = true, .method = PLAIN(smr_xxh3)},
    {NAMED("xxh3-ff"), SMR_ALL_64_BITS, .seeded = true, .method = PLAIN(smr_xxh3_ff)},

    {"hashkit-one-at-a-time", "one_at_a_time", SMR_ALL_32_BITS, .method = &hashkit_one_at_a_time},
    {"hashkit-fnv1-32", "fnv1_32", SMR_ALL_32_BITS, .method = &hashkit_fnv1_32},
    {"hashkit-fnv1a-32", "fnv1a_32", SMR_ALL_32_BITS, .method = &hashkit_fnv1a_32},
    {"hashkit-fnv1-64", "fnv1_64", SMR_ALL_32_BITS, .method = &hashkit_fnv1_64},
    {"hashkit-fnv1a-64", "fnv1a_64", SMR_ALL_32_BITS, .method = &hashkit_fnv1a_64},
    {"hashkit-crc16", "crc16", SMR_ALL_32_BITS, .method = PLAIN(smr_hashkit_crc16)},
    {"hashkit-hsieh", "hsieh", SMR_ALL_32_BITS, .method = PLAIN(smr_hashkit_hsieh)},
    {"hashkit-murmur", "murmur", SMR_ALL_32_BITS, .method = PLAIN(hashkit_murmur)},
    {"hashkit-jenkins", "jenkins", SMR_ALL_32_BITS, .method = PLAIN(smr_hashkit_jenkins)},
    {NAMED("hashkit-murmur3"), SMR_ALL_32_BITS, .method = PLAIN(hashkit_murmur3)},

    {NAMED("haproxy-wt6"), SMR_ALL_32_BITS, .method = PLAIN(smr_wt6)},
    {NAMED("haproxy-wt6-avalanche"), SMR_ALL_32_BITS, .method = PLAIN(wt6_avalanche)},
    {NAMED("haproxy-sdbm-avalanche"), SMR_ALL_32_BITS, .method = PLAIN(sdbm_avalanche)},
    {NAMED("haproxy-djb2-avalanche"), SMR_ALL_32_BITS, .method = PLAIN(djb2_avalanche)},
    {NAMED("haproxy-crc32-avalanche"), SMR_ALL_32_BITS, .method = &crc32_avalanche},

    {NAMED("php-crc32-bucket"), {32, 1024, PHP_STRIDE}, .method = PLAIN(php_crc32_bucket)},
    {NAMED("php-crc32-15-nonzero"), SMR_LOW_BITS(15), .method = PLAIN(php_crc32_15_nonzero)},
    {NAMED("php-fnv-bucket"), {32, 1024, PHP_STRIDE}, .method = PLAIN(php_fnv_bucket)},
    {NAMED("php-fnv-15-nonzero"), SMR_LOW_BITS(15), .method = PLAIN(php_fnv_15_nonzero)},

    /* What `hash = sha1` and `hash = sha256` mean where any digest may be named. */
    {"named-sha1", "digest-le32", SMR_ALL_32_BITS, .internal = true, .method = &sha1_le32},
    {"named-sha256", "digest-le32", SMR_ALL_32_BITS, .internal = true, .method = &sha256_le32},
    /* With no places of its own, it has as many as the seed says. */
    {NAMED("xxh32-slots"), {32, 0, 1}, .seeded = true, .internal = true,
     .method = PLAIN(xxh32_slots)},
    {"is-ascii", "murmur3", {0, 1, 1}, .internal = true, .method = PLAIN(is_ascii)},
};
/* clang-format on */

const smr_hash *smr_hash_at(size_t index)
{
    return index < SMR_COUNT(hashes) ? &hashes[index] : NULL;
}

const smr_hash *smr_find_hash(samering_text name)
{
    for (size_t i = 0; i < SMR_COUNT(hashes); i++) {
        if (smr_is_any_case(name, hashes[i].name)) {
            return &hashes[i];
        }
    }
    return NULL;
}
