/* Hashes that take a byte or a character a step, and have no lanes. */
#include "base/utf8.h"
#include "hash/method.h"

SMR_INLINE uint64_t fnv_64(const char *data, size_t size, bool xor_first)
{
    const uint64_t prime = 0x100000001b3;
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)data[i];
        hash = xor_first ? (hash ^ byte) * prime : (hash * prime) ^ byte;
    }
    return hash;
}

uint64_t smr_fnv1_64(const char *data, size_t size, SMR_NO_SEED)
{
    return fnv_64(data, size, false);
}

uint64_t smr_fnv1a_64(const char *data, size_t size, SMR_NO_SEED)
{
    return fnv_64(data, size, true);
}

SMR_INLINE uint32_t polynomial(const char *data, size_t size, uint32_t hash, uint32_t factor)
{
    for (size_t i = 0; i < size; i++) {
        hash = hash * factor + (unsigned char)data[i];
    }
    return hash;
}

uint64_t smr_sdbm(const char *data, size_t size, SMR_NO_SEED)
{
    return polynomial(data, size, 0, 65599);
}

uint64_t smr_djb2(const char *data, size_t size, SMR_NO_SEED)
{
    return polynomial(data, size, 5381, 33);
}

/* Java's String.hashCode, which is over UTF-16 units. A byte that is not UTF-8 counts as one. */
uint64_t smr_java(const char *data, size_t size, SMR_NO_SEED)
{
    uint32_t hash = 0;
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t unit = (unsigned char)data[at];
        uint32_t code;
        length = 1;
        size_t decoded =
            SMR_RARELY(unit >= 0x80) ? smr_decode((samering_text){data, size}, at, &code) : 0;
        if (decoded) {
            unit = code;
            length = decoded;
        }
        if (unit > 0xffff) {
            hash = hash * 31 + 0xd800 + ((unit - 0x10000) >> 10);
            unit = 0xdc00 + unit % 1024;
        }
        hash = hash * 31 + unit;
    }
    return hash;
}

/* HAProxy's wt6: two words that trade places, each turned by an amount that both decide. */
uint64_t smr_wt6(const char *data, size_t size, SMR_NO_SEED)
{
    uint32_t left = 0xa53c965a;
    uint32_t right = 0x5ca6953a;
    uint32_t turns = 18 << 11 | 6;
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)data[i];
        uint32_t turned[2] = {~(right + byte), ~(left ^ byte)};
        for (unsigned side = 0; side < 2; side++) {
            unsigned bits = (turns >> (11 * side)) % 32;
            turned[side] = bits ? smr_rotate(turned[side], bits) : turned[side];
        }
        left = turned[0];
        right = turned[1];
        turns = left >> 16 ^ right;
    }
    return left ^ right;
}

/* Bob Jenkins's six-step integer hash, times a prime. */
uint32_t smr_avalanche(uint32_t word)
{
    word = word * 4097 + 0x7ed55d16;
    word ^= 0xc761c23c ^ word >> 19;
    word = word * 33 + 0x165667b1;
    word = (word + 0xd3a2646c) ^ word << 9;
    word = word * 9 + 0xfd7046c5;
    word ^= 0xb55a4f09 ^ word >> 16;
    return word * 3221225473U;
}
