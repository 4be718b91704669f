/* How a row of the table is computed, and the algorithms that the rows are made of. */
#ifndef SMR_METHOD_H
#define SMR_METHOD_H

#include "base/bytes.h"
#include "hash/cpu.h"
#include "hash/hash.h"

/* The last parameter of a hash function that has no seed. */
#define SMR_NO_SEED uint64_t seed __attribute__((unused))

/* clang-format off */
#define SMR_LOW_BITS(count) {32, (uint64_t)1 << (count), 1}
#define SMR_ALL_32_BITS SMR_LOW_BITS(32)
#define SMR_ALL_64_BITS {64, (uint64_t)1 << 53, 1 << 11}
#define SMR_BUCKETS {32, 1024, 1 << 22}
/* clang-format on */

enum { SMR_MOST_DIGEST_WORDS = 8 };

/* Gives the digest's bytes as little-endian words. */
typedef void smr_digest_function(const char *data, size_t size, uint32_t *words);

/* The bytes of a digest that make a value: 2, 4 or 8 of them. */
typedef struct smr_cut {
    unsigned offset;
    unsigned size;
    bool big_endian;
} smr_cut;

/* The algorithms that a kernel can run on many texts at once. */
typedef enum smr_lane_algorithm {
    SMR_NO_LANES,
    SMR_MD5_LANES,
    SMR_SHA1_LANES,
    SMR_BYTEWISE_LANES,
    SMR_LANE_ALGORITHMS
} smr_lane_algorithm;

/* A 32-bit hash that takes a byte a step; see bytewise.h. */
typedef struct smr_bytewise {
    enum smr_byte_step { SMR_FNV1, SMR_FNV1A, SMR_ONE_AT_A_TIME } step;
    uint32_t start;
    uint32_t prime;
    bool signed_bytes;
} smr_bytewise;

/* `one` and `digest` each come twice: in plain C, and tuned for a CPU that has `feature`. */
typedef struct smr_method {
    smr_hash_function *one[2];
    smr_digest_function *digest[2];
    smr_features feature;
    unsigned digest_size;
    smr_cut cut; /* of the digest, or of the word that the lanes give */
    smr_lane_algorithm lanes;
    smr_bytewise bytewise;
} smr_method;

/* `low` is the word in which the cut starts, and `high` the next. */
SMR_INLINE uint64_t smr_cut_value(smr_cut cut, uint32_t low, uint32_t high)
{
    uint64_t bytes = ((uint64_t)high << 32 | low) >> (8 * (cut.offset % 4));
    unsigned unused = 64 - 8 * cut.size;
    return (cut.big_endian ? __builtin_bswap64(bytes) : bytes << unused) >> unused;
}

/* A macro, so that it serves words and vectors alike. */
#define SMR_ROTATE(words, bits) ((words) << (bits) | (words) >> (32 - (bits)))

SMR_INLINE uint64_t smr_rotate64(uint64_t word, unsigned bits)
{
    return word << bits | word >> (64 - bits);
}

/* Set::ConsistentHash looks a key up by the first position of its bucket. */
SMR_INLINE uint64_t smr_bucket_position(uint64_t hash)
{
    return hash % 1024 << 22;
}

/* Many originals read through `char`, which is signed on x86. */
SMR_INLINE uint32_t smr_signed_byte(char byte)
{
    return ((uint32_t)(unsigned char)byte ^ 0x80) - 0x80;
}

smr_digest_function smr_md5, smr_sha1, smr_sha256;
smr_hash_function smr_md5_first_word, smr_crc32, smr_xxh32, smr_xxh3_ff;
smr_hash_function smr_murmur2, smr_murmur64a, smr_murmur3_32, smr_murmur3_128;
smr_hash_function smr_fnv1_64, smr_fnv1a_64, smr_sdbm, smr_djb2, smr_java, smr_wt6;
smr_hash_function smr_hashkit_crc16, smr_hashkit_hsieh, smr_hashkit_jenkins;

#ifdef __x86_64__
smr_hash_function smr_crc32_tuned;
#else
#define smr_crc32_tuned smr_crc32
#endif

#if defined(__x86_64__) || defined(SMR_ARM_SHA)
smr_digest_function smr_sha1_tuned, smr_sha256_tuned;
#else
#define smr_sha1_tuned smr_sha1
#define smr_sha256_tuned smr_sha256
#endif

#endif
