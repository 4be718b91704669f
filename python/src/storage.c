/* Copies, pickles, ring files and lists of servers. */
#include "methods.h"

#include "errors.h"
#include "nodes.h"
#include "values.h"

/* A ring of the same class and state, without the attributes that a subclass adds. It does not
 * watch. */
static PyObject *bare_copy(Ring *self)
{
    Snapshot *snapshot = snapshot_of(self);
    return snapshot ? (PyObject *)new_ring(Py_TYPE(self), snapshot) : NULL;
}

PyObject *ring_deepcopy(Ring *self, PyObject *memo)
{
    PyObject *copy = bare_copy(self);
    if (!copy || Py_IS_TYPE(self, &RingType)) {
        return copy;
    }
    return call_support("copy_attributes", "(ONO)", self, copy, memo);
}

PyObject *ring_copy(Ring *self, PyObject *Py_UNUSED(unused))
{
    return ring_deepcopy(self, Py_None);
}

static PyObject *dump_of(const samering *core)
{
    samering_error error;
    size_t size = 0;
    if (!succeeded(samering_dump(core, NULL, 0, &size, &error), &error)) {
        return NULL;
    }
    char *file = allocate(size, 1);
    bool ok = file && succeeded(samering_dump(core, file, size, &size, &error), &error);
    PyObject *result = ok ? PyUnicode_FromStringAndSize(file, (Py_ssize_t)size) : NULL;
    PyMem_Free(file);
    return result;
}

PyObject *ring_dump(Ring *self, PyObject *Py_UNUSED(unused))
{
    Snapshot *snapshot = snapshot_of(self);
    PyObject *result = snapshot ? dump_of(snapshot->core) : NULL;
    Py_XDECREF(snapshot);
    return result;
}

static bool give_bytes(smr_change *change, samering_text bytes)
{
    samering_error error;
    return succeeded(smr_change_text(change, smr_text_value(bytes), &error), &error);
}

/* A str, or the bytes of a file in any encoding that the core reads. */
static bool give_content(smr_change *change, PyObject *object)
{
    samering_text text;
    if (PyUnicode_Check(object)) {
        return read_text(object, "ring file", &text) && give_bytes(change, text);
    }
    PyObject *bytes = frozen_bytes(object);
    bool ok = bytes == Py_None ? refuse(SMR_BAD_FILE, Py_TYPE(object)->tp_name) != NULL
                               : bytes && give_bytes(change, bytes_text(bytes));
    Py_XDECREF(bytes);
    return ok;
}

static bool give_path(smr_change *change, PyObject *path)
{
    int is_path =
        PyUnicode_Check(path) || PyBytes_Check(path) ? 1 : is_instance(path, "os", "PathLike");
    if (is_path <= 0) {
        return refuse(SMR_BAD_FILE, Py_TYPE(path)->tp_name);
    }
    PyObject *encoded = NULL;
    bool ok = PyUnicode_FSConverter(path, &encoded) && give_bytes(change, bytes_text(encoded));
    Py_XDECREF(encoded);
    return ok;
}

/* A new ring from its one argument, which `give` hands to the core, and its options. */
static Ring *make_ring(smr_action action, Giver give, PyObject *argument, PyObject *keywords)
{
    Change change;
    if (!begin_afresh(action, keywords, action == SMR_WATCH ? "every" : NULL, &change)) {
        return NULL;
    }
    Ring *ring = give(change.core, argument) ? new_ring(&RingType, NULL) : NULL;
    if (ring && !change_ring(ring, &change)) {
        Py_CLEAR(ring);
    }
    smr_change_free(change.core);
    return ring;
}

Ring *module_loads(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords)
{
    PyObject *text = NULL;
    bool ok = PyArg_UnpackTuple(args, "loads", 1, 1, &text);
    return ok ? make_ring(SMR_LOADS, give_content, text, keywords) : NULL;
}

Ring *module_load(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords)
{
    PyObject *path = NULL;
    bool ok = PyArg_UnpackTuple(args, "load", 1, 1, &path);
    return ok ? make_ring(SMR_LOAD, give_path, path, keywords) : NULL;
}

Ring *module_from_servers(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords)
{
    PyObject *servers = NULL;
    bool ok = PyArg_UnpackTuple(args, "from_servers", 1, 1, &servers);
    return ok ? make_ring(SMR_FROM_SERVERS, give_servers, servers, keywords) : NULL;
}

/* A number or a timedelta. */
static bool read_seconds(PyObject *object, smr_value *seconds)
{
    if (!read_value(object, "every", seconds)) {
        return false;
    }
    int is_span = seconds->kind == SMR_OTHER ? is_instance(object, "datetime", "timedelta") : 0;
    PyObject *total = is_span > 0 ? PyObject_CallMethod(object, "total_seconds", NULL) : NULL;
    if (total) {
        *seconds = smr_number_value(PyFloat_AsDouble(total));
        Py_DECREF(total);
    }
    return !PyErr_Occurred();
}

Ring *module_watch(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords)
{
    PyObject *path = NULL;
    PyObject *given = NULL;
    smr_value every;
    if (!PyArg_UnpackTuple(args, "watch", 1, 2, &path, &given) ||
        !find_argument("watch", args, 1, keywords, "every", &given) ||
        !read_seconds(given ? given : Py_None, &every)) {
        return NULL;
    }
    Ring *ring = make_ring(SMR_WATCH, give_path, path, keywords);
    samering_error error;
    if (ring &&
        succeeded(smr_watcher_new(ring->now->core, every, &ring->watcher, &error), &error)) {
        ring->is_watching = true;
        return ring;
    }
    Py_XDECREF(ring);
    return NULL;
}

/* A pickle's state is (ring file, attributes of a subclass). Stored pickles depend on it. */
PyObject *ring_getstate(Ring *self, PyObject *Py_UNUSED(unused))
{
    PyObject *file = ring_dump(self, NULL);
    PyObject *attributes = file ? call_support("attributes_of", "(O)", self) : NULL;
    PyObject *state = attributes ? PyTuple_Pack(2, file, attributes) : NULL;
    Py_XDECREF(attributes);
    Py_XDECREF(file);
    return state;
}

PyObject *ring_setstate(Ring *self, PyObject *state)
{
    PyObject *file = NULL;
    PyObject *attributes = NULL;
    if (!PyTuple_Check(state)) {
        return PyErr_Format(PyExc_TypeError, "state must be a tuple, got %s",
                            Py_TYPE(state)->tp_name);
    }
    if (!PyArg_ParseTuple(state, "UO!:__setstate__", &file, &PyDict_Type, &attributes)) {
        return NULL;
    }
    Change change;
    if (!begin_afresh(SMR_LOADS, NULL, NULL, &change)) {
        return NULL;
    }
    change.quiet = true;
    bool ok = give_content(change.core, file) && change_ring(self, &change);
    smr_change_free(change.core);
    return ok ? call_support("set_attributes", "(OO)", self, attributes) : NULL;
}

PyObject *ring_reduce(Ring *self, PyObject *Py_UNUSED(unused))
{
    return call_support("reduce", "(O)", self);
}
