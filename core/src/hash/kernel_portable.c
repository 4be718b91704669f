/* The reference kernel: the compiler maps its vectors onto whatever the CPU has. */
#include "hash/kernel.h"

#define KERNEL smr_lanes_portable
#define TARGET
#define LANES 4
#define LOADS_TAILS false

typedef uint32_t vector __attribute__((vector_size(4 * LANES)));

SMR_INLINE void load_words(const samering_text *texts, size_t first, vector words[8])
{
    uint32_t columns[8][LANES] = {{0}};
    for (size_t lane = 0; lane < LANES; lane++) {
        const char *start;
        size_t held = smr_words_held(texts[lane], first, &start);
        for (size_t i = 0; i < held; i++) {
            columns[i][lane] = smr_le32(start + 4 * i);
        }
    }
    memcpy(words, columns, sizeof columns);
}

#include "hash/lanes.h"
