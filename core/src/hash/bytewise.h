/* FNV and Jenkins's one-at-a-time. The steps are macros, to serve words and vectors alike. */
#ifndef SMR_BYTEWISE_H
#define SMR_BYTEWISE_H

#include "hash/method.h"

#define SMR_TAKE_BYTE(step, prime, hash, byte)    \
    do {                                          \
        if ((step) == SMR_FNV1) {                 \
            (hash) = (hash) * (prime) ^ (byte);   \
        } else if ((step) == SMR_FNV1A) {         \
            (hash) = ((hash) ^ (byte)) * (prime); \
        } else {                                  \
            (hash) += (byte);                     \
            (hash) += (hash) << 10;               \
            (hash) ^= (hash) >> 6;                \
        }                                         \
    } while (0)

#define SMR_END_BYTES(step, hash)          \
    do {                                   \
        if ((step) == SMR_ONE_AT_A_TIME) { \
            (hash) += (hash) << 3;         \
            (hash) ^= (hash) >> 11;        \
            (hash) += (hash) << 15;        \
        }                                  \
    } while (0)

SMR_INLINE uint32_t smr_hash_bytewise(smr_bytewise rule, const char *data, size_t size)
{
    uint32_t hash = rule.start;
    for (size_t i = 0; i < size; i++) {
        uint32_t byte = rule.signed_bytes ? smr_signed_byte(data[i]) : (unsigned char)data[i];
        SMR_TAKE_BYTE(rule.step, rule.prime, hash, byte);
    }
    SMR_END_BYTES(rule.step, hash);
    return hash;
}

#endif
