#include "records.h"

static PyObject *new_text(samering_text text)
{
    const char *data = text.size ? text.data : "";
    PyObject *string = PyUnicode_FromStringAndSize(data, (Py_ssize_t)text.size);
    if (string || !PyErr_ExceptionMatches(PyExc_UnicodeDecodeError)) {
        return string;
    }
    PyErr_Clear();
    return PyBytes_FromStringAndSize(data, (Py_ssize_t)text.size);
}

PyObject *new_value(smr_value value)
{
    switch (value.kind) {
    case SMR_BOOLEAN:
        return PyBool_FromLong(value.boolean);
    case SMR_INTEGER:
        return PyLong_FromUnsignedLongLong(value.integer);
    case SMR_NUMBER:
        return PyFloat_FromDouble(value.number);
    case SMR_TEXT:
        return new_text(value.text);
    case SMR_FUNCTION:
        return retain(value.context);
    default:
        return retain(Py_None);
    }
}

void put(PyObject **dict, const char *name, PyObject *value)
{
    if (!value || PyDict_SetItemString(*dict, name, value) < 0) {
        Py_CLEAR(*dict);
    }
    Py_XDECREF(value);
}

PyObject *entries_of(const samering *core, bool (*next)(const samering *, size_t *, smr_entry *))
{
    PyObject *dict = PyDict_New();
    smr_entry entry;
    for (size_t at = 0; dict && next(core, &at, &entry);) {
        put(&dict, entry.name, new_value(entry.value));
    }
    return dict;
}
