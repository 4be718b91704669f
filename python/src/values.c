#include "values.h"

#include <math.h>

#include "errors.h"

bool read_text(PyObject *object, const char *what, samering_text *text)
{
    Py_ssize_t size = 0;
    text->data = PyUnicode_AsUTF8AndSize(object, &size);
    text->size = (size_t)size;
    if (!text->data && PyErr_ExceptionMatches(PyExc_UnicodeEncodeError)) {
        PyErr_Clear();
        refuse(SMR_NO_UTF8, what);
    }
    return text->data != NULL;
}

/* The struct-module letter of a buffer's items, and its dimensions; 0 for no such buffer. */
static char buffer_format(PyObject *object, int *dimensions)
{
    Py_buffer view;
    if (!PyObject_CheckBuffer(object)) {
        return 0;
    }
    if (PyObject_GetBuffer(object, &view, PyBUF_FULL_RO) < 0) {
        PyErr_Clear();
        return 0;
    }
    const char *format = view.format ? view.format : "B";
    format += strspn(format, "@=<>!");
    char letter = (char)(strlen(format) == 1 ? format[0] : 0);
    *dimensions = view.ndim;
    PyBuffer_Release(&view);
    return letter;
}

/* Goes by the class's name, so that its library need not be imported. */
static bool inherits(PyObject *object, const char *name)
{
    const PyTypeObject *type = Py_TYPE(object);
    while (type && strcmp(type->tp_name, name) != 0) {
        type = type->tp_base;
    }
    return type != NULL;
}

PyObject *frozen_bytes(PyObject *object)
{
    if (PyBytes_Check(object)) {
        return retain(object);
    }
    if (PyByteArray_Check(object) || PyMemoryView_Check(object)) {
        return PyBytes_FromObject(object);
    }
    /* NumPy's numbers have buffers too, and their bytes depend on the machine. Its dates and
     * durations even call theirs a row of bytes. */
    int dimensions = 0;
    char format = buffer_format(object, &dimensions);
    bool holds_bytes = format && strchr("Bbc", format) && dimensions == 1 &&
                       !inherits(object, "numpy.datetime64") &&
                       !inherits(object, "numpy.timedelta64");
    return holds_bytes ? PyBytes_FromObject(object) : retain(Py_None);
}

PyObject *as_integer(PyObject *object)
{
    if (!PyIndex_Check(object) || PyBool_Check(object)) {
        return retain(Py_None);
    }
    /* Every NumPy array claims to be an integer, and older NumPy's booleans do too. */
    int dimensions = 0;
    char format = buffer_format(object, &dimensions);
    bool is_other = dimensions > 0 || (format && strchr("?efdg", format));
    return is_other ? retain(Py_None) : PyNumber_Index(object);
}

static void read_integer(PyObject *integer, smr_value *value)
{
    value->kind = SMR_INTEGER;
    value->integer = PyLong_AsUnsignedLongLong(integer);
    if (!PyErr_Occurred()) {
        return;
    }
    PyErr_Clear();
    value->kind = SMR_NUMBER;
    value->number = PyLong_AsDouble(integer);
    if (PyErr_Occurred()) {
        PyErr_Clear();
        int sign = 0;
        PyLong_AsLongAndOverflow(integer, &sign);
        value->number = sign * HUGE_VAL;
    }
}

/* Leaves `value` alone if `object` is no number. */
static bool read_number(PyObject *object, smr_value *value)
{
    PyObject *integer = as_integer(object);
    if (!integer) {
        return false;
    }
    if (integer != Py_None) {
        read_integer(integer, value);
    } else if (PyFloat_Check(object) || is_instance(object, "numbers", "Real") > 0) {
        value->kind = SMR_NUMBER;
        value->number = PyFloat_AsDouble(object);
    }
    Py_DECREF(integer);
    return !PyErr_Occurred();
}

/* Only bytes are a digest: a str would be `hexdigest()` taken for `digest()`. */
static bool read_hash(PyObject *object, samering_hash *result, samering_error *error)
{
    PyObject *bytes = frozen_bytes(object);
    if (!bytes) {
        return false;
    }
    smr_value value = {.kind = SMR_OTHER, .type_name = Py_TYPE(object)->tp_name};
    bool ok = true;
    if (bytes != Py_None) {
        value.kind = SMR_TEXT;
        value.text = bytes_text(bytes);
    } else if (!PyUnicode_Check(object)) {
        ok = read_value(object, "hash", &value);
    }
    ok = ok && succeeded(smr_read_hash(value, result, error), error);
    Py_DECREF(bytes);
    return ok;
}

/* Python guards the C stack by counting calls, and expects each to take little of it. A look-up
 * takes many kilobytes, so look-ups from within hash functions have a limit of their own. It is in
 * bytes and not in calls, because greenlets can be inside many calls that do not nest. */
enum { MOST_NESTED_BYTES = 512 * 1024 };

static PyObject *call_with_guard(PyObject *function, PyObject *argument)
{
    static _Thread_local size_t under_way;
    static _Thread_local uintptr_t outermost;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    outermost = under_way ? outermost : here;
    if (here < outermost && outermost - here > MOST_NESTED_BYTES) {
        return PyErr_Format(PyExc_RecursionError,
                            "maximum recursion depth exceeded in a hash function");
    }
    under_way++;
    PyObject *returned = PyObject_CallOneArg(function, argument);
    under_way--;
    return returned;
}

/* A failure stays raised while the core unwinds, and raise_error leaves it so. */
static samering_status call_hash_function(void *function, samering_text input,
                                          samering_hash *result, samering_error *error)
{
    PyObject *bytes = PyBytes_FromStringAndSize(input.data, (Py_ssize_t)input.size);
    PyObject *returned = bytes ? call_with_guard(function, bytes) : NULL;
    bool ok = returned && read_hash(returned, result, error);
    Py_XDECREF(returned);
    Py_XDECREF(bytes);
    return ok ? SAMERING_OK : SAMERING_HASH_FAILED;
}

bool read_value(PyObject *object, const char *what, smr_value *value)
{
    *value = (smr_value){.kind = SMR_OTHER};
    bool ok = true;
    if (object == Py_None) {
        value->kind = SMR_NIL;
    } else if (PyBool_Check(object)) {
        value->kind = SMR_BOOLEAN;
        value->boolean = object == Py_True;
    } else if (PyUnicode_Check(object)) {
        value->kind = SMR_TEXT;
        ok = read_text(object, what, &value->text);
    } else if (PyNumber_Check(object)) {
        ok = read_number(object, value);
    }
    if (value->kind == SMR_OTHER && PyCallable_Check(object)) {
        value->kind = SMR_FUNCTION;
        value->function = call_hash_function;
        value->context = object;
    }
    value->type_name = Py_TYPE(object)->tp_name;
    return ok;
}

bool read_name(PyObject *object, samering_text *name)
{
    smr_value value;
    samering_error error;
    return read_value(object, "name", &value) &&
           succeeded(smr_read_name(value, name, &error), &error);
}

bool read_flag(PyObject *object, const char *what, bool *flag)
{
    smr_value value;
    samering_error error;
    return read_value(object, what, &value) &&
           succeeded(smr_read_flag(what, value, flag, &error), &error);
}

bool is_builtin(PyObject *object)
{
    PyTypeObject *type = Py_TYPE(object);
    return !PyType_HasFeature(type, Py_TPFLAGS_HEAPTYPE) && !strchr(type->tp_name, '.');
}

static bool check_not_table(PyObject *collection)
{
    PyObject *checked =
        is_builtin(collection) ? retain(Py_None) : call_support("refuse_table", "(O)", collection);
    Py_XDECREF(checked);
    return checked != NULL;
}

bool is_collection(PyObject *object)
{
    bool is_string = PyUnicode_Check(object) || PyBytes_Check(object) ||
                     PyByteArray_Check(object) || PyMemoryView_Check(object);
    return !is_string && (Py_TYPE(object)->tp_iter || PySequence_Check(object));
}

PyObject *iterate(PyObject *collection, smr_fault fault)
{
    if (!check_not_table(collection)) {
        return NULL;
    }
    return is_collection(collection) ? PyObject_GetIter(collection)
                                     : refuse(fault, Py_TYPE(collection)->tp_name);
}

PyObject *tuple_of(PyObject *collection, smr_fault fault)
{
    PyObject *iterator = iterate(collection, fault);
    PyObject *tuple = iterator ? PySequence_Tuple(iterator) : NULL;
    Py_XDECREF(iterator);
    return tuple;
}
