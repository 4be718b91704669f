/* The root of the extension. Each file includes only those before it in this list:
 *
 *   errors, values, records  between Python's objects and the core's values and errors
 *   services                 what Python lends to the core
 *   keys                     one key as bytes
 *   column, arrow, numpy     many keys, read where another library keeps them
 *   snapshot                 one state of a ring
 *   batch, indices           many keys from any source, and their owners
 *   turns, ring              the object that points to a ring's present state
 *   changing, reading        how that state is replaced, and how a call gets it
 *   nodes                    the arguments of a change
 *   methods.h                what Python calls, in a file for each subject
 *   interface, module        the names and documentation of those calls
 *
 * A function that gives NULL or false has raised, unless its comment says otherwise. */
#ifndef COMMON_H
#define COMMON_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "host/host.h"

#define METHOD(function) ((PyCFunction)(void (*)(void))(function))

static inline PyObject *retain(PyObject *object)
{
    Py_INCREF(object);
    return object;
}

static inline samering_text bytes_text(PyObject *bytes)
{
    return (samering_text){PyBytes_AS_STRING(bytes), (size_t)PyBytes_GET_SIZE(bytes)};
}

/* Room for `count` items, for PyMem_Free. */
static inline void *allocate(size_t count, size_t size)
{
    void *block = count <= PY_SSIZE_T_MAX / size ? PyMem_Malloc(count * size) : NULL;
    return block ? block : PyErr_NoMemory();
}

/* Appends a new reference, which may be NULL, to `*list`; on failure that becomes NULL. */
static inline void append(PyObject **list, PyObject *item)
{
    if (!item || PyList_Append(*list, item) < 0) {
        Py_CLEAR(*list);
    }
    Py_XDECREF(item);
}

#endif
