#include "keys.h"

#include "errors.h"
#include "values.h"

bool borrow_rare_key(PyObject *object, samering_text *text, char *digits)
{
    if (PyBytes_Check(object)) {
        *text = bytes_text(object);
        return true;
    }
    if (PyUnicode_Check(object)) {
        Py_ssize_t size = 0;
        text->data = PyUnicode_AsUTF8AndSize(object, &size);
        text->size = (size_t)size;
        if (!text->data) {
            PyErr_Clear();
        }
        return text->data != NULL;
    }
    if (PyLong_Check(object) && !PyBool_Check(object)) {
        int overflow = 0;
        *text = smr_integer_key(PyLong_AsLongLongAndOverflow(object, &overflow),
                                digits + sizeof(Digits));
        return !overflow;
    }
    return false;
}

static PyObject *refuse_key(size_t place, smr_fault fault, const char *detail)
{
    samering_error error;
    blame_key(place, fault, detail, &error);
    return raise_error(&error);
}

/* The bytes of a key that could not be borrowed. */
static PyObject *key_bytes(PyObject *object, size_t place)
{
    if (PyUnicode_Check(object)) {
        PyObject *bytes = PyUnicode_AsUTF8String(object);
        if (bytes || !PyErr_ExceptionMatches(PyExc_UnicodeEncodeError)) {
            return bytes;
        }
        PyErr_Clear();
        return refuse_key(place, SMR_NO_UTF8, "key");
    }
    PyObject *bytes = frozen_bytes(object);
    if (bytes != Py_None) {
        return bytes;
    }
    Py_DECREF(bytes);
    PyObject *integer = as_integer(object);
    if (!integer) {
        return NULL;
    }
    Digits digits;
    samering_text text;
    if (integer == Py_None) {
        bytes = refuse_key(place, SMR_BAD_KEY, Py_TYPE(object)->tp_name);
    } else if (borrow_rare_key(integer, &text, digits)) {
        bytes = PyBytes_FromStringAndSize(text.data, (Py_ssize_t)text.size);
    } else {
        bytes = call_support("digits", "(O)", integer);
    }
    Py_DECREF(integer);
    return bytes;
}

bool read_key(PyObject *object, size_t place, Key *key)
{
    key->converted = NULL;
    if (borrow_key(object, &key->text, key->digits)) {
        return true;
    }
    key->converted = key_bytes(object, place);
    if (key->converted) {
        key->text = bytes_text(key->converted);
    }
    return key->converted != NULL;
}
