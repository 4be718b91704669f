/* The core's values and entries as Python's objects. */
#ifndef RECORDS_H
#define RECORDS_H

#include "common.h"

/* Text that is not UTF-8 comes as bytes, and a function as the object that was given. */
PyObject *new_value(smr_value value);

/* Sets a new reference, which may be NULL, in `*dict`; on failure that becomes NULL. Once it is,
 * call this no more. */
void put(PyObject **dict, const char *name, PyObject *value);

/* A dict of all that a function such as smr_option_at gives. */
PyObject *entries_of(const samering *core, bool (*next)(const samering *, size_t *, smr_entry *));

#endif
