/* Keys that lie side by side in memory, in the layouts of Arrow and NumPy. */
#ifndef COLUMN_H
#define COLUMN_H

#include "common.h"

/* So many keys at a time stay in the first-level cache between passes. */
enum { RUN = 256 };

typedef enum Nulls { REFUSE_NULLS, ALLOW_NULLS } Nulls;

/* What an item is. */
typedef enum Layout {
    NO_CELLS,
    ALL_NULL,
    TEXTS,    /* a samering_text, whose data is NULL for a null */
    INTEGERS, /* in this machine's byte order */
    PACKED,   /* an offset in `data`; the next item is where the key ends */
    VIEWS,    /* Arrow's 16 bytes: a short key, or where in `buffers` a long one is */
    PADDED,   /* bytes, then zeros to fill the width */
    UCS4      /* code points, then zeros to fill the width */
} Layout;

typedef struct Cells {
    Layout layout;
    size_t count;
    const char *items;
    size_t width;
    ptrdiff_t stride;
    bool is_signed;
    bool is_text; /* a key comes back as str, not bytes */
    bool nullable;
    const uint8_t *validity; /* NULL, or a bit for each item from `first_bit` on: 0 is a null */
    size_t first_bit;
    const char *data;
    const void *const *buffers;
    const int64_t *buffer_sizes;
    size_t buffer_count;
} Cells;

typedef struct Chunk {
    size_t start; /* the place of its first key in the batch */
    Cells cells;
    Cells dictionary; /* if it has a layout, `cells` are integers that pick from it */
} Chunk;

/* Writes each key's owner or SAMERING_NONE. It raises nothing and needs no GIL. */
samering_status locate_chunk(const samering *core, const Chunk *chunk, Nulls nulls, int32_t *owners,
                             samering_error *error);

/* A str, bytes or int, for a key of an Arrow chunk that was located and is not null. */
PyObject *chunk_key(const Chunk *chunk, size_t at);

#endif
