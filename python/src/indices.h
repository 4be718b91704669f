/* The class samering.Indices: what Ring.indices returns. */
#ifndef INDICES_H
#define INDICES_H

#include "common.h"

extern PyTypeObject IndicesType;

/* Room for `count` places in the tuple `names`, which the caller writes to `*owners`. It runs no
 * Python code, not even a finalizer. */
PyObject *new_indices(size_t count, PyObject *names, int32_t **owners);

#endif
