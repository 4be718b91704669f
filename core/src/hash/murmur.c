/* Austin Appleby's MurmurHash family. */
#include "hash/method.h"
#include "hash/murmur3.h"

uint64_t smr_murmur2(const char *data, size_t size, uint64_t seed)
{
    const uint32_t prime = 0x5bd1e995;
    uint32_t hash = (uint32_t)seed ^ (uint32_t)size;
    for (size_t at = 0; at + 4 <= size; at += 4) {
        uint32_t word = smr_le32(data + at) * prime;
        hash = (hash * prime) ^ ((word ^ word >> 24) * prime);
    }
    if (size % 4) {
        hash = (hash ^ smr_tail(data, size)) * prime;
    }
    hash = (hash ^ hash >> 13) * prime;
    return hash ^ hash >> 15;
}

uint64_t smr_murmur64a(const char *data, size_t size, uint64_t seed)
{
    const uint64_t prime = 0xc6a4a7935bd1e995;
    uint64_t hash = seed ^ size * prime;
    for (size_t at = 0; at + 8 <= size; at += 8) {
        uint64_t word = smr_le64(data + at) * prime;
        hash = (hash ^ (word ^ word >> 47) * prime) * prime;
    }
    if (size % 8) {
        hash = (hash ^ smr_tail64(data, size)) * prime;
    }
    hash = (hash ^ hash >> 47) * prime;
    return hash ^ hash >> 47;
}

uint64_t smr_murmur3_32(const char *data, size_t size, uint64_t seed)
{
    uint32_t hash = (uint32_t)seed;
    for (size_t at = 0; at + 4 <= size; at += 4) {
        SMR_MURMUR3_STEP(hash, SMR_MURMUR3_SCRAMBLE(smr_le32(data + at)));
    }
    return smr_murmur3_end((smr_murmur3){hash, smr_tail(data, size), (uint32_t)size});
}

/* For the first or the second word of sixteen bytes. */
SMR_INLINE uint64_t scramble_64(uint64_t word, unsigned half)
{
    static const uint64_t primes[2] = {0x87c37b91114253d5, 0x4cf5ad432745937f};
    return smr_rotate64(word * primes[half], 31 + 2 * half) * primes[1 - half];
}

SMR_INLINE uint64_t avalanche_64(uint64_t hash)
{
    hash = (hash ^ hash >> 33) * 0xff51afd7ed558ccd;
    hash = (hash ^ hash >> 33) * 0xc4ceb9fe1a85ec53;
    return hash ^ hash >> 33;
}

/* The first half of the form for 64-bit CPUs. */
uint64_t smr_murmur3_128(const char *data, size_t size, uint64_t seed)
{
    uint64_t a = seed;
    uint64_t b = seed;
    size_t at = 0;
    for (; at + 16 <= size; at += 16) {
        a = (smr_rotate64(a ^ scramble_64(smr_le64(data + at), 0), 27) + b) * 5 + 0x52dce729;
        b = (smr_rotate64(b ^ scramble_64(smr_le64(data + at + 8), 1), 31) + a) * 5 + 0x38495ab5;
    }
    bool whole_word = at + 8 <= size;
    uint64_t tail = smr_tail64(data, size);
    a ^= scramble_64(whole_word ? smr_le64(data + at) : tail, 0) ^ size;
    b ^= scramble_64(whole_word ? tail : 0, 1) ^ size;
    return avalanche_64(a + b) + avalanche_64(a + 2 * b);
}
