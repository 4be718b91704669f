/* Raising the core's errors, and reaching the part of the package that is written in Python. */
#ifndef ERRORS_H
#define ERRORS_H

#include "common.h"

/* An attribute of samering._support. */
PyObject *support(const char *name);
PyObject *call_support(const char *name, const char *tuple_format, ...);

/* Like isinstance, with a class of the standard library; -1 on failure. */
int is_instance(PyObject *object, const char *module, const char *name);

/* These two always give NULL. */
PyObject *raise_error(const samering_error *error);
PyObject *refuse(smr_fault fault, const char *detail);

static inline bool succeeded(samering_status status, const samering_error *error)
{
    if (status != SAMERING_OK) {
        raise_error(error);
    }
    return status == SAMERING_OK;
}

/* The place of a key that is in no batch. */
#define ALONE SIZE_MAX

/* Fills `error` with the fault of the key at `place`. It raises nothing and needs no GIL. */
samering_status blame_key(size_t place, smr_fault fault, const char *detail, samering_error *error);

#endif
