/* Between Python objects and the core's values and errors. */
#include "native.h"

#include <math.h>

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
        return NULL; /* by the hash function */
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

PyObject *frozen_bytes(PyObject *object)
{
    if (PyBytes_Check(object)) {
        return retain(object);
    }
    if (PyByteArray_Check(object) || PyMemoryView_Check(object)) {
        return PyBytes_FromObject(object);
    }
    /* NumPy's numbers have buffers too, and their bytes depend on the machine. */
    int dimensions = 0;
    char format = buffer_format(object, &dimensions);
    bool holds_bytes = format && strchr("Bbc", format) && dimensions == 1;
    return holds_bytes ? PyBytes_FromObject(object) : retain(Py_None);
}

PyObject *as_integer(PyObject *object)
{
    /* Older NumPy lets its booleans pass for integers. */
    int dimensions = 0;
    if (!PyIndex_Check(object) || PyBool_Check(object) ||
        buffer_format(object, &dimensions) == '?' || dimensions > 0) {
        return retain(Py_None);
    }
    return PyNumber_Index(object);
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

PyObject *iterate(PyObject *collection, smr_fault fault)
{
    bool is_string = PyUnicode_Check(collection) || PyBytes_Check(collection) ||
                     PyByteArray_Check(collection) || PyMemoryView_Check(collection);
    if (is_string || (!Py_TYPE(collection)->tp_iter && !PySequence_Check(collection))) {
        return refuse(fault, Py_TYPE(collection)->tp_name);
    }
    return PyObject_GetIter(collection);
}

PyObject *tuple_of(PyObject *collection, smr_fault fault)
{
    PyObject *iterator = iterate(collection, fault);
    PyObject *tuple = iterator ? PySequence_Tuple(iterator) : NULL;
    Py_XDECREF(iterator);
    return tuple;
}

PyObject *name_list(const Snapshot *snapshot, const int32_t *nodes, size_t count)
{
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyList_SET_ITEM(list, i, name_of(snapshot, nodes[i]));
    }
    return list;
}

void append(PyObject **list, PyObject *item)
{
    if (!item || PyList_Append(*list, item) < 0) {
        Py_CLEAR(*list);
    }
    Py_XDECREF(item);
}

void *allocate(size_t count, size_t size)
{
    void *block = count <= PY_SSIZE_T_MAX / size ? PyMem_Malloc(count * size) : NULL;
    return block ? block : PyErr_NoMemory();
}
