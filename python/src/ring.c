#include "ring.h"

#include <stddef.h>

#include "errors.h"
#include "keys.h"

Snapshot *snapshot_of(Ring *ring)
{
    if (!ring->now) {
        refuse(SMR_UNINITIALISED, Py_TYPE(ring)->tp_name);
        return NULL;
    }
    Py_INCREF(ring->now);
    return ring->now;
}

Snapshot *snapshot_of_argument(PyObject *object)
{
    if (!PyObject_TypeCheck(object, &RingType)) {
        refuse(SMR_BAD_RING, Py_TYPE(object)->tp_name);
        return NULL;
    }
    return snapshot_of((Ring *)object);
}

PyObject *ask_about_key(Ring *ring, PyObject *object, Question question, void *context)
{
    Key key;
    if (!read_key(object, ALONE, &key)) {
        return NULL;
    }
    Snapshot *snapshot = snapshot_of(ring);
    PyObject *answer = snapshot ? question(snapshot, key.text, context) : NULL;
    Py_XDECREF(snapshot);
    Py_XDECREF(key.converted);
    return answer;
}

static int ring_traverse(Ring *self, visitproc visit, void *arg)
{
    Py_VISIT(self->now);
    return 0;
}

static int ring_break_cycle(Ring *self)
{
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
