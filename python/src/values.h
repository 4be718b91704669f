/* Python's objects as the core's values. */
#ifndef VALUES_H
#define VALUES_H

#include "common.h"

/* Text is borrowed from `object`. `what` names it if it has no UTF-8 form. */
bool read_text(PyObject *object, const char *what, samering_text *text);
bool read_value(PyObject *object, const char *what, smr_value *value);
bool read_name(PyObject *object, samering_text *name);
bool read_flag(PyObject *object, const char *what, bool *flag);

/* The bytes of a bytes-like object, which cannot change; None for any other object. */
PyObject *frozen_bytes(PyObject *object);

/* An int for whatever stands for one; None for any other object, booleans included. */
PyObject *as_integer(PyObject *object);

/* Whether it is a list, a generator or the like, and so no library's table or column. */
bool is_builtin(PyObject *object);

/* Whether it can be iterated, and is no string. */
bool is_collection(PyObject *object);

/* An iterator over a collection. Anything else is refused with `fault`. A table is refused too,
 * since it would give the names of its columns. */
PyObject *iterate(PyObject *collection, smr_fault fault);
PyObject *tuple_of(PyObject *collection, smr_fault fault);

#endif
