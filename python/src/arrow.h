/* A column of any library that speaks Arrow's PyCapsule interface. */
#ifndef ARROW_H
#define ARROW_H

#include "column.h"

/* Starts zeroed. */
typedef struct ArrowColumn {
    size_t count;
    Chunk *chunks;
    struct ArrowArray *arrays; /* which keep the chunks' memory alive */
} ArrowColumn;

/* `capsules` is what `__arrow_c_array__` or `__arrow_c_stream__` returned. A column whose type is
 * not a key's gives false, and raises only on `demand`. Call free_arrow in any case. */
bool import_arrow(PyObject *capsules, bool demand, ArrowColumn *column);
void free_arrow(ArrowColumn *column);

/* Like Py_XDECREF, for what may hold a capsule. */
void drop_foreign(PyObject *object);

#endif
