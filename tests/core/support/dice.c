#include "fleet.h"

/* SplitMix64. */
uint64_t roll_bits(dice *chance)
{
    uint64_t bits = chance->seed += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

uint32_t roll(dice *chance, size_t sides)
{
    check(sides > 0);
    if (chance->left && sides <= 256) {
        chance->left--;
        return (uint32_t)(*chance->bytes++ % sides);
    }
    return (uint32_t)(roll_bits(chance) % sides);
}

bool one_in(dice *chance, size_t sides)
{
    return roll(chance, sides) == 0;
}

samering_text random_bytes(dice *chance, size_t size)
{
    unsigned char *bytes = scratch(size, 1);
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (unsigned char)roll(chance, 256);
    }
    return (samering_text){(const char *)bytes, size};
}
