#include "reference.h"

#include <openssl/evp.h>
#include <xxhash.h>
#include <zlib.h>

void openssl_digest(const char *name, samering_text input, unsigned char *digest)
{
    check(EVP_Digest(input.data, input.size, digest, NULL, EVP_get_digestbyname(name), NULL));
}

uint32_t zlib_crc32(samering_text input)
{
    return (uint32_t)crc32(0, (const Bytef *)input.data, (uInt)input.size);
}

static uint32_t sign_extended(char byte)
{
    uint32_t value = (unsigned char)byte;
    return value < 0x80 ? value : value | 0xffffff00U;
}

uint32_t one_at_a_time(samering_text input)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < input.size; i++) {
        hash = (hash + sign_extended(input.data[i])) * 1025;
        hash ^= hash >> 6;
    }
    hash *= 9;
    return (hash ^ hash >> 11) * 32769;
}

static uint32_t fnv1a(samering_text input, uint32_t hash, uint32_t prime)
{
    for (size_t i = 0; i < input.size; i++) {
        hash = (hash ^ sign_extended(input.data[i])) * prime;
    }
    return hash;
}

uint64_t mpchash_hash(samering_text input, uint64_t seed)
{
    samering_text ended = join(input, TEXT("\xff"));
    return XXH3_64bits_withSeed(ended.data, ended.size, seed);
}

uint64_t little_endian(const unsigned char *bytes, size_t size)
{
    uint64_t value = 0;
    while (size-- > 0) {
        value = value << 8 | bytes[size];
    }
    return value;
}

uint64_t big_endian(const unsigned char *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

static uint32_t rotated(uint32_t word, unsigned bits)
{
    return word << bits | word >> (32 - bits);
}

static uint32_t murmur3(const unsigned char *bytes, size_t size)
{
    uint32_t hash = 0;
    for (size_t at = 0; at < size; at += 4) {
        bool whole = size - at >= 4;
        uint32_t word = (uint32_t)little_endian(bytes + at, whole ? 4 : size - at);
        hash ^= rotated(word * 0xcc9e2d51U, 15) * 0x1b873593U;
        hash = whole ? rotated(hash, 13) * 5 + 0xe6546b64U : hash;
    }
    hash ^= (uint32_t)size;
    hash = (hash ^ hash >> 16) * 0x85ebca6bU;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35U;
    return hash ^ hash >> 16;
}

uint32_t pymemcache_score(samering_text label, samering_text key)
{
    samering_text whole = join(join(label, TEXT("-")), key);
    unsigned char *low_bytes = scratch(whole.size, 1);
    size_t count = 0;
    for (size_t at = 0; at < whole.size;) {
        uint32_t code_point;
        size_t size = decode_utf8(whole, at, &code_point);
        low_bytes[count++] = (unsigned char)code_point;
        at += size ? size : 1;
    }
    return murmur3(low_bytes, count);
}

static uint64_t md5_word(samering_text input)
{
    unsigned char digest[64];
    openssl_digest("md5", input, digest);
    return little_endian(digest, 4);
}

static uint64_t twemproxy_position(samering_text hash, samering_text key)
{
    if (key.size == 0) {
        return 0;
    }
    if (same_text(hash, TEXT("md5"))) {
        return md5_word(key);
    }
    if (same_text(hash, TEXT("crc32a"))) {
        return zlib_crc32(key);
    }
    if (same_text(hash, TEXT("one_at_a_time"))) {
        return one_at_a_time(key);
    }
    if (same_text(hash, TEXT("fnv1a_32"))) {
        return fnv1a(key, 2166136261U, 16777619);
    }
    check(hash.size == 0 || same_text(hash, TEXT("fnv1a_64")));
    return fnv1a(key, 0x84222325U, 0x1b3);
}

static uint64_t libhashring_position(const scheme *rule, samering_text hash, samering_text key)
{
    unsigned char digest[64];
    key.size %= 256;
    if (!(rule->traits & WIDE)) {
        return md5_word(key);
    }
    bool md5 = same_text(hash, TEXT("md5"));
    openssl_digest(md5 ? "md5" : "sha1", key, digest);
    return md5 ? little_endian(digest + 8, 8) : big_endian(digest + 12, 8);
}

uint64_t reference_position(const samering_options *options, samering_text key)
{
    const scheme *rule = scheme_named(options->scheme.data);
    unsigned char digest[64];
    if (options->hash_function) {
        samering_hash hash = {0};
        check_ok(options->hash_function(options->hash_context, key, &hash, &problem));
        uint64_t value = hash.is_integer ? hash.integer : little_endian(hash.digest, 4);
        return rule->traits & BUCKETED ? value % 1024 << 22 : value;
    }
    if (rule->traits & BUCKETED) {
        return (uint64_t)(zlib_crc32(key) % 1024) << 22;
    }
    if (rule->search == AT_OR_BEFORE || is_named(rule, "go-consistenthash") ||
        is_named(rule, "nginx") || is_named(rule, "resty-chash")) {
        return zlib_crc32(key);
    }
    if (strstr(rule->name, "libhashring")) {
        return libhashring_position(rule, options->hash, key);
    }
    if (is_named(rule, "twemproxy")) {
        return twemproxy_position(options->hash, key);
    }
    if (is_named(rule, "libmemcached-unweighted")) {
        return one_at_a_time(key);
    }
    if (is_named(rule, "mpchash")) {
        return mpchash_hash(key, 12345);
    }
    openssl_digest(options->hash.size ? options->hash.data : "md5", key, digest);
    return is_named(rule, "uhashring") ? big_endian(digest, 8) : little_endian(digest, 4);
}
