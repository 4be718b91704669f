#include "hash/kernel.h"

#ifdef __AARCH64EL__
#include <arm_neon.h>

#define KERNEL smr_lanes_neon
#define TARGET
#define LANES 4
#define LOADS_TAILS false

typedef uint32x4_t vector;

/* NEON has no masked load, so a row that the text does not fill is built word by word. */
SMR_INLINE vector load_row(const char *start, size_t held, size_t from)
{
    if (held >= from + 4) {
        return vreinterpretq_u32_u8(vld1q_u8((const uint8_t *)start + 4 * from));
    }
    vector row = {0};
    for (size_t i = 0; i < 3; i++) {
        row[i] = from + i < held ? smr_le32(start + 4 * (from + i)) : 0;
    }
    return row;
}

SMR_INLINE void load_words(const samering_text *texts, size_t first, vector words[8])
{
    vector rows[2][LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        const char *start;
        size_t held = smr_words_held(texts[lane], first, &start);
        rows[0][lane] = load_row(start, held, 0);
        rows[1][lane] = load_row(start, held, 4);
    }
    /* Zipping twice transposes 4 by 4. */
    for (size_t half = 0; half < 2; half++) {
        uint32x4x2_t even = vzipq_u32(rows[half][0], rows[half][2]);
        uint32x4x2_t odd = vzipq_u32(rows[half][1], rows[half][3]);
        for (size_t i = 0; i < 2; i++) {
            words[4 * half + 2 * i] = vzip1q_u32(even.val[i], odd.val[i]);
            words[4 * half + 2 * i + 1] = vzip2q_u32(even.val[i], odd.val[i]);
        }
    }
}

#include "hash/lanes.h"
#endif
