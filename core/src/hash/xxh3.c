#include "hash/xxh3.h"

#include "base/bytes.h"
#include "hash/hash.h"

uint64_t smr_xxh3_seeded(samering_text text, uint64_t seed)
{
    return XXH3_64bits_withSeed(text.data, text.size, seed);
}

__attribute__((noinline)) static uint64_t long_rust_string(samering_text text, uint64_t seed)
{
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_64bits_reset_withSeed(&state, seed);
    XXH3_64bits_update(&state, text.data, text.size);
    XXH3_64bits_update(&state, "\xff", 1);
    return XXH3_64bits_digest(&state);
}

__attribute__((flatten)) uint64_t smr_xxh3_rust_seeded(samering_text text, uint64_t seed)
{
    unsigned char marked[256];
    if (SMR_RARELY(text.size >= sizeof marked)) {
        return long_rust_string(text, seed);
    }
    if (text.size) {
        memcpy(marked, text.data, text.size);
    }
    marked[text.size] = 0xff;
    return XXH3_64bits_withSeed(marked, text.size + 1, seed);
}

__attribute__((flatten)) static uint64_t plain(const char *data, size_t size)
{
    return XXH3_64bits(data, size);
}

static uint64_t rust(const char *data, size_t size)
{
    return smr_xxh3_rust_seeded((samering_text){data, size}, 0);
}

const smr_hash smr_xxh3 = {"xxh3", SMR_ALL_64_BITS, .one = plain};
const smr_hash smr_xxh3_rust = {"xxh3-ff", SMR_ALL_64_BITS, .one = rust};
