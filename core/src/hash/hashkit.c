/* The small key hashes of libmemcached and twemproxy, with their quirks. */
#include "base/bytes.h"
#include "hash/hash.h"

/* The originals read through `char`, which is signed on x86. */
static uint32_t sign_extended(char byte)
{
    return ((uint32_t)(unsigned char)byte ^ 0x80) - 0x80;
}

static uint64_t one_at_a_time(const char *data, size_t size)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < size; i++) {
        hash = (hash + sign_extended(data[i])) * 1025;
        hash ^= hash >> 6;
    }
    hash *= 9;
    hash ^= hash >> 11;
    return (uint32_t)(hash * 32769);
}

/* The "64-bit" forms keep only the low half, which needs only the constants' low halves. */
SMR_INLINE uint32_t fnv(const char *data, size_t size, unsigned bits, bool xor_first)
{
    uint32_t hash = bits == 64 ? 0x84222325 : 0x811c9dc5;
    uint32_t prime = bits == 64 ? 0x1b3 : 0x01000193;
    for (size_t i = 0; i < size; i++) {
        uint32_t byte = sign_extended(data[i]);
        hash = xor_first ? (hash ^ byte) * prime : (hash * prime) ^ byte;
    }
    return hash;
}

static uint64_t fnv1_32(const char *data, size_t size)
{
    return fnv(data, size, 32, false);
}

static uint64_t fnv1a_32(const char *data, size_t size)
{
    return fnv(data, size, 32, true);
}

static uint64_t fnv1_64(const char *data, size_t size)
{
    return fnv(data, size, 64, false);
}

static uint64_t fnv1a_64(const char *data, size_t size)
{
    return fnv(data, size, 64, true);
}

/* CRC-16/XMODEM, but twemproxy never cuts its register back to 16 bits. */
static uint64_t crc16(const char *data, size_t size)
{
    uint32_t crc = 0;
    for (size_t i = 0; i < size; i++) {
        uint32_t top = (crc >> 8 ^ (unsigned char)data[i]) & 0xff;
        top ^= top >> 4;
        crc = crc << 8 ^ ((top << 12 ^ top << 5 ^ top) & 0xffff);
    }
    return crc;
}

/* Hsieh's SuperFastHash from 0. Of the last bytes, only a third is sign-extended. */
static uint64_t hsieh(const char *data, size_t size)
{
    static const unsigned char tail_shifts[4][2] = {{0, 0}, {10, 1}, {11, 17}, {16, 11}};
    static const unsigned char final_shifts[3][2] = {{3, 5}, {4, 17}, {25, 6}};
    uint32_t hash = 0;
    for (size_t at = 0; at + 4 <= size; at += 4) {
        uint32_t word = smr_le32(data + at);
        hash += word & 0xffff;
        hash ^= hash << 16 ^ word >> 16 << 11;
        hash += hash >> 11;
    }
    size_t left = size % 4;
    if (left) {
        hash += smr_tail(data, size) & 0xffff;
        hash ^= hash << tail_shifts[left][0];
        hash ^= left == 3 ? sign_extended(data[size - 1]) << 18 : 0;
        hash += hash >> tail_shifts[left][1];
    }
    for (size_t i = 0; i < SMR_COUNT(final_shifts); i++) {
        hash ^= hash << final_shifts[i][0];
        hash += hash >> final_shifts[i][1];
    }
    return hash;
}

static uint64_t murmur2(const char *data, size_t size)
{
    const uint32_t prime = 0x5bd1e995;
    uint32_t hash = (0xdeadbeef * (uint32_t)size) ^ (uint32_t)size;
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

/* Jenkins's lookup3, seeded with 13. */
static uint64_t lookup3(const char *data, size_t size)
{
    static const unsigned char mixing[] = {4, 6, 8, 16, 19, 4};
    static const unsigned char finishing[] = {14, 11, 25, 16, 4, 14, 24};
    uint32_t start = 0xdeadbeef + (uint32_t)size + 13;
    uint32_t state[3] = {start, start, start};
    for (size_t at = 0; at < size; at += 12) {
        for (size_t i = 0; at > 0 && i < SMR_COUNT(mixing); i++) {
            uint32_t *before = &state[(i + 2) % 3];
            state[i % 3] = (state[i % 3] - *before) ^ smr_rotate(*before, mixing[i]);
            *before += state[(i + 1) % 3];
        }
        for (size_t i = 0, from = at; i < 3 && from < size; i++, from += 4) {
            state[i] += from + 4 <= size ? smr_le32(data + from) : smr_tail(data, size);
        }
    }
    for (size_t i = 0; size > 0 && i < SMR_COUNT(finishing); i++) {
        uint32_t before = state[(i + 1) % 3];
        state[(i + 2) % 3] = (state[(i + 2) % 3] ^ before) - smr_rotate(before, finishing[i]);
    }
    return state[2];
}

const smr_hash smr_one_at_a_time = {"one_at_a_time", SMR_ALL_32_BITS, .one = one_at_a_time};
const smr_hash smr_fnv1_32 = {"fnv1_32", SMR_ALL_32_BITS, .one = fnv1_32};
const smr_hash smr_fnv1a_32 = {"fnv1a_32", SMR_ALL_32_BITS, .one = fnv1a_32};
const smr_hash smr_fnv1_64 = {"fnv1_64", SMR_ALL_32_BITS, .one = fnv1_64};
const smr_hash smr_fnv1a_64 = {"fnv1a_64", SMR_ALL_32_BITS, .one = fnv1a_64};
const smr_hash smr_crc16 = {"crc16", SMR_ALL_32_BITS, .one = crc16};
const smr_hash smr_hsieh = {"hsieh", SMR_ALL_32_BITS, .one = hsieh};
const smr_hash smr_murmur2 = {"murmur", SMR_ALL_32_BITS, .one = murmur2};
const smr_hash smr_lookup3 = {"jenkins", SMR_ALL_32_BITS, .one = lookup3};
