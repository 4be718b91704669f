/* Copies, pickles and ring files. */
#include "methods.h"

#include "changing.h"
#include "errors.h"
#include "nodes.h"
#include "values.h"

/* A ring of the same class and state, without the attributes that a subclass adds. */
static PyObject *bare_copy(Ring *self)
{
    Snapshot *snapshot = snapshot_of(self);
    Ring *copy = snapshot ? (Ring *)PyType_GenericAlloc(Py_TYPE(self), 0) : NULL;
    if (copy) {
        copy->now = snapshot;
    } else {
        Py_XDECREF(snapshot);
    }
    return (PyObject *)copy;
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

/* A str for `loads`, or the bytes of a file in any encoding that the core reads. */
static PyObject *file_content(PyObject *object, samering_text *text)
{
    if (PyUnicode_Check(object)) {
        return read_text(object, "ring file", text) ? retain(object) : NULL;
    }
    PyObject *bytes = frozen_bytes(object);
    if (bytes == Py_None) {
        Py_DECREF(bytes);
        return refuse(SMR_BAD_FILE, Py_TYPE(object)->tp_name);
    }
    if (bytes) {
        *text = bytes_text(bytes);
    }
    return bytes;
}

static samering_status build_text(const Change *change, const Snapshot *Py_UNUSED(base),
                                  samering **out, samering_error *error)
{
    return samering_loads(*(const samering_text *)change->input, change->options, out, error);
}

static PyObject *load_content(Ring *ring, PyObject *object, PyObject *keywords, bool quiet)
{
    samering_text file;
    PyObject *content = file_content(object, &file);
    samering_options options;
    PyObject *result = NULL;
    if (content && read_options(keywords, NULL, &options)) {
        result = change_ring(ring, &(Change){build_text, &file, &options, quiet});
    }
    Py_XDECREF(content);
    return result;
}

PyObject *module_loads(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords)
{
    PyObject *text = NULL;
    if (!PyArg_UnpackTuple(args, "loads", 1, 1, &text)) {
        return NULL;
    }
    PyObject *ring = PyType_GenericAlloc(&RingType, 0);
    PyObject *result = ring ? load_content((Ring *)ring, text, keywords, false) : NULL;
    Py_XDECREF(ring);
    return result;
}

typedef struct Path {
    PyObject *given;
    const char *encoded;
} Path;

static samering_status build_path(const Change *change, const Snapshot *Py_UNUSED(base),
                                  samering **out, samering_error *error)
{
    const Path *path = change->input;
    /* The file may be slow, or a pipe that another thread fills. */
    PyThreadState *dropped = change->options->hash_function ? NULL : PyEval_SaveThread();
    samering_status status = samering_load(path->encoded, change->options, out, error);
    take_gil(dropped);
    if (status == SAMERING_UNREADABLE) {
        errno = error->os_error;
        PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, path->given);
    }
    return status;
}

static PyObject *load_path(Ring *ring, PyObject *path, const char *encoded, PyObject *keywords)
{
    samering_options options;
    if (!read_options(keywords, NULL, &options)) {
        return NULL;
    }
    return change_ring(ring, &(Change){build_path, &(Path){path, encoded}, &options, false});
}

PyObject *module_load(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords)
{
    PyObject *given = NULL;
    if (!PyArg_UnpackTuple(args, "load", 1, 1, &given)) {
        return NULL;
    }
    int is_path =
        PyUnicode_Check(given) || PyBytes_Check(given) ? 1 : is_instance(given, "os", "PathLike");
    if (is_path <= 0) {
        return refuse(SMR_BAD_FILE, Py_TYPE(given)->tp_name);
    }
    PyObject *path = PyOS_FSPath(given);
    PyObject *encoded = NULL;
    PyObject *result = NULL;
    if (path && PyUnicode_FSConverter(path, &encoded)) {
        PyObject *ring = PyType_GenericAlloc(&RingType, 0);
        result = ring ? load_path((Ring *)ring, path, PyBytes_AS_STRING(encoded), keywords) : NULL;
        Py_XDECREF(ring);
        Py_DECREF(encoded);
    }
    Py_XDECREF(path);
    return result;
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
    PyObject *ring = load_content(self, file, NULL, true);
    return ring ? call_support("set_attributes", "(NO)", ring, attributes) : NULL;
}

PyObject *ring_reduce(Ring *self, PyObject *Py_UNUSED(unused))
{
    return call_support("reduce", "(O)", self);
}
