/* What a C runner gives protocol.c, which holds main(). */
#ifndef BENCH_PROTOCOL_H
#define BENCH_PROTOCOL_H

#include "samering.h"

/* Each item ends in a NUL. */
typedef struct lines {
    samering_text *items;
    size_t count;
} lines;

/* Does one pass of the work and writes each key's owner. */
typedef void (*work)(const samering_text *keys, size_t count, int32_t *owners);

typedef struct footprint {
    size_t bytes;
    size_t points;
} footprint;

/* Builds the ring and picks the work. */
work prepare(lines names, footprint *size);

const char *setting(const char *name);
bool setting_is(const char *name, const char *value);
uint32_t number_setting(const char *name);
void *allocate(size_t count, size_t size);
_Noreturn void fail(const char *message);

/* Always 0, which the compiler cannot know: `owner & opaque_zero` makes a chain. */
extern volatile int32_t opaque_zero;

#endif
