#include "nodes.h"

#include "errors.h"
#include "values.h"

typedef samering_status (*Setter)(samering_node *, size_t, samering_text, smr_value,
                                  samering_error *);

static const samering_text NAME = SAMERING_TEXT("name");
static const samering_text WEIGHT = SAMERING_TEXT("weight");

static bool is_word(PyObject *object, const char *word)
{
    return PyUnicode_Check(object) && PyUnicode_CompareWithASCIIString(object, word) == 0;
}

PyObject *keyword_value(PyObject *keywords, const char *word)
{
    PyObject *key = NULL;
    PyObject *value = NULL;
    for (Py_ssize_t at = 0; keywords && PyDict_Next(keywords, &at, &key, &value);) {
        if (is_word(key, word)) {
            return value;
        }
    }
    return NULL;
}

static int is_mapping(PyObject *object)
{
    if (PyDict_Check(object)) {
        return 1;
    }
    if (!PyMapping_Check(object) || PyList_CheckExact(object) || PyTuple_CheckExact(object)) {
        return 0;
    }
    return is_instance(object, "collections.abc", "Mapping");
}

/* Hands `object` to `nodes`, and borrows it back. */
static PyObject *keep(Nodes *nodes, PyObject *object)
{
    bool kept = object && PyList_Append(nodes->owners, object) == 0;
    Py_XDECREF(object);
    return kept ? object : NULL;
}

/* A list that nobody else can change. It stops early at what is too long, or endless. */
static PyObject *list_within_limit(Nodes *nodes, PyObject *collection)
{
    samering_error error;
    PyObject *iterator = keep(nodes, iterate(collection, SMR_BAD_NODES));
    Py_ssize_t expected = iterator ? PyObject_LengthHint(collection, 0) : -1;
    if (expected < 0 || !succeeded(smr_check_node_count((size_t)expected, &error), &error)) {
        return NULL;
    }
    PyObject *list = keep(nodes, PyList_New(0));
    PyObject *item = NULL;
    while (list && (item = PyIter_Next(iterator))) {
        bool appended = PyList_Append(list, item) == 0;
        Py_DECREF(item);
        size_t count = (size_t)PyList_GET_SIZE(list);
        if (!appended || !succeeded(smr_check_node_count(count, &error), &error)) {
            return NULL;
        }
    }
    return PyErr_Occurred() ? NULL : list;
}

static bool set_field(Nodes *nodes, size_t index, Setter set, samering_text field, PyObject *object)
{
    smr_value value;
    samering_error error;
    return read_value(object, field.data, &value) &&
           succeeded(set(&nodes->items[index], index, field, value, &error), &error);
}

/* For the places where None cannot mean "not given". */
static bool require_field(Nodes *nodes, size_t index, samering_text field, PyObject *object)
{
    if (object != Py_None) {
        return set_field(nodes, index, smr_set_field, field, object);
    }
    smr_value value = {.kind = SMR_OTHER, .type_name = Py_TYPE(object)->tp_name};
    samering_error error;
    return succeeded(smr_set_field(&nodes->items[index], index, field, value, &error), &error);
}

static bool read_field_name(PyObject *object, samering_text *field)
{
    if (!PyUnicode_Check(object)) {
        refuse(SMR_BAD_FIELD, Py_TYPE(object)->tp_name);
        return false;
    }
    return read_text(object, "field", field);
}

static bool read_record(Nodes *nodes, size_t index, Setter set, PyObject *mapping)
{
    PyObject *record = keep(nodes, PyDict_New());
    if (!record || PyDict_Update(record, mapping) < 0) {
        return false;
    }
    /* The name goes first, for the messages about the others. Only a map gives one itself. */
    PyObject *name = keyword_value(record, NAME.data);
    if ((name || set == smr_set_field) &&
        !set_field(nodes, index, set, NAME, name ? name : Py_None)) {
        return false;
    }
    PyObject *key = NULL;
    PyObject *value = NULL;
    for (Py_ssize_t at = 0; PyDict_Next(record, &at, &key, &value);) {
        samering_text field;
        if (!read_field_name(key, &field) || !set_field(nodes, index, set, field, value)) {
            return false;
        }
    }
    return true;
}

static bool read_list_item(Nodes *nodes, size_t index, PyObject *item)
{
    if (PyUnicode_Check(item)) {
        return require_field(nodes, index, NAME, item);
    }
    int is_record = is_mapping(item);
    if (is_record == 0) {
        refuse(SMR_BAD_NODE, Py_TYPE(item)->tp_name);
    }
    return is_record > 0 && read_record(nodes, index, smr_set_field, item);
}

static bool read_map_item(Nodes *nodes, size_t index, PyObject *map, PyObject *name)
{
    if (!require_field(nodes, index, NAME, name)) {
        return false;
    }
    PyObject *value = keep(nodes, PyObject_GetItem(map, name));
    int is_record = value ? is_mapping(value) : -1;
    if (is_record > 0) {
        return read_record(nodes, index, smr_set_mapped_field, value);
    }
    return is_record == 0 && require_field(nodes, index, WEIGHT, value);
}

static bool read_all(Nodes *nodes, PyObject *object)
{
    if (PyUnicode_Check(object)) {
        object = keep(nodes, PyTuple_Pack(1, object));
    }
    int is_map = object ? is_mapping(object) : -1;
    PyObject *list = is_map < 0 ? NULL : list_within_limit(nodes, object);
    if (!list) {
        return false;
    }
    nodes->count = (size_t)PyList_GET_SIZE(list);
    nodes->items = PyMem_Calloc(nodes->count, sizeof(samering_node));
    if (!nodes->items) {
        PyErr_NoMemory();
        return false;
    }
    for (size_t i = 0; i < nodes->count; i++) {
        PyObject *item = PyList_GET_ITEM(list, i);
        if (!(is_map ? read_map_item(nodes, i, object, item) : read_list_item(nodes, i, item))) {
            return false;
        }
    }
    /* A set's order changes from one process to the next, and order settles ties. */
    if (PyAnySet_Check(object)) {
        smr_sort_nodes(nodes->items, nodes->count);
    }
    return true;
}

bool read_nodes(PyObject *object, Nodes *nodes)
{
    *nodes = (Nodes){.owners = PyList_New(0)};
    if (nodes->owners && read_all(nodes, object)) {
        return true;
    }
    free_nodes(nodes);
    return false;
}

void free_nodes(Nodes *nodes)
{
    PyMem_Free(nodes->items);
    Py_XDECREF(nodes->owners);
}

/* Python's raw allocator needs no GIL, and lets tracemalloc see the rings. */
static void *allocate_raw(void *Py_UNUSED(context), size_t size)
{
    return PyMem_RawMalloc(size);
}

static void release_raw(void *Py_UNUSED(context), void *block)
{
    PyMem_RawFree(block);
}

static bool read_option(PyObject *key, PyObject *object, samering_options *options)
{
    samering_text option;
    smr_value value;
    samering_error error;
    if (!read_field_name(key, &option) || !read_value(object, option.data, &value)) {
        return false;
    }
    if (PyBytes_Check(object) && is_word(key, "hash_tag")) {
        value.kind = SMR_TEXT;
        value.text = bytes_text(object);
    }
    return succeeded(smr_set_option(options, option, value, &error), &error);
}

bool read_options(PyObject *keywords, const char *except, samering_options *options)
{
    *options = (samering_options){.allocator = {allocate_raw, release_raw, NULL}};
    PyObject *key = NULL;
    PyObject *value = NULL;
    for (Py_ssize_t at = 0; keywords && PyDict_Next(keywords, &at, &key, &value);) {
        if (!(except && is_word(key, except)) && !read_option(key, value, options)) {
            return false;
        }
    }
    return true;
}
