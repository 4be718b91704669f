/* Places on the ring, and walks over them. */
#include "methods.h"

#include "errors.h"
#include "values.h"

static PyObject *new_token(const Snapshot *snapshot, uint64_t position, int32_t node)
{
    return Py_BuildValue("(KO)", (unsigned long long)position,
                         PyTuple_GET_ITEM(snapshot->names, node));
}

static PyObject *position_of(const Snapshot *snapshot, samering_text key, void *Py_UNUSED(context))
{
    uint64_t position = 0;
    samering_error error;
    if (!succeeded(samering_position(snapshot->core, key, &position, &error), &error)) {
        return NULL;
    }
    return PyLong_FromUnsignedLongLong(position);
}

PyObject *ring_position(Ring *self, PyObject *argument)
{
    return ask_about_key(self, argument, position_of, NULL);
}

static PyObject *token_of(const Snapshot *snapshot, samering_text key, void *Py_UNUSED(context))
{
    uint64_t position = 0;
    samering_error error;
    int32_t node = samering_token(snapshot->core, key, &position, &error);
    if (node == SAMERING_FAILED) {
        return raise_error(&error);
    }
    return node == SAMERING_NONE ? retain(Py_None) : new_token(snapshot, position, node);
}

PyObject *ring_token(Ring *self, PyObject *argument)
{
    return ask_about_key(self, argument, token_of, NULL);
}

static bool read_position(const Snapshot *snapshot, PyObject *object, uint64_t *position)
{
    smr_value value;
    samering_error error;
    return read_value(object, "position", &value) &&
           succeeded(smr_read_position(snapshot->core, value, false, position, &error), &error);
}

PyObject *ring_owner(Ring *self, PyObject *argument)
{
    Snapshot *snapshot = snapshot_of(self);
    PyObject *result = NULL;
    uint64_t position = 0;
    if (snapshot && read_position(snapshot, argument, &position)) {
        samering_error error;
        int32_t node = samering_owner(snapshot->core, position, &error);
        result = node == SAMERING_FAILED ? raise_error(&error) : name_of(snapshot, node);
    }
    Py_XDECREF(snapshot);
    return result;
}

static PyObject *buckets_of(const Snapshot *snapshot, smr_value wanted)
{
    samering_error error;
    size_t count = 0;
    if (!succeeded(smr_read_bucket_count(snapshot->core, wanted, &count, &error), &error)) {
        return NULL;
    }
    int32_t *owners = allocate(count, sizeof(int32_t));
    bool ok = owners && succeeded(samering_buckets(snapshot->core, count, owners, &error), &error);
    PyObject *result = ok ? name_list(snapshot, owners, count) : NULL;
    PyMem_Free(owners);
    return result;
}

PyObject *ring_buckets(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"count", NULL};
    PyObject *count = Py_None;
    smr_value wanted;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "|O:buckets", parameters, &count) ||
        !read_value(count, "count", &wanted)) {
        return NULL;
    }
    Snapshot *snapshot = snapshot_of(self);
    PyObject *result = snapshot ? buckets_of(snapshot, wanted) : NULL;
    Py_XDECREF(snapshot);
    return result;
}

static PyObject *span_list(samering_cursor *cursor, bool arcs)
{
    PyObject *list = PyList_New(0);
    samering_span span;
    while (list && samering_next(cursor, &span)) {
        unsigned long long first = span.first;
        unsigned long long last = span.last;
        append(&list, arcs ? Py_BuildValue("(KK)", first, last) : Py_BuildValue("K", first));
    }
    return list;
}

static PyObject *spans_of_node(Ring *self, PyObject *argument, bool arcs)
{
    samering_text name;
    Snapshot *snapshot = read_name(argument, &name) ? snapshot_of(self) : NULL;
    if (!snapshot) {
        return NULL;
    }
    samering_cursor cursor;
    samering_error error;
    samering_status status = arcs ? samering_ranges(snapshot->core, name, &cursor, &error)
                                  : samering_points(snapshot->core, name, &cursor, &error);
    PyObject *result = succeeded(status, &error) ? span_list(&cursor, arcs) : NULL;
    Py_DECREF(snapshot);
    return result;
}

PyObject *ring_points(Ring *self, PyObject *argument)
{
    return spans_of_node(self, argument, false);
}

PyObject *ring_ranges(Ring *self, PyObject *argument)
{
    return spans_of_node(self, argument, true);
}

typedef struct Tokens {
    PyObject ob_base;
    Snapshot *snapshot;
    samering_cursor cursor;
} Tokens;

static PyObject *new_tokens(Snapshot *snapshot, PyObject *start, bool reverse)
{
    uint64_t position = 0;
    samering_cursor cursor;
    samering_error error;
    if ((start != Py_None && !read_position(snapshot, start, &position)) ||
        !succeeded(samering_tokens(snapshot->core, position, reverse, &cursor, &error), &error)) {
        return NULL;
    }
    Tokens *self = PyObject_GC_New(Tokens, &TokensType);
    if (self) {
        Py_INCREF(snapshot);
        self->snapshot = snapshot;
        self->cursor = cursor;
        PyObject_GC_Track(self);
    }
    return (PyObject *)self;
}

PyObject *ring_tokens(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"position", "reverse", NULL};
    PyObject *start = Py_None;
    PyObject *flag = Py_None;
    bool reverse = false;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "|OO:tokens", parameters, &start, &flag) ||
        !read_flag(flag, "reverse", &reverse)) {
        return NULL;
    }
    Snapshot *snapshot = snapshot_of(self);
    PyObject *result = snapshot ? new_tokens(snapshot, start, reverse) : NULL;
    Py_XDECREF(snapshot);
    return result;
}

static PyObject *tokens_next(Tokens *self)
{
    samering_span span;
    if (!samering_next(&self->cursor, &span)) {
        return NULL;
    }
    return new_token(self->snapshot, span.first, span.node);
}

static int tokens_traverse(Tokens *self, visitproc visit, void *arg)
{
    Py_VISIT(self->snapshot);
    return 0;
}

static void tokens_dealloc(Tokens *self)
{
    PyObject_GC_UnTrack(self);
    Py_DECREF(self->snapshot);
    PyObject_GC_Del(self);
}

PyTypeObject TokensType = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "samering._native.Tokens",
    .tp_basicsize = sizeof(Tokens),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_dealloc = (destructor)tokens_dealloc,
    .tp_traverse = (traverseproc)tokens_traverse,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = (iternextfunc)tokens_next,
};
