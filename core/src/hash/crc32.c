/* CRC-32 as zlib computes it, eight bytes a step. */
#include "base/bytes.h"
#include "hash/method.h"

/* A CRC is linear, so the entries for a byte's eight bits give the whole table. */
#define ENTRIES_2(sum, a) (sum), (sum) ^ (a)
#define ENTRIES_4(sum, a, b) ENTRIES_2(sum, a), ENTRIES_2((sum) ^ (b), a)
#define ENTRIES_8(sum, a, b, c) ENTRIES_4(sum, a, b), ENTRIES_4((sum) ^ (c), a, b)
#define ENTRIES_16(sum, a, b, c, d) ENTRIES_8(sum, a, b, c), ENTRIES_8((sum) ^ (d), a, b, c)
#define ENTRIES_64(sum, a, b, c, d, e, f)                             \
    ENTRIES_16(sum, a, b, c, d), ENTRIES_16((sum) ^ (e), a, b, c, d), \
        ENTRIES_16((sum) ^ (f), a, b, c, d), ENTRIES_16((sum) ^ (e) ^ (f), a, b, c, d)
#define TABLE(a, b, c, d, e, f, g, h)                                                \
    {                                                                                \
        ENTRIES_64(0U, a, b, c, d, e, f), ENTRIES_64(g, a, b, c, d, e, f),           \
            ENTRIES_64(h, a, b, c, d, e, f), ENTRIES_64((g) ^ (h), a, b, c, d, e, f) \
    }

/* tables[n][byte] is the remainder of that byte followed by n zero bytes. */
static const uint32_t tables[8][256] = {
    TABLE(0x77073096, 0xee0e612c, 0x076dc419, 0x0edb8832, 0x1db71064, 0x3b6e20c8, 0x76dc4190,
          0xedb88320),
    TABLE(0x191b3141, 0x32366282, 0x646cc504, 0xc8d98a08, 0x4ac21251, 0x958424a2, 0xf0794f05,
          0x3b83984b),
    TABLE(0x01c26a37, 0x0384d46e, 0x0709a8dc, 0x0e1351b8, 0x1c26a370, 0x384d46e0, 0x709a8dc0,
          0xe1351b80),
    TABLE(0xb8bc6765, 0xaa09c88b, 0x8f629757, 0xc5b428ef, 0x5019579f, 0xa032af3e, 0x9b14583d,
          0xed59b63b),
    TABLE(0x3d6029b0, 0x7ac05360, 0xf580a6c0, 0x30704bc1, 0x60e09782, 0xc1c12f04, 0x58f35849,
          0xb1e6b092),
    TABLE(0xcb5cd3a5, 0x4dc8a10b, 0x9b914216, 0xec53826d, 0x03d6029b, 0x07ac0536, 0x0f580a6c,
          0x1eb014d8),
    TABLE(0xa6770bb4, 0x979f1129, 0xf44f2413, 0x33ef4e67, 0x67de9cce, 0xcfbd399c, 0x440b7579,
          0x8816eaf2),
    TABLE(0xccaa009e, 0x4225077d, 0x844a0efa, 0xd3e51bb5, 0x7cbb312b, 0xf9766256, 0x299dc2ed,
          0x533b85da),
};

SMR_INLINE uint32_t remainder_of(uint64_t word)
{
    uint32_t state = 0;
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; i++) {
        state ^= tables[7 - i][word >> (8 * i) & 0xff];
    }
    return state;
}

/* Takes in the first `size` bytes of `word`, 1 to 8. Leading zeros leave no
 * remainder, so a short step is a full one shifted up, and needs no loop. */
SMR_INLINE uint32_t short_step(uint32_t state, uint64_t word, size_t size)
{
    uint32_t unused = (uint32_t)((uint64_t)state >> (8 * size - 1) >> 1);
    return remainder_of((word ^ state) << (64 - 8 * size)) ^ unused;
}

uint64_t smr_crc32(const char *data, size_t size, SMR_NO_SEED)
{
    if (size == 0) {
        return 0;
    }
    if (size < 8) {
        return ~short_step(UINT32_MAX, smr_tail64(data, size), size);
    }
    size_t head = (size - 1) % 8 + 1;
    uint32_t state = short_step(UINT32_MAX, smr_le64(data), head);
    for (size_t at = head; at < size; at += 8) {
        state = remainder_of(smr_le64(data + at) ^ state);
    }
    return ~state;
}
