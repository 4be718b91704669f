/* From keys to their owners. */
#include "native.h"

/* Keys whose objects stay in the first-level cache between passes. */
enum { CHUNK = 256 };

static PyObject *owner_of(const Snapshot *snapshot, samering_text key, void *Py_UNUSED(context))
{
    samering_error error;
    int32_t node = samering_get(snapshot->core, key.data, key.size, &error);
    return node == SAMERING_FAILED ? raise_error(&error) : name_of(snapshot, node);
}

/* While no Python code runs nothing can change the ring, so the snapshot is only
 * borrowed. Whatever is unusual, a failure included, takes the general way. */
PyObject *ring_get(Ring *self, PyObject *argument)
{
    const Snapshot *snapshot = self->now;
    samering_text key;
    if (snapshot && !snapshot->function && borrow_ascii(argument, &key)) {
        int32_t node = samering_get(snapshot->core, key.data, key.size, NULL);
        if (node >= 0) {
            return name_of(snapshot, node);
        }
    }
    return ask_about_key(self, argument, owner_of, NULL);
}

static bool other_threads_exist(void)
{
    PyThreadState *thread = PyThreadState_Get();
    return PyThreadState_Next(thread) ||
           PyInterpreterState_ThreadHead(PyThreadState_GetInterpreter(thread)) != thread;
}

/* Runs no Python code, so it needs no hold on the keys. False, without raising,
 * leaves the batch to get_held. */
static bool get_borrowed(const Snapshot *snapshot, PyObject *const *keys, size_t count,
                         PyObject **names)
{
    samering_text texts[CHUNK];
    Digits digits[CHUNK];
    int32_t owners[CHUNK];
    for (size_t done = 0; done < count; done += CHUNK) {
        size_t size = count - done < CHUNK ? count - done : CHUNK;
        for (size_t i = 0; i < size; i++) {
            if (!borrow_key(keys[done + i], &texts[i], digits[i])) {
                return false;
            }
        }
        if (samering_get_many(snapshot->core, texts, size, owners, NULL) != SAMERING_OK) {
            return false;
        }
        for (size_t i = 0; i < size; i++) {
            names[done + i] = name_of(snapshot, owners[i]);
        }
    }
    return true;
}

static PyObject *get_held(Ring *self, PyObject *keys)
{
    Batch batch;
    if (!read_batch(keys, &batch)) {
        return NULL;
    }
    PyObject *result = NULL;
    int32_t *owners = allocate(batch.count, sizeof(int32_t));
    Snapshot *snapshot = owners ? begin_lookup(self) : NULL;
    if (snapshot) {
        samering_error error;
        PyThreadState *dropped = batch.count >= LARGE_BATCH ? drop_gil(snapshot, NULL) : NULL;
        samering_status status =
            samering_get_many(snapshot->core, batch.texts, batch.count, owners, &error);
        take_gil(dropped);
        result = succeeded(status, &error) ? name_list(snapshot, owners, batch.count) : NULL;
        end_lookup(self, snapshot);
    }
    PyMem_Free(owners);
    free_batch(&batch);
    return result;
}

static PyObject *get_lone(Ring *self, PyObject *key)
{
    Py_INCREF(key);
    PyObject *name = ring_get(self, key);
    Py_DECREF(key);
    PyObject *list = name ? PyList_New(1) : NULL;
    if (list) {
        PyList_SET_ITEM(list, 0, name);
    } else {
        Py_XDECREF(name);
    }
    return list;
}

static PyObject *get_sequence(Ring *self, PyObject *keys)
{
    Py_ssize_t count = Py_SIZE(keys);
    if (count == 1) {
        return get_lone(self, PySequence_Fast_ITEMS(keys)[0]);
    }
    if (count >= LARGE_BATCH && other_threads_exist()) {
        return get_held(self, keys);
    }
    PyObject *result = PyList_New(count);
    if (!result) {
        return NULL;
    }
    /* Allocating may have run a finalizer, so look at the ring and the keys only now. */
    const Snapshot *snapshot = self->now;
    if (snapshot && !snapshot->function && count == Py_SIZE(keys) &&
        get_borrowed(snapshot, PySequence_Fast_ITEMS(keys), (size_t)count,
                     ((PyListObject *)result)->ob_item)) {
        return result;
    }
    Py_DECREF(result);
    return get_held(self, keys);
}

PyObject *ring_get_many(Ring *self, PyObject *argument)
{
    if (PyList_CheckExact(argument) || PyTuple_CheckExact(argument)) {
        return get_sequence(self, argument);
    }
    PyObject *keys = key_tuple(argument);
    PyObject *result = keys ? get_sequence(self, keys) : NULL;
    Py_XDECREF(keys);
    return result;
}

static PyObject *groups_of(const Snapshot *snapshot, PyObject *keys, const size_t *order,
                           const size_t *starts)
{
    PyObject *groups = PyDict_New();
    for (Py_ssize_t node = 0; groups && node < PyTuple_GET_SIZE(snapshot->names); node++) {
        size_t count = starts[node + 1] - starts[node];
        if (count == 0) {
            continue;
        }
        PyObject *list = PyList_New((Py_ssize_t)count);
        for (size_t i = 0; list && i < count; i++) {
            PyList_SET_ITEM(list, i, retain(PyTuple_GET_ITEM(keys, order[starts[node] + i])));
        }
        if (!list || PyDict_SetItem(groups, PyTuple_GET_ITEM(snapshot->names, node), list) < 0) {
            Py_CLEAR(groups);
        }
        Py_XDECREF(list);
    }
    return groups;
}

static PyObject *group_batch(const Snapshot *snapshot, const Batch *batch)
{
    size_t count = batch->count;
    int32_t *owners = allocate(count, sizeof(int32_t));
    size_t *order =
        owners ? allocate(count + samering_size(snapshot->core) + 1, sizeof(size_t)) : NULL;
    PyObject *result = NULL;
    if (order) {
        size_t *starts = order + count;
        samering_error error;
        PyThreadState *dropped = count >= LARGE_BATCH ? drop_gil(snapshot, NULL) : NULL;
        samering_status status =
            samering_group(snapshot->core, batch->texts, count, owners, order, starts, &error);
        take_gil(dropped);
        result = succeeded(status, &error) ? groups_of(snapshot, batch->keys, order, starts) : NULL;
    }
    PyMem_Free(order);
    PyMem_Free(owners);
    return result;
}

PyObject *ring_group(Ring *self, PyObject *argument)
{
    Batch batch;
    if (!read_batch(argument, &batch)) {
        return NULL;
    }
    PyObject *result = NULL;
    Snapshot *snapshot = begin_lookup(self);
    if (snapshot) {
        result = group_batch(snapshot, &batch);
        end_lookup(self, snapshot);
    }
    free_batch(&batch);
    return result;
}

enum { KEY, COUNT, DISTINCT_ZONES, PARAMETERS };

/* Python has no public parser for the fast calling convention. */
static bool parse_replicas(PyObject *const *args, Py_ssize_t count, PyObject *keywords,
                           PyObject *given[PARAMETERS])
{
    static const char *const parameters[PARAMETERS] = {"key", "count", "distinct_zones"};
    if (count > DISTINCT_ZONES) {
        PyErr_Format(PyExc_TypeError, "replicas() takes at most 2 positional arguments (%zd given)",
                     count);
        return false;
    }
    for (Py_ssize_t i = 0; i < count; i++) {
        given[i] = args[i];
    }
    for (Py_ssize_t i = 0; keywords && i < PyTuple_GET_SIZE(keywords); i++) {
        PyObject *keyword = PyTuple_GET_ITEM(keywords, i);
        int at = 0;
        while (at < PARAMETERS && PyUnicode_CompareWithASCIIString(keyword, parameters[at])) {
            at++;
        }
        if (at == PARAMETERS) {
            samering_text text;
            return read_text(keyword, "keyword", &text) && refuse(SMR_BAD_KEYWORD, text.data);
        }
        if (given[at]) {
            PyErr_Format(PyExc_TypeError, "replicas() got multiple values for argument %R",
                         keyword);
            return false;
        }
        given[at] = args[count + i];
    }
    if (!given[KEY]) {
        PyErr_SetString(PyExc_TypeError, "replicas() missing required argument 'key'");
    }
    return given[KEY] != NULL;
}

typedef struct Wanted {
    smr_value count;
    bool distinct_zones;
} Wanted;

static PyObject *replicas_of(const Snapshot *snapshot, samering_text key, void *context)
{
    const Wanted *wanted = context;
    const samering *core = snapshot->core;
    samering_error error;
    size_t count = 0;
    if (!succeeded(smr_read_replica_count(core, wanted->count, &count, &error), &error)) {
        return NULL;
    }
    int32_t *nodes = allocate(count, sizeof(int32_t));
    if (!nodes) {
        return NULL;
    }
    int32_t found = samering_replicas(core, key, count, wanted->distinct_zones, nodes, &error);
    PyObject *result = found < 0 ? raise_error(&error) : name_list(snapshot, nodes, (size_t)found);
    PyMem_Free(nodes);
    return result;
}

PyObject *ring_replicas(Ring *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords)
{
    PyObject *given[PARAMETERS] = {NULL};
    Wanted wanted = {.count.kind = SMR_NIL};
    if (!parse_replicas(args, count, keywords, given) ||
        (given[COUNT] && !read_value(given[COUNT], "count", &wanted.count)) ||
        (given[DISTINCT_ZONES] &&
         !read_flag(given[DISTINCT_ZONES], "distinct_zones", &wanted.distinct_zones))) {
        return NULL;
    }
    return ask_about_key(self, given[KEY], replicas_of, &wanted);
}
