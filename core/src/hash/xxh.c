/* XXH32 and XXH64, from xxHash's specification. */
#include "hash/xxh.h"

static const unsigned lane_rotations[4] = {1, 7, 12, 18};

uint64_t smr_xxh32(const char *data, size_t size, uint64_t seed)
{
    uint32_t start = (uint32_t)seed;
    uint32_t hash = start + prime32[5];
    size_t at = 0;
    if (size >= 16) {
        uint32_t lanes[4] = {start + prime32[1] + prime32[2], start + prime32[2], start,
                             start - prime32[1]};
        for (; at + 16 <= size; at += 16) {
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; i++) {
                lanes[i] += smr_le32(data + at + 4 * i) * prime32[2];
                lanes[i] = smr_rotate(lanes[i], 13) * prime32[1];
                /* Or the compiler puts the four in a vector, where multiplying is slower. */
                __asm__("" : "+r"(lanes[i]));
            }
        }
        hash = 0;
        for (size_t i = 0; i < 4; i++) {
            hash += smr_rotate(lanes[i], lane_rotations[i]);
        }
    }
    hash += (uint32_t)size;
    for (; at + 4 <= size; at += 4) {
        hash = smr_rotate(hash + smr_le32(data + at) * prime32[3], 17) * prime32[4];
    }
    for (; at < size; at++) {
        hash = smr_rotate(hash + (unsigned char)data[at] * prime32[5], 11) * prime32[1];
    }
    hash = (hash ^ hash >> 15) * prime32[2];
    hash = (hash ^ hash >> 13) * prime32[3];
    return hash ^ hash >> 16;
}

SMR_INLINE uint64_t round64(uint64_t lane, uint64_t word)
{
    return smr_rotate64(lane + word * prime64[2], 31) * prime64[1];
}

uint64_t smr_xxh64(const char *data, size_t size, uint64_t seed)
{
    uint64_t hash = seed + prime64[5];
    size_t at = 0;
    if (size >= 32) {
        uint64_t lanes[4] = {seed + prime64[1] + prime64[2], seed + prime64[2], seed,
                             seed - prime64[1]};
        for (; at + 32 <= size; at += 32) {
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; i++) {
                lanes[i] = round64(lanes[i], smr_le64(data + at + 8 * i));
            }
        }
        hash = 0;
        for (size_t i = 0; i < 4; i++) {
            hash += smr_rotate64(lanes[i], lane_rotations[i]);
        }
        for (size_t i = 0; i < 4; i++) {
            hash = (hash ^ round64(0, lanes[i])) * prime64[1] + prime64[4];
        }
    }
    hash += size;
    for (; at + 8 <= size; at += 8) {
        hash = smr_rotate64(hash ^ round64(0, smr_le64(data + at)), 27) * prime64[1] + prime64[4];
    }
    if (at + 4 <= size) {
        hash = smr_rotate64(hash ^ smr_le32(data + at) * prime64[1], 23) * prime64[2] + prime64[3];
        at += 4;
    }
    for (; at < size; at++) {
        hash = smr_rotate64(hash ^ (unsigned char)data[at] * prime64[5], 11) * prime64[1];
    }
    return xxh64_avalanche(hash);
}
