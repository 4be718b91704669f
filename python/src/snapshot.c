#include "snapshot.h"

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
    static uint64_t generations;
    bool is_same = before && !samering_changed(before->core, core);
    self->generation = is_same ? before->generation : ++generations;
    self->calls_python = smr_calls_host(core);
    self->previous = NULL;
    self->core = core;
    self->names = names;
    self->function = function;
    if (function) {
        Py_INCREF(function);
        PyObject_GC_Track(self);
    }
    return self;
}

Snapshot *previous_snapshot(Snapshot *snapshot)
{
    if (!snapshot->previous) {
        samering *core = samering_copy(samering_previous(snapshot->core));
        Snapshot *previous = new_snapshot(core, snapshot->function, NULL);
        if (!previous) {
            return NULL;
        }
        /* A finalizer may have asked too, while that was being made. */
        Py_XSETREF(snapshot->previous, previous);
    }
    Py_INCREF(snapshot->previous);
    return snapshot->previous;
}

PyObject *name_list(const Snapshot *snapshot, const int32_t *nodes, size_t count)
{
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyList_SET_ITEM(list, i, name_of(snapshot, nodes[i]));
    }
    return list;
}

/* There is no tp_clear, as the core may never outlive the function. Being
 * immutable, a snapshot is in a cycle only through something that has one. */
static int snapshot_traverse(Snapshot *self, visitproc visit, void *arg)
{
    Py_VISIT(self->function);
    Py_VISIT(self->previous);
    return 0;
}

static void snapshot_dealloc(Snapshot *self)
{
    PyObject_GC_UnTrack(self);
    samering_free(self->core);
    Py_DECREF(self->names);
    Py_XDECREF(self->previous);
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
