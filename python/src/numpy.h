/* NumPy's arrays, through the buffer protocol. */
#ifndef NUMPY_H
#define NUMPY_H

#include "column.h"

/* Fills `view`, which the caller releases, and `cells`. It never raises: false means that this is
 * no plain array of integers, bytes or strings. */
bool view_numpy(PyObject *object, Py_buffer *view, Cells *cells);

#endif
