#include "column.h"

#include "errors.h"

/* In place of an owner, until settle_nulls. */
enum { NULL_KEY = SAMERING_FAILED - 1 };

enum { INTEGER_ROOM = 32, VIEW_INLINE = 12 };

static const samering_text NULL_TEXT = {NULL, 0};

/* ---- One cell ---- */

static const char *item_at(const Cells *cells, size_t at)
{
    return cells->items + (ptrdiff_t)at * cells->stride;
}

static bool is_null(const Cells *cells, size_t at)
{
    size_t bit = cells->first_bit + at;
    return cells->validity && !(cells->validity[bit / 8] >> bit % 8 & 1);
}

/* Widened to 64 bits. Items need not be aligned. */
static inline uint64_t integer_at(const Cells *cells, size_t at)
{
    const char *item = item_at(cells, at);
    uint16_t two = 0;
    uint32_t four = 0;
    uint64_t eight = 0;
    switch (cells->width) {
    case 8:
        memcpy(&eight, item, 8);
        return eight;
    case 4:
        memcpy(&four, item, 4);
        return cells->is_signed ? (uint64_t)(int32_t)four : four;
    case 2:
        memcpy(&two, item, 2);
        return cells->is_signed ? (uint64_t)(int16_t)two : two;
    default:
        return cells->is_signed ? (uint64_t)(int8_t)*item : (uint8_t)*item;
    }
}

/* Four digits at a time: one at a time takes longer than hashing them. */
static inline samering_text integer_text(const Cells *cells, size_t at, char *room)
{
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    uint64_t rest = integer_at(cells, at);
    bool negative = cells->is_signed && rest >> 63;
    rest = negative ? 0 - rest : rest;
    char *end = room + INTEGER_ROOM;
    char *start = end;
    size_t four = 0;
    do {
        four = (size_t)(rest % 10000);
        rest /= 10000;
        start -= 4;
        memcpy(start, pairs + 2 * (four / 100), 2);
        memcpy(start + 2, pairs + 2 * (four % 100), 2);
    } while (rest);
    start += (four < 1000) + (four < 100) + (four < 10);
    start[-1] = '-';
    start -= negative;
    return (samering_text){start, (size_t)(end - start)};
}

static inline bool packed_text(const Cells *cells, size_t at, samering_text *text)
{
    int64_t start = (int64_t)integer_at(cells, at);
    int64_t end = (int64_t)integer_at(cells, at + 1);
    if (start < 0 || end < start || (end > 0 && !cells->data)) {
        return false;
    }
    *text = (samering_text){cells->data ? cells->data + start : "", (size_t)(end - start)};
    return true;
}

static inline bool view_text(const Cells *cells, size_t at, samering_text *text)
{
    const char *item = item_at(cells, at);
    struct {
        uint32_t size, prefix, buffer, offset;
    } view;
    memcpy(&view, item, sizeof view);
    if (view.size <= VIEW_INLINE) {
        *text = (samering_text){item + sizeof view.size, view.size};
        return true;
    }
    if (view.buffer >= cells->buffer_count ||
        (int64_t)view.offset + view.size > cells->buffer_sizes[view.buffer]) {
        return false;
    }
    *text = (samering_text){(const char *)cells->buffers[view.buffer] + view.offset, view.size};
    return true;
}

static samering_text padded_text(const Cells *cells, size_t at)
{
    samering_text text = {item_at(cells, at), cells->width};
    while (text.size >= 4 && memcmp(text.data + text.size - 4, "\0\0\0", 4) == 0) {
        text.size -= 4;
    }
    while (cells->layout == PADDED && text.size > 0 && text.data[text.size - 1] == 0) {
        text.size--;
    }
    return text;
}

static bool ucs4_text(const Cells *cells, size_t at, char *room, samering_text *text)
{
    samering_text points = padded_text(cells, at);
    char *end = room;
    for (size_t i = 0; i < points.size; i += 4) {
        uint32_t point = 0;
        memcpy(&point, points.data + i, 4);
        if (point < 0x80) {
            *end++ = (char)point;
            continue;
        }
        if (point > 0x10ffff || Py_UNICODE_IS_SURROGATE(point)) {
            return false;
        }
        int more = 1 + (point >= 0x800) + (point >= 0x10000);
        *end++ = (char)(0xff80U >> more | point >> 6 * more);
        while (more-- > 0) {
            *end++ = (char)(0x80 | (point >> 6 * more & 0x3f));
        }
    }
    *text = (samering_text){room, (size_t)(end - room)};
    return true;
}

/* How many bytes a key needs to be written out in. */
static size_t room_for(const Cells *cells)
{
    return cells->layout == INTEGERS ? INTEGER_ROOM : cells->layout == UCS4 ? cells->width : 0;
}

/* False for a cell that is broken. */
static bool cell_text(const Cells *cells, size_t at, char *room, samering_text *text)
{
    *text = NULL_TEXT;
    switch (is_null(cells, at) ? ALL_NULL : cells->layout) {
    case TEXTS:
        *text = ((const samering_text *)cells->items)[at];
        return true;
    case INTEGERS:
        *text = integer_text(cells, at, room);
        return true;
    case PACKED:
        return packed_text(cells, at, text);
    case VIEWS:
        return view_text(cells, at, text);
    case PADDED:
        *text = padded_text(cells, at);
        return true;
    case UCS4:
        return ucs4_text(cells, at, room, text);
    default:
        return true;
    }
}

/* ---- A run of keys ---- */

static const Cells *values_of(const Chunk *chunk)
{
    return chunk->dictionary.layout == NO_CELLS ? &chunk->cells : &chunk->dictionary;
}

static bool key_text(const Chunk *chunk, size_t at, char *room, samering_text *text)
{
    if (chunk->dictionary.layout == NO_CELLS || is_null(&chunk->cells, at)) {
        return cell_text(&chunk->cells, at, room, text);
    }
    uint64_t entry = integer_at(&chunk->cells, at);
    return entry < chunk->dictionary.count &&
           cell_text(&chunk->dictionary, (size_t)entry, room, text);
}

static samering_status blame_cell(const Chunk *chunk, size_t at, samering_error *error)
{
    if (chunk->cells.layout == UCS4) {
        return blame_key(chunk->start + at, SMR_NO_UTF8, "key", error);
    }
    *error = (samering_error){.status = SAMERING_INVALID, .node = SAMERING_NONE};
    PyOS_snprintf(error->message, sizeof error->message,
                  "keys[%zu]: the Arrow column is broken: this key lies outside its buffers",
                  chunk->start + at);
    return error->status;
}

/* Gives how many it read, which is `count` unless it met a broken cell. */
static size_t read_run(const Chunk *chunk, size_t first, size_t count, char *room,
                       samering_text *texts)
{
    /* A copy, which the compiler knows that writing a key's bytes cannot change. */
    const Cells cells = chunk->cells;
    size_t done = 0;
    /* The usual columns have loops of their own, with nothing to decide for each key. */
    switch (cells.nullable || chunk->dictionary.layout != NO_CELLS ? NO_CELLS : cells.layout) {
    case INTEGERS:
        for (; done < count; done++) {
            texts[done] = integer_text(&cells, first + done, room + done * INTEGER_ROOM);
        }
        return done;
    case VIEWS:
        while (done < count && view_text(&cells, first + done, &texts[done])) {
            /* So that the next run arrives from memory while this one is hashed. */
            if (first + done + RUN < cells.count) {
                __builtin_prefetch(item_at(&cells, first + done + RUN));
            }
            done++;
        }
        return done;
    default:
        for (size_t each = room_for(values_of(chunk));
             done < count && key_text(chunk, first + done, room + done * each, &texts[done]);) {
            done++;
        }
        return done;
    }
}

/* A null is not hashed: a hash function should see only keys. */
static samering_status locate_around_nulls(const samering *core, samering_text *texts, size_t count,
                                           int32_t *owners, samering_error *error)
{
    size_t keys = 0;
    for (size_t i = 0; i < count; i++) {
        owners[i] = texts[i].data ? (int32_t)keys : NULL_KEY;
        texts[keys] = texts[i];
        keys += owners[i] != NULL_KEY;
    }
    int32_t found[RUN];
    samering_status status = samering_get_many(core, texts, keys, found, error);
    for (size_t i = 0; status == SAMERING_OK && i < count; i++) {
        owners[i] = owners[i] == NULL_KEY ? NULL_KEY : found[owners[i]];
    }
    return status;
}

/* ---- A chunk ---- */

static bool may_hold_nulls(const Chunk *chunk)
{
    return chunk->cells.nullable || chunk->dictionary.nullable;
}

static samering_status lack_memory(samering_error *error)
{
    *error = (samering_error){.status = SAMERING_NO_MEMORY, .message = "out of memory"};
    return SAMERING_NO_MEMORY;
}

static samering_status locate_runs(const samering *core, const Chunk *chunk, int32_t *owners,
                                   samering_error *error)
{
    size_t count = chunk->cells.count;
    char *room = PyMem_RawCalloc(count < RUN ? count : RUN, room_for(values_of(chunk)));
    samering_status status = room ? SAMERING_OK : lack_memory(error);
    for (size_t first = 0; status == SAMERING_OK && first < count; first += RUN) {
        samering_text texts[RUN];
        size_t size = count - first < RUN ? count - first : RUN;
        size_t read = read_run(chunk, first, size, room, texts);
        if (read < size) {
            status = blame_cell(chunk, first + read, error);
        } else if (may_hold_nulls(chunk)) {
            status = locate_around_nulls(core, texts, size, owners + first, error);
        } else {
            status = samering_get_many(core, texts, size, owners + first, error);
        }
    }
    PyMem_RawFree(room);
    return status;
}

/* Hashes each entry of the dictionary once, rather than each key. */
static samering_status locate_by_entry(const samering *core, const Chunk *chunk, int32_t *owners,
                                       samering_error *error)
{
    const Chunk entries = {.start = chunk->start, .cells = chunk->dictionary};
    int32_t *known = PyMem_RawCalloc(entries.cells.count, sizeof(int32_t));
    samering_status status = known ? locate_runs(core, &entries, known, error) : lack_memory(error);
    const Cells cells = chunk->cells;
    for (size_t i = 0; status == SAMERING_OK && i < cells.count; i++) {
        uint64_t entry = integer_at(&cells, i);
        if (is_null(&cells, i)) {
            owners[i] = NULL_KEY;
        } else if (entry < entries.cells.count) {
            owners[i] = known[entry];
        } else {
            status = blame_cell(chunk, i, error);
        }
    }
    PyMem_RawFree(known);
    return status;
}

static samering_status settle_nulls(const Chunk *chunk, Nulls nulls, int32_t *owners,
                                    samering_error *error)
{
    for (size_t i = 0; i < chunk->cells.count; i++) {
        if (nulls == REFUSE_NULLS && owners[i] == NULL_KEY) {
            return blame_key(chunk->start + i, SMR_BAD_KEY, "null", error);
        }
        owners[i] = owners[i] == NULL_KEY ? SAMERING_NONE : owners[i];
    }
    return SAMERING_OK;
}

samering_status locate_chunk(const samering *core, const Chunk *chunk, Nulls nulls, int32_t *owners,
                             samering_error *error)
{
    const Cells *cells = &chunk->cells;
    if (cells->layout == TEXTS && !cells->nullable) {
        return samering_get_many(core, (const samering_text *)cells->items, cells->count, owners,
                                 error);
    }
    /* If the core refuses the offsets, the general way finds which key has the bad one. */
    if (cells->layout == PACKED && cells->data && !cells->nullable && !smr_calls_host(core) &&
        samering_get_packed(core, cells->data, cells->items, cells->width, cells->count, owners,
                            NULL) == SAMERING_OK) {
        return SAMERING_OK;
    }
    /* A slice keeps its column's whole dictionary, which may be far the larger. */
    bool repeats =
        chunk->dictionary.layout != NO_CELLS && chunk->dictionary.count <= cells->count / 4;
    samering_status status = (repeats ? locate_by_entry : locate_runs)(core, chunk, owners, error);
    return status == SAMERING_OK && may_hold_nulls(chunk)
               ? settle_nulls(chunk, nulls, owners, error)
               : status;
}

PyObject *chunk_key(const Chunk *chunk, size_t at)
{
    const Cells *values = values_of(chunk);
    char room[INTEGER_ROOM];
    samering_text text;
    samering_error error;
    if (!key_text(chunk, at, room, &text) || !text.data) {
        blame_cell(chunk, at, &error);
        return raise_error(&error);
    }
    if (values->layout == INTEGERS) {
        uint64_t bits = integer_at(
            values, values == &chunk->cells ? at : (size_t)integer_at(&chunk->cells, at));
        return values->is_signed ? PyLong_FromLongLong((int64_t)bits)
                                 : PyLong_FromUnsignedLongLong(bits);
    }
    return values->is_text ? PyUnicode_FromStringAndSize(text.data, (Py_ssize_t)text.size)
                           : PyBytes_FromStringAndSize(text.data, (Py_ssize_t)text.size);
}
