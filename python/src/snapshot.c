/* A core ring together with the Python objects that must live as long as it does. */
#include "native.h"

static PyObject *names_of(const samering *core, const Snapshot *before)
{
    int32_t count = (int32_t)samering_size(core);
    PyObject *names = PyTuple_New(count);
    int32_t next = 0;
    for (int32_t i = 0; names && i < count; i++) {
        samering_text text = samering_node_at(core, i)->name;
        int32_t old = before ? smr_find_in_order(before->core, text, &next) : SAMERING_NONE;
        PyObject *name = old >= 0 ? name_of(before, old)
                                  : PyUnicode_FromStringAndSize(text.data, (Py_ssize_t)text.size);
        if (name) {
            PyTuple_SET_ITEM(names, i, name);
        } else {
            Py_CLEAR(names);
        }
    }
    return names;
}

Snapshot *new_snapshot(samering *core, PyObject *function, const Snapshot *before)
{
    PyObject *names = names_of(core, before);
    Snapshot *self = names ? PyObject_GC_New(Snapshot, &SnapshotType) : NULL;
    if (!self) {
        Py_XDECREF(names);
        samering_free(core);
        return NULL;
    }
    self->core = core;
    self->names = names;
    self->function = function;
    if (function) {
        Py_INCREF(function);
        PyObject_GC_Track(self);
    }
    return self;
}

/* Only bytes are a digest: a str would be `hexdigest()` taken for `digest()`. */
static bool read_hash(PyObject *object, samering_hash *result, samering_error *error)
{
    PyObject *bytes = frozen_bytes(object);
    if (!bytes) {
        return false;
    }
    smr_value value = {.kind = SMR_OTHER, .type_name = Py_TYPE(object)->tp_name};
    bool ok = true;
    if (bytes != Py_None) {
        value.kind = SMR_TEXT;
        value.text = bytes_text(bytes);
    } else if (!PyUnicode_Check(object)) {
        ok = read_value(object, "hash", &value);
    }
    ok = ok && succeeded(smr_read_hash(value, result, error), error);
    Py_DECREF(bytes);
    return ok;
}

/* A failure stays raised while the core unwinds, and raise_error leaves it so. */
samering_status call_hash_function(void *function, samering_text input, samering_hash *result,
                                   samering_error *error)
{
    PyObject *bytes = PyBytes_FromStringAndSize(input.data, (Py_ssize_t)input.size);
    PyObject *returned = bytes ? PyObject_CallOneArg(function, bytes) : NULL;
    bool ok = returned && read_hash(returned, result, error);
    Py_XDECREF(returned);
    Py_XDECREF(bytes);
    return ok ? SAMERING_OK : SAMERING_HASH_FAILED;
}

/* There is no tp_clear, as the core may never outlive the function. Being
 * immutable, a snapshot is in a cycle only through something that has one. */
static int snapshot_traverse(Snapshot *self, visitproc visit, void *arg)
{
    Py_VISIT(self->function);
    return 0;
}

static void snapshot_dealloc(Snapshot *self)
{
    PyObject_GC_UnTrack(self);
    samering_free(self->core);
    Py_DECREF(self->names);
    Py_XDECREF(self->function);
    PyObject_GC_Del(self);
}

PyTypeObject SnapshotType = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "samering._native.Snapshot",
    .tp_basicsize = sizeof(Snapshot),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_dealloc = (destructor)snapshot_dealloc,
    .tp_traverse = (traverseproc)snapshot_traverse,
};
