#include "nodes.h"

#include "errors.h"
#include "reading.h"
#include "services.h"
#include "values.h"

static bool is_word(PyObject *object, const char *word)
{
    return PyUnicode_Check(object) && PyUnicode_CompareWithASCIIString(object, word) == 0;
}

/* Borrows a value from a dict, or gives NULL. It neither raises nor runs Python code. */
static PyObject *word_value(PyObject *dict, const char *word)
{
    PyObject *key = NULL;
    PyObject *value = NULL;
    for (Py_ssize_t at = 0; dict && PyDict_Next(dict, &at, &key, &value);) {
        if (is_word(key, word)) {
            return value;
        }
    }
    return NULL;
}

bool find_argument(const char *call, PyObject *args, Py_ssize_t place, PyObject *keywords,
                   const char *keyword, PyObject **argument)
{
    *argument = word_value(keywords, keyword);
    if (place >= PyTuple_GET_SIZE(args)) {
        return true;
    }
    if (*argument) {
        return PyErr_Format(PyExc_TypeError, "%s() got multiple values for argument '%s'", call,
                            keyword);
    }
    *argument = PyTuple_GET_ITEM(args, place);
    return true;
}

static bool read_field_name(PyObject *object, samering_text *field)
{
    if (!PyUnicode_Check(object)) {
        refuse(SMR_BAD_FIELD, Py_TYPE(object)->tp_name);
        return false;
    }
    return read_text(object, "field", field);
}

/* ---- Options ---- */

static bool give_option(Change *change, PyObject *key, PyObject *object)
{
    samering_text option;
    smr_value value;
    samering_error error;
    if (!read_field_name(key, &option) || !read_value(object, option.data, &value)) {
        return false;
    }
    if (PyBytes_Check(object) && is_word(key, "hash_tag")) {
        value = smr_text_value(bytes_text(object));
    }
    if (value.kind == SMR_FUNCTION) {
        change->function = object;
    }
    return succeeded(smr_change_option(change->core, option, value, &error), &error);
}

bool begin_afresh(smr_action action, PyObject *keywords, const char *except, Change *change)
{
    *change = (Change){.afresh = true, .has_file = action == SMR_LOAD || action == SMR_WATCH};
    smr_host host = python_host();
    samering_error error;
    bool ok = succeeded(smr_change_new(action, &host, &change->core, &error), &error);
    PyObject *key = NULL;
    PyObject *value = NULL;
    for (Py_ssize_t at = 0; ok && keywords && PyDict_Next(keywords, &at, &key, &value);) {
        ok = (except && is_word(key, except)) || give_option(change, key, value);
    }
    if (!ok) {
        smr_change_free(change->core);
    }
    return ok;
}

/* ---- Texts ---- */

static bool give_text(smr_change *change, PyObject *text)
{
    smr_value value;
    samering_error error;
    return read_value(text, "name", &value) &&
           succeeded(smr_change_text(change, value, &error), &error);
}

bool give_texts(smr_change *change, PyObject *texts)
{
    if (PyUnicode_Check(texts)) {
        return give_text(change, texts);
    }
    PyObject *tuple = tuple_of(texts, SMR_BAD_NAMES);
    bool ok = tuple != NULL;
    for (Py_ssize_t i = 0; ok && i < PyTuple_GET_SIZE(tuple); i++) {
        ok = give_text(change, PyTuple_GET_ITEM(tuple, i));
    }
    Py_XDECREF(tuple);
    return ok;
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

/* Iterating a mapping or a ring would drop its weights, and a set has no order. */
bool give_servers(smr_change *change, PyObject *servers)
{
    bool is_no_list = PyAnySet_Check(servers) || PyObject_TypeCheck(servers, &RingType);
    int refused = is_no_list ? 1 : is_mapping(servers);
    if (refused > 0) {
        refuse(SMR_BAD_SERVERS, Py_TYPE(servers)->tp_name);
    }
    return refused == 0 && (is_collection(servers) ? give_texts : give_text)(change, servers);
}

/* ---- Nodes ---- */

/* For the places where None cannot mean "not given". */
static bool read_required(PyObject *object, const char *what, smr_value *value)
{
    bool ok = read_value(object, what, value);
    value->kind = value->kind == SMR_NIL ? SMR_OTHER : value->kind;
    return ok;
}

static bool give_name(smr_change *change, PyObject *name)
{
    smr_value value;
    samering_error error;
    return read_required(name, "name", &value) &&
           succeeded(smr_change_node(change, value, &error), &error);
}

static bool give_weight(smr_change *change, PyObject *weight)
{
    smr_value value;
    samering_error error;
    return read_required(weight, "weight", &value) &&
           succeeded(smr_change_field(change, smr_text("weight"), value, &error), &error);
}

/* A record in a list starts its own node; one in a map follows its name. */
static bool give_record(smr_change *change, PyObject *mapping, bool in_list)
{
    /* A copy, because reading a value may run code that changes the original. */
    PyObject *record = PyDict_New();
    bool ok = record && PyDict_Update(record, mapping) == 0;
    smr_value value;
    samering_error error;
    if (ok && in_list) {
        PyObject *name = word_value(record, "name");
        ok = read_value(name ? name : Py_None, "name", &value) &&
             succeeded(smr_change_node(change, value, &error), &error);
    }
    PyObject *key = NULL;
    PyObject *object = NULL;
    for (Py_ssize_t at = 0; ok && PyDict_Next(record, &at, &key, &object);) {
        samering_text field;
        ok = read_field_name(key, &field) && read_value(object, field.data, &value) &&
             succeeded(smr_change_field(change, field, value, &error), &error);
    }
    Py_XDECREF(record);
    return ok;
}

static bool give_list_item(smr_change *change, PyObject *item)
{
    if (PyUnicode_Check(item)) {
        return give_name(change, item);
    }
    int is_record = is_mapping(item);
    if (is_record == 0) {
        refuse(SMR_BAD_NODE, Py_TYPE(item)->tp_name);
    }
    return is_record > 0 && give_record(change, item, true);
}

static bool give_map_item(smr_change *change, PyObject *map, PyObject *name)
{
    PyObject *value = give_name(change, name) ? PyObject_GetItem(map, name) : NULL;
    int is_record = value ? is_mapping(value) : -1;
    bool ok = is_record > 0 ? give_record(change, value, false)
                            : is_record == 0 && give_weight(change, value);
    Py_XDECREF(value);
    return ok;
}

/* A list that nobody else can change. It stops early at what is too long, or endless. */
static PyObject *list_within_limit(PyObject *collection)
{
    samering_error error;
    PyObject *iterator = iterate(collection, SMR_BAD_NODES);
    Py_ssize_t expected = iterator ? PyObject_LengthHint(collection, 0) : -1;
    bool fits = expected >= 0 && succeeded(smr_check_node_count((size_t)expected, &error), &error);
    PyObject *list = fits ? PyList_New(0) : NULL;
    PyObject *item = NULL;
    while (list && (item = PyIter_Next(iterator))) {
        append(&list, item);
        if (list && !succeeded(smr_check_node_count((size_t)Py_SIZE(list), &error), &error)) {
            Py_CLEAR(list);
        }
    }
    Py_XDECREF(iterator);
    if (PyErr_Occurred()) {
        Py_CLEAR(list);
    }
    return list;
}

static bool give_collection(smr_change *change, PyObject *nodes)
{
    int is_map = is_mapping(nodes);
    PyObject *list = is_map < 0 ? NULL : list_within_limit(nodes);
    bool ok = list != NULL;
    for (Py_ssize_t i = 0; ok && i < PyList_GET_SIZE(list); i++) {
        PyObject *item = PyList_GET_ITEM(list, i);
        ok = is_map ? give_map_item(change, nodes, item) : give_list_item(change, item);
    }
    Py_XDECREF(list);
    /* A set's order changes from one process to the next, and order settles ties. */
    if (ok && PyAnySet_Check(nodes)) {
        smr_change_unordered(change);
    }
    return ok;
}

static bool give_ring(smr_change *change, Ring *ring)
{
    Snapshot *snapshot = snapshot_of(ring);
    samering_error error;
    bool ok = snapshot && succeeded(smr_change_ring(change, snapshot->core, &error), &error);
    Py_XDECREF(snapshot);
    return ok;
}

/* What Ring.node gave. It cannot be taken for a map of nodes, where no value is text. */
static bool is_rings_record(PyObject *object)
{
    PyObject *name = PyDict_Check(object) ? word_value(object, "name") : NULL;
    return name && PyUnicode_Check(name) && word_value(object, "percent");
}

bool give_nodes(smr_change *change, PyObject *nodes)
{
    if (PyObject_TypeCheck(nodes, &RingType)) {
        return give_ring(change, (Ring *)nodes);
    }
    if (PyUnicode_Check(nodes) || is_rings_record(nodes)) {
        return give_list_item(change, nodes);
    }
    return give_collection(change, nodes);
}
