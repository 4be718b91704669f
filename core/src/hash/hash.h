/* The functions that turn a text into a position. */
#ifndef SMR_HASH_H
#define SMR_HASH_H

#include "hash/kernel.h"

/* Where a hash can put a key: on `k << step` for every k below 2^spread. */
typedef struct smr_space {
    unsigned bits; /* of a position */
    unsigned spread;
    unsigned step;
} smr_space;

/* clang-format off */
#define SMR_ALL_32_BITS {.bits = 32, .spread = 32}
#define SMR_BUCKETS {.bits = 32, .spread = 10, .step = 22}
/* Measured on 53 bits, so that sums of fractions are exact in a double. */
#define SMR_ALL_64_BITS {.bits = 64, .spread = 53, .step = 11}
/* clang-format on */

typedef struct smr_hasher smr_hasher;

/* Has either `one`, which cannot fail, or `checked`. */
typedef struct smr_hash {
    const char *id; /* goes into fingerprints, so it never changes */
    smr_space space;
    uint64_t (*one)(const char *data, size_t size);
    void (*many)(const smr_kernel *, const samering_text *texts, size_t count, uint64_t *out);
    samering_status (*checked)(const smr_hasher *, samering_text, uint64_t *, samering_error *);
} smr_hash;

/* A hash with what it needs at run time. */
struct smr_hasher {
    const smr_hash *hash;
    const smr_kernel *kernel;
    struct evp_md_st *digest;
    samering_hash_function function;
    void *context;
};

/* Named for the digest, and for which bytes of it make the position. */
extern const smr_hash smr_md5_le32, smr_md5_be32, smr_md5_be64, smr_md5_last_le64;
extern const smr_hash smr_sha1_le32, smr_sha1_be32, smr_sha1_last_be64;
extern const smr_hash smr_crc32, smr_crc32_bucket, smr_crc32_15;
extern const smr_hash smr_crc32_pclmul; /* smr_crc32 as the x86 kernels compute it */
extern const smr_hash smr_xxh3, smr_xxh3_rust;
extern const smr_hash smr_one_at_a_time, smr_fnv1_32, smr_fnv1a_32, smr_fnv1_64, smr_fnv1a_64;
extern const smr_hash smr_crc16, smr_hsieh, smr_murmur2, smr_lookup3;

/* These use the hasher's digest or function. */
extern const smr_hash smr_digest_le32, smr_function_32, smr_function_64, smr_function_bucket;

/* Whether the two give the same positions, though perhaps by different instructions. */
bool smr_same_hasher(const smr_hasher *a, const smr_hasher *b);

/* For up to SMR_BATCH texts. */
samering_status smr_hash_many(const smr_hasher *hasher, const samering_text *texts, size_t count,
                              uint64_t *out, samering_error *error);

/* At least `needed` bytes from the hasher's digest or function. */
samering_status smr_digest(const smr_hasher *hasher, samering_text text, size_t needed,
                           samering_hash *result, samering_error *error);

/* Set::ConsistentHash looks a key up by the first position of its bucket. */
static inline uint64_t smr_bucket_position(uint64_t hash)
{
    return hash % 1024 << 22;
}

uint32_t smr_crc32_extend(uint32_t crc, const char *data, size_t size);
uint64_t smr_xxh3_seeded(samering_text text, uint64_t seed);

/* Rust hashes a string with a 0xff byte after it. */
uint64_t smr_xxh3_rust_seeded(samering_text text, uint64_t seed);

#endif
