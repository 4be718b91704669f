/* Turning a text into a number. Every hash is a row of one table, and is run through a hasher. */
#ifndef SMR_HASH_H
#define SMR_HASH_H

#include "samering.h"

/* How many texts are hashed between two visits to the ring. */
#define SMR_BATCH 256

/* The code for one instruction set. */
typedef struct smr_kernel smr_kernel;

/* The kernel of that name, or for NULL or "" the best that this CPU runs. */
samering_status smr_choose_kernel(const char *name, const smr_kernel **kernel,
                                  samering_error *error);
const char *smr_kernel_name(const smr_kernel *kernel);

/* The values that a hash can give: `k * stride` for every k below `places`. A 64-bit hash is
 * measured on 53 bits (2^53 places, stride 2^11), so that sums of fractions are exact. */
typedef struct smr_space {
    unsigned bits; /* of a position: 32 or 64 */
    uint64_t places;
    uint64_t stride;
} smr_space;

typedef uint64_t smr_hash_function(const char *data, size_t size, uint64_t seed);

typedef struct smr_hash {
    const char *name; /* as the open schemes know it */
    const char *id;   /* goes into fingerprints, so it never changes */
    smr_space space;
    bool seeded;
    bool internal; /* only for a named scheme's row: not offered by name */
    const struct smr_method *method;
} smr_hash;

/* NULL past the last, and for a name, in any letter case, that no row has. */
const smr_hash *smr_hash_at(size_t index);
const smr_hash *smr_find_hash(samering_text name);

/* A host's own digests by name, for a build without OpenSSL. SAMERING_INVALID for an unknown name.
 */
typedef samering_status smr_host_digest(const char *name, samering_text input,
                                        samering_hash *result, samering_error *error);

/* A hash, ready to run. It is a plain value but for smr_hasher_retain and smr_hasher_release. */
typedef struct smr_hasher {
    smr_hash_function *one; /* the kernel's best; NULL for a hash that can fail */
    uint64_t seed;
    smr_space space;
    const smr_hash *hash;
    const smr_kernel *kernel;
    samering_hash_function function; /* the user's, or NULL */
    void *context;
    struct smr_named_digest {
        struct evp_md_st *openssl; /* or else `host` computes it */
        smr_host_digest *host;
        char name[64];
        unsigned char of_nothing[64]; /* it has many names, so it is known by this */
        size_t size;
    } digest;
} smr_hasher;

smr_hasher smr_use_hash(const smr_hash *hash, uint64_t seed, const smr_kernel *kernel);

/* How the result of a user's function is read. */
typedef enum smr_result {
    SMR_NO_FUNCTION,
    SMR_DIGEST_BYTES,
    SMR_32_BITS,
    SMR_64_BITS,
    SMR_BUCKET_OF_1024
} smr_result;

smr_hasher smr_use_function(smr_result result, samering_hash_function function, void *context,
                            const smr_kernel *kernel);

/* The little-endian words of the digest that has this lower-case name, as Node.js knows it.
 * `host` may be NULL. On success the caller must release the hasher. */
samering_status smr_use_digest(const char *name, smr_host_digest *host, const smr_kernel *kernel,
                               smr_hasher *hasher, samering_error *error);

/* Both take a zeroed hasher too. */
void smr_hasher_retain(const smr_hasher *hasher);
void smr_hasher_release(const smr_hasher *hasher);

/* Whether it runs a user's function or a host's digest. */
bool smr_hasher_calls_host(const smr_hasher *hasher);

/* Whether the two give the same values, though perhaps by different instructions. */
bool smr_same_hasher(const smr_hasher *a, const smr_hasher *b);

/* For fingerprints: under the id "digest-le32", that digest of no input; else size 0. */
samering_status smr_hasher_signature(const smr_hasher *hasher, samering_hash *signature,
                                     samering_error *error);

/* For up to SMR_BATCH texts. */
samering_status smr_hash_many(const smr_hasher *hasher, const samering_text *texts, size_t count,
                              uint64_t *values, samering_error *error);

/* How many values one digest holds, going on from the hash's own in the same width and byte order:
 * 4 for md5-le32, 1 for a hash that is no digest or takes a digest's last bytes. A function may
 * give up to 16. */
unsigned smr_hasher_words(const smr_hasher *hasher);

/* The first `words` values of each text's digest. Word w of text i is `values[w * count + i]`,
 * and `words * count` is at most 4 * SMR_BATCH. With one word this is smr_hash_many. */
samering_status smr_hash_words(const smr_hasher *hasher, const samering_text *texts, size_t count,
                               unsigned words, uint64_t *values, samering_error *error);

/* For placements that hash in a way of their own. */
smr_hash_function smr_xxh3, smr_xxh64;
uint32_t smr_avalanche(uint32_t word); /* HAProxy's full_hash */

#endif
