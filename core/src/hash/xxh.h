/* What XXH32, XXH64 and XXH3 share. */
#ifndef SMR_XXH_H
#define SMR_XXH_H

#include "hash/method.h"

/* The specification numbers these from 1. */
static const uint32_t prime32[6] = {0, 0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1};
static const uint64_t prime64[6] = {0,
                                    0x9e3779b185ebca87,
                                    0xc2b2ae3d27d4eb4f,
                                    0x165667b19e3779f9,
                                    0x85ebca77c2b2ae63,
                                    0x27d4eb2f165667c5};

SMR_INLINE uint64_t xxh64_avalanche(uint64_t hash)
{
    hash = (hash ^ hash >> 33) * prime64[2];
    hash = (hash ^ hash >> 29) * prime64[3];
    return hash ^ hash >> 32;
}

#endif
