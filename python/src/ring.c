#include "ring.h"

#include <stddef.h>

Ring *new_ring(PyTypeObject *type, Snapshot *snapshot)
{
    Ring *ring = (Ring *)PyType_GenericAlloc(type, 0);
    if (ring) {
        ring->now = snapshot;
    } else {
        Py_XDECREF(snapshot);
    }
    return ring;
}

static int ring_traverse(Ring *self, visitproc visit, void *arg)
{
    Py_VISIT(self->now);
    return 0;
}

static int ring_break_cycle(Ring *self)
{
    self->is_watching = false;
    Py_CLEAR(self->now);
    return 0;
}

static void ring_dealloc(Ring *self)
{
    PyObject_GC_UnTrack(self);
    if (self->weak_references) {
        PyObject_ClearWeakRefs((PyObject *)self);
    }
    Py_CLEAR(self->now);
    samering_watcher_free(self->watcher);
    free_turns(&self->turns);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject RingType = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "samering.Ring",
    .tp_basicsize = sizeof(Ring),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC,
    .tp_weaklistoffset = offsetof(Ring, weak_references),
    .tp_new = PyType_GenericNew,
    .tp_dealloc = (destructor)ring_dealloc,
    .tp_traverse = (traverseproc)ring_traverse,
    .tp_clear = (inquiry)ring_break_cycle,
};
