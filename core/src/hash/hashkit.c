/* The small key hashes of libmemcached and twemproxy, with their quirks. */
#include "base/bytes.h"
#include "hash/method.h"

/* CRC-16/XMODEM, but twemproxy never cuts its register back to 16 bits. */
uint64_t smr_hashkit_crc16(const char *data, size_t size, SMR_NO_SEED)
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
uint64_t smr_hashkit_hsieh(const char *data, size_t size, SMR_NO_SEED)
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
        hash ^= left == 3 ? smr_signed_byte(data[size - 1]) << 18 : 0;
        hash += hash >> tail_shifts[left][1];
    }
    for (size_t i = 0; i < SMR_COUNT(final_shifts); i++) {
        hash ^= hash << final_shifts[i][0];
        hash += hash >> final_shifts[i][1];
    }
    return hash;
}

/* Jenkins's lookup3, seeded with 13. */
uint64_t smr_hashkit_jenkins(const char *data, size_t size, SMR_NO_SEED)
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
