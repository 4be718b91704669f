/* The class samering.Balancer. The GIL keeps the core's counts to one thread at
 * a time: samering_acquire runs a hash function before it touches them. */
#include "methods.h"

#include "errors.h"
#include "values.h"

#include <stddef.h>

typedef struct Balancer {
    PyObject ob_base;
    Ring *ring;
    samering_balancer *core;
    double factor;
    PyObject *weak_references;
} Balancer;

PyObject *ring_balancer(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"factor", NULL};
    PyObject *given = NULL;
    smr_value value;
    double factor = 0;
    samering_error error;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O:balancer", parameters, &given) ||
        !read_value(given, "factor", &value) ||
        !succeeded(smr_read_factor(value, &factor, &error), &error)) {
        return NULL;
    }
    Snapshot *snapshot = snapshot_of(self);
    Balancer *balancer = snapshot ? (Balancer *)PyType_GenericAlloc(&BalancerType, 0) : NULL;
    if (balancer) {
        Py_INCREF(self);
        balancer->ring = self;
        balancer->factor = factor;
        if (!succeeded(samering_balancer_new(snapshot->core, factor, &balancer->core, &error),
                       &error)) {
            Py_CLEAR(balancer);
        }
    }
    Py_XDECREF(snapshot);
    return (PyObject *)balancer;
}

static PyObject *acquire_for(const Snapshot *snapshot, samering_text key, void *core)
{
    samering_error error;
    int32_t node = samering_acquire(core, snapshot->core, key, &error);
    return node == SAMERING_FAILED ? raise_error(&error) : name_of(snapshot, node);
}

static PyObject *balancer_acquire(Balancer *self, PyObject *key)
{
    return ask_about_key(self->ring, key, acquire_for, self->core);
}

static PyObject *balancer_release(Balancer *self, PyObject *argument)
{
    samering_text name;
    samering_error error;
    bool ok =
        read_name(argument, &name) && succeeded(samering_release(self->core, name, &error), &error);
    return ok ? retain(Py_None) : NULL;
}

static PyObject *balancer_in_flight(Balancer *self, PyObject *argument)
{
    samering_text name;
    if (!read_name(argument, &name)) {
        return NULL;
    }
    return PyLong_FromUnsignedLongLong(samering_in_flight(self->core, name));
}

static PyObject *balancer_hold(Balancer *self, PyObject *key)
{
    return call_support("hold", "(OO)", self, key);
}

static PyObject *balancer_repr(Balancer *self)
{
    PyObject *factor = PyFloat_FromDouble(self->factor);
    PyObject *text =
        factor ? PyUnicode_FromFormat("<samering.Balancer %R of %R>", factor, self->ring) : NULL;
    Py_XDECREF(factor);
    return text;
}

/* The ring breaks any cycle, so `ring` is never NULL. */
static int balancer_traverse(Balancer *self, visitproc visit, void *arg)
{
    Py_VISIT(self->ring);
    return 0;
}

static void balancer_dealloc(Balancer *self)
{
    PyObject_GC_UnTrack(self);
    if (self->weak_references) {
        PyObject_ClearWeakRefs((PyObject *)self);
    }
    if (self->core) {
        samering_balancer_free(self->core);
    }
    Py_DECREF(self->ring);
    PyObject_GC_Del(self);
}

static PyMethodDef balancer_methods[] = {
    {"acquire", METHOD(balancer_acquire), METH_O,
     "acquire($self, key, /)\n--\n\n"
     "Count one load on the key's first replica that is below its bound, and return its name.\n\n"
     "Return None, and count nothing, when no node is live."},
    {"release", METHOD(balancer_release), METH_O,
     "release($self, name, /)\n--\n\n"
     "Give one load back, even if the node has left the ring. Raise Error if it has none."},
    {"hold", METHOD(balancer_hold), METH_O,
     "hold($self, key, /)\n--\n\n"
     "Return a context manager that acquires on entry, gives the name, and releases on exit."},
    {"in_flight", METHOD(balancer_in_flight), METH_O,
     "in_flight($self, name, /)\n--\n\n"
     "Return the load that the node has acquired and not yet released."},
    {0},
};

PyTypeObject BalancerType = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "samering.Balancer",
    .tp_doc = "Bounded loads over a ring, from Ring.balancer(factor).\n\n"
              "It follows the ring through changes. Threads may share it; processes do not.",
    .tp_basicsize = sizeof(Balancer),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_weaklistoffset = offsetof(Balancer, weak_references),
    .tp_dealloc = (destructor)balancer_dealloc,
    .tp_traverse = (traverseproc)balancer_traverse,
    .tp_repr = (reprfunc)balancer_repr,
    .tp_methods = balancer_methods,
};
