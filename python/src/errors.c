#include "errors.h"

/* Looked up on each use: a cached class would belong to one interpreter of several. */
static PyObject *import_from(const char *module_name, const char *name)
{
    PyObject *module = PyImport_ImportModule(module_name);
    /* Interned, or each look-up would leave one more string in the attribute cache. */
    PyObject *interned = module ? PyUnicode_InternFromString(name) : NULL;
    PyObject *attribute = interned ? PyObject_GetAttr(module, interned) : NULL;
    Py_XDECREF(interned);
    Py_XDECREF(module);
    return attribute;
}

PyObject *support(const char *name)
{
    return import_from("samering._support", name);
}

PyObject *call_support(const char *name, const char *tuple_format, ...)
{
    va_list values;
    va_start(values, tuple_format);
    PyObject *args = Py_VaBuildValue(tuple_format, values);
    va_end(values);
    PyObject *function = args ? support(name) : NULL;
    PyObject *result = function ? PyObject_Call(function, args, NULL) : NULL;
    Py_XDECREF(function);
    Py_XDECREF(args);
    return result;
}

int is_instance(PyObject *object, const char *module, const char *name)
{
    PyObject *type = import_from(module, name);
    int answer = type ? PyObject_IsInstance(object, type) : -1;
    Py_XDECREF(type);
    return answer;
}

PyObject *raise_error(const samering_error *error)
{
    if (PyErr_Occurred()) {
        return NULL; /* by a hash function or a signal handler */
    }
    PyObject *type = error->status == SAMERING_WRONG_TYPE  ? retain(PyExc_TypeError)
                     : error->status == SAMERING_NO_MEMORY ? retain(PyExc_MemoryError)
                                                           : support("Error");
    if (type) {
        PyErr_Format(type, "%s", error->message);
        Py_DECREF(type);
    }
    return NULL;
}

PyObject *refuse(smr_fault fault, const char *detail)
{
    samering_error error;
    smr_refuse(fault, detail, &error);
    return raise_error(&error);
}

samering_status blame_key(size_t place, smr_fault fault, const char *detail, samering_error *error)
{
    samering_status status = smr_refuse(fault, detail, error);
    if (place != ALONE) {
        smr_place_key(place, error);
    }
    return status;
}
