/* Keys as bytes, borrowed wherever Python already has them. */
#include "native.h"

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

static bool convert_integer(PyObject *object, Key *key)
{
    PyObject *integer = as_integer(object);
    if (!integer) {
        return false;
    }
    bool ok = false;
    if (integer == Py_None) {
        refuse(SMR_BAD_KEY, Py_TYPE(object)->tp_name);
    } else if (borrow_rare_key(integer, &key->text, key->digits)) {
        ok = true;
    } else {
        key->converted = call_support("digits", "(O)", integer);
        ok = key->converted && read_text(key->converted, "key", &key->text);
    }
    Py_DECREF(integer);
    if (!ok) {
        Py_CLEAR(key->converted);
    }
    return ok;
}

bool convert_key(PyObject *object, Key *key)
{
    if (PyUnicode_Check(object)) {
        return read_text(object, "key", &key->text);
    }
    PyObject *bytes = frozen_bytes(object);
    if (bytes == Py_None) {
        Py_DECREF(bytes);
        return convert_integer(object, key);
    }
    if (bytes) {
        key->converted = bytes;
        key->text = bytes_text(bytes);
    }
    return bytes != NULL;
}

PyObject *key_tuple(PyObject *collection)
{
    if (PyTuple_CheckExact(collection)) {
        return retain(collection);
    }
    /* PyList_AsTuple is not safe from a finalizer that shortens the list under it. */
    if (PyList_CheckExact(collection)) {
        Py_ssize_t count = PyList_GET_SIZE(collection);
        PyObject *tuple = PyTuple_New(count);
        if (!tuple) {
            return NULL;
        }
        if (count == PyList_GET_SIZE(collection)) {
            for (Py_ssize_t i = 0; i < count; i++) {
                PyTuple_SET_ITEM(tuple, i, retain(PyList_GET_ITEM(collection, i)));
            }
            return tuple;
        }
        Py_DECREF(tuple);
    }
    return tuple_of(collection, SMR_BAD_KEYS);
}

/* Reads one key, and moves into the batch whatever its text would not outlive. */
static bool keep_key(Batch *batch, size_t index)
{
    PyObject *object = PyTuple_GET_ITEM(batch->keys, index);
    Key key;
    if (!read_key(object, &key)) {
        return false;
    }
    batch->texts[index] = key.text;
    if (key.converted) {
        batch->converted = batch->converted ? batch->converted : PyList_New(0);
        bool kept = batch->converted && PyList_Append(batch->converted, key.converted) == 0;
        Py_DECREF(key.converted);
        return kept;
    }
    if (PyUnicode_Check(object) || PyBytes_Check(object)) {
        return true;
    }
    batch->digits = batch->digits ? batch->digits : allocate(batch->count, sizeof(Digits));
    if (batch->digits) {
        batch->texts[index].data = memcpy(batch->digits[index], key.text.data, key.text.size);
    }
    return batch->digits != NULL;
}

bool read_batch(PyObject *collection, Batch *batch)
{
    *batch = (Batch){.keys = key_tuple(collection)};
    if (!batch->keys) {
        return false;
    }
    size_t count = batch->count = (size_t)PyTuple_GET_SIZE(batch->keys);
    samering_text *texts = batch->texts = allocate(count, sizeof(samering_text));
    bool ok = texts != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        ok = borrow_ascii(PyTuple_GET_ITEM(batch->keys, i), &texts[i]) || keep_key(batch, i);
    }
    if (!ok) {
        free_batch(batch);
    }
    return ok;
}

void free_batch(Batch *batch)
{
    PyMem_Free(batch->texts);
    PyMem_Free(batch->digits);
    Py_XDECREF(batch->converted);
    Py_DECREF(batch->keys);
}
