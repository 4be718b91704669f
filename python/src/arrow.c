#include "arrow.h"

#include "arrow_abi.h"
#include "errors.h"

/* Releasing may run a producer's Python code, which must not find an exception pending. */
typedef struct Pending {
    PyObject *type, *value, *traceback;
} Pending;

static Pending set_aside(void)
{
    Pending pending;
    PyErr_Fetch(&pending.type, &pending.value, &pending.traceback);
    return pending;
}

static void bring_back(Pending pending)
{
    PyErr_Restore(pending.type, pending.value, pending.traceback);
}

static bool refuse_column(const char *cause)
{
    samering_error error = {.status = SAMERING_INVALID};
    PyOS_snprintf(error.message, sizeof error.message, "cannot read the Arrow column: %s", cause);
    return raise_error(&error);
}

/* ---- Types ---- */

static const struct {
    const char *format;
    Layout layout;
    uint8_t width;
    bool is_signed;
    bool is_text;
} TYPES[] = {
    {"u", PACKED, 4, true, true},     {"z", PACKED, 4, true, false},
    {"U", PACKED, 8, true, true},     {"Z", PACKED, 8, true, false},
    {"vu", VIEWS, 16, false, true},   {"vz", VIEWS, 16, false, false},
    {"c", INTEGERS, 1, true, false},  {"C", INTEGERS, 1, false, false},
    {"s", INTEGERS, 2, true, false},  {"S", INTEGERS, 2, false, false},
    {"i", INTEGERS, 4, true, false},  {"I", INTEGERS, 4, false, false},
    {"l", INTEGERS, 8, true, false},  {"L", INTEGERS, 8, false, false},
    {"n", ALL_NULL, 0, false, false},
};

static int32_t take_count(const char **metadata)
{
    int32_t count = 0;
    memcpy(&count, *metadata, sizeof count);
    *metadata += sizeof count;
    return count;
}

/* An extension type means something other than what it stores: pandas' periods are integers.
 * Metadata is a count of pairs, and then each name and value after its length. */
static bool is_extension(const ArrowSchema *schema)
{
    static const char mark[] = "ARROW:extension:name";
    const char *next = schema->metadata;
    for (int32_t pairs = next ? take_count(&next) : 0; pairs > 0; pairs--) {
        int32_t size = take_count(&next);
        if (size == sizeof mark - 1 && memcmp(next, mark, sizeof mark - 1) == 0) {
            return true;
        }
        next += size;
        size = take_count(&next);
        next += size;
    }
    return false;
}

static bool read_cell_type(const ArrowSchema *schema, Cells *cells)
{
    for (size_t i = 0; schema->format && i < Py_ARRAY_LENGTH(TYPES); i++) {
        if (strcmp(schema->format, TYPES[i].format) == 0) {
            *cells = (Cells){.layout = TYPES[i].layout,
                             .width = TYPES[i].width,
                             .stride = TYPES[i].width,
                             .is_signed = TYPES[i].is_signed,
                             .is_text = TYPES[i].is_text};
            return !is_extension(schema);
        }
    }
    return false;
}

/* Fills in what all of a column's chunks have in common. */
static bool read_type(const ArrowSchema *schema, bool demand, Chunk *type)
{
    const ArrowSchema *values = schema->dictionary ? schema->dictionary : schema;
    *type = (Chunk){0};
    bool known = read_cell_type(schema, &type->cells) &&
                 (values == schema || (type->cells.layout == INTEGERS && !values->dictionary &&
                                       read_cell_type(values, &type->dictionary)));
    if (!known && demand) {
        PyErr_Format(PyExc_TypeError,
                     "keys must be one column of strings, bytes or integers, got Arrow's %s \"%s\"",
                     is_extension(values) ? "extension of format" : "format",
                     values->format ? values->format : "");
    }
    return known;
}

/* ---- Arrays ---- */

/* Buffers come in the order: validity, items, and then what the items point into. Views end with
 * one more, of the sizes of those. False, without raising, if they do not fit the type. */
static bool read_cells(const ArrowArray *array, Cells *cells)
{
    const int64_t most = PY_SSIZE_T_MAX / 32;
    if (array->length < 0 || array->length > most || array->offset < 0 || array->offset > most) {
        return false;
    }
    cells->count = (size_t)array->length;
    cells->nullable = cells->layout == ALL_NULL;
    if (cells->count == 0 || cells->layout == ALL_NULL) {
        return true;
    }
    int64_t needed = cells->layout == INTEGERS ? 2 : 3;
    if (array->n_buffers < needed || !array->buffers || !array->buffers[1]) {
        return false;
    }
    cells->validity = array->null_count ? array->buffers[0] : NULL;
    cells->nullable = cells->validity != NULL;
    cells->first_bit = (size_t)array->offset;
    cells->items = (const char *)array->buffers[1] + array->offset * cells->stride;
    if (cells->layout == PACKED) {
        cells->data = array->buffers[2];
    } else if (cells->layout == VIEWS) {
        cells->buffers = array->buffers + 2;
        cells->buffer_sizes = array->buffers[array->n_buffers - 1];
        cells->buffer_count = cells->buffer_sizes ? (size_t)(array->n_buffers - needed) : 0;
    }
    return cells->nullable || array->null_count <= 0;
}

static bool read_chunks(const Chunk *type, ArrowColumn *column)
{
    column->chunks = allocate(column->count, sizeof(Chunk));
    size_t start = 0;
    for (size_t i = 0; column->chunks && i < column->count; i++) {
        const ArrowArray *array = &column->arrays[i];
        Chunk *chunk = &column->chunks[i];
        *chunk = *type;
        chunk->start = start;
        if (!read_cells(array, &chunk->cells) ||
            (type->dictionary.layout != NO_CELLS &&
             (!array->dictionary || !read_cells(array->dictionary, &chunk->dictionary)))) {
            return refuse_column("its length or its buffers do not fit its type");
        }
        start += chunk->cells.count;
        if (start > PY_SSIZE_T_MAX / 32) {
            return PyErr_NoMemory();
        }
    }
    return column->chunks != NULL;
}

/* Moves `array` into the column. It raises nothing and needs no GIL. */
static bool keep_array(ArrowColumn *column, ArrowArray *array)
{
    size_t count = column->count;
    bool is_full = (count & (count - 1)) == 0; /* the room doubles at each power of two */
    if (is_full) {
        ArrowArray *arrays = PyMem_RawRealloc(column->arrays, (2 * count + 1) * sizeof *arrays);
        if (!arrays) {
            return false;
        }
        column->arrays = arrays;
    }
    column->arrays[column->count++] = *array;
    array->release = NULL;
    return true;
}

static void *open_capsule(PyObject *capsule, const char *name)
{
    if (!PyCapsule_IsValid(capsule, name)) {
        return PyErr_Format(PyExc_TypeError,
                            "cannot read the Arrow column: expected a capsule named %s, got %R",
                            name, capsule);
    }
    return PyCapsule_GetPointer(capsule, name);
}

static bool import_array(PyObject *pair, bool demand, ArrowColumn *column)
{
    const ArrowSchema *schema = open_capsule(PyTuple_GET_ITEM(pair, 0), SCHEMA_CAPSULE);
    ArrowArray *array = schema ? open_capsule(PyTuple_GET_ITEM(pair, 1), ARRAY_CAPSULE) : NULL;
    if (!array) {
        return false;
    }
    if (!schema->release || !array->release) {
        return refuse_column("its capsule has been used already");
    }
    Chunk type;
    return read_type(schema, demand, &type) && (keep_array(column, array) || PyErr_NoMemory()) &&
           read_chunks(&type, column);
}

/* ---- Streams ---- */

static bool refuse_stream(ArrowArrayStream *stream)
{
    const char *cause = stream->get_last_error(stream);
    return refuse_column(cause ? cause : "its stream failed");
}

/* Without the GIL, since a stream may be reading a file or waiting for a thread. */
static bool drain(ArrowArrayStream *stream, ArrowColumn *column)
{
    PyThreadState *dropped = PyEval_SaveThread();
    ArrowArray array = {0};
    int failure = 0;
    do {
        failure = stream->get_next(stream, &array);
    } while (!failure && array.release && keep_array(column, &array));
    PyEval_RestoreThread(dropped);
    if (failure) {
        return refuse_stream(stream);
    }
    if (array.release) {
        array.release(&array);
        return PyErr_NoMemory();
    }
    return true;
}

static bool read_stream(ArrowArrayStream *stream, bool demand, ArrowColumn *column)
{
    ArrowSchema schema = {0};
    if (stream->get_schema(stream, &schema) != 0 || !schema.release) {
        return refuse_stream(stream);
    }
    Chunk type;
    bool known = read_type(&schema, demand, &type);
    Pending pending = set_aside();
    schema.release(&schema);
    bring_back(pending);
    return known && drain(stream, column) && read_chunks(&type, column);
}

static bool import_stream(PyObject *capsule, bool demand, ArrowColumn *column)
{
    ArrowArrayStream *given = open_capsule(capsule, STREAM_CAPSULE);
    if (!given || !given->release) {
        return given && refuse_column("its capsule has been used already");
    }
    ArrowArrayStream stream = *given;
    given->release = NULL;
    bool ok = read_stream(&stream, demand, column);
    Pending pending = set_aside();
    stream.release(&stream);
    bring_back(pending);
    return ok;
}

bool import_arrow(PyObject *capsules, bool demand, ArrowColumn *column)
{
    bool is_pair = PyTuple_Check(capsules) && PyTuple_GET_SIZE(capsules) == 2;
    return (is_pair ? import_array : import_stream)(capsules, demand, column);
}

void free_arrow(ArrowColumn *column)
{
    if (column->arrays) {
        Pending pending = set_aside();
        for (size_t i = 0; i < column->count; i++) {
            column->arrays[i].release(&column->arrays[i]);
        }
        bring_back(pending);
        PyMem_RawFree(column->arrays);
    }
    PyMem_Free(column->chunks);
}

void drop_foreign(PyObject *object)
{
    Pending pending = set_aside();
    Py_XDECREF(object);
    bring_back(pending);
}
