/* SHA-1 through OpenSSL's block interface, which unlike EVP neither allocates nor
 * fails, and on a short text costs less than half as much. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

#include "base/bytes.h"
#include "hash/hash.h"

enum { LONGEST_IN_ONE_BLOCK = SHA_CBLOCK - 9 };

/* Leaves the digest's big-endian words in h0 to h4. */
SMR_INLINE void sha1(SHA_CTX *state, const char *data, size_t size)
{
    unsigned char block[SHA_CBLOCK] = {0};
    SHA1_Init(state);
    if (SMR_RARELY(size > LONGEST_IN_ONE_BLOCK)) {
        SHA1_Update(state, data, size);
        SHA1_Final(block, state);
        return;
    }
    if (size) {
        memcpy(block, data, size);
    }
    block[size] = 0x80;
    block[SHA_CBLOCK - 2] = (unsigned char)(size >> 5);
    block[SHA_CBLOCK - 1] = (unsigned char)(size << 3);
    SHA1_Transform(state, block);
}

static uint64_t be32(const char *data, size_t size)
{
    SHA_CTX state;
    sha1(&state, data, size);
    return state.h0;
}

static uint64_t le32(const char *data, size_t size)
{
    return __builtin_bswap32((uint32_t)be32(data, size));
}

static uint64_t last_be64(const char *data, size_t size)
{
    SHA_CTX state;
    sha1(&state, data, size);
    return (uint64_t)state.h3 << 32 | state.h4;
}

const smr_hash smr_sha1_le32 = {"sha1-le32", SMR_ALL_32_BITS, .one = le32};
const smr_hash smr_sha1_be32 = {"sha1-be32", SMR_ALL_32_BITS, .one = be32};
const smr_hash smr_sha1_last_be64 = {"sha1-last-be64", SMR_ALL_64_BITS, .one = last_be64};
