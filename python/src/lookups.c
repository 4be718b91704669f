/* From keys to their owners. */
#include "methods.h"

#include "batch.h"
#include "errors.h"
#include "indices.h"
#include "keys.h"
#include "values.h"

static PyObject *owner_of(const Snapshot *snapshot, samering_text key, void *Py_UNUSED(context))
{
    samering_error error;
    int32_t node = samering_get(snapshot->core, key.data, key.size, &error);
    return node == SAMERING_FAILED ? raise_error(&error) : name_of(snapshot, node);
}

/* Whatever is unusual, a failure included, takes the general way. */
PyObject *ring_get(Ring *self, PyObject *argument)
{
    const Snapshot *snapshot = borrow_snapshot(self);
    samering_text key;
    if (snapshot && borrow_ascii(argument, &key)) {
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

/* A list is quickest read where it is, in one pass. That keeps the GIL, so it is only for a
 * list that is short or that keeps nobody waiting. */
static bool is_worth_borrowing(PyObject *keys)
{
    return (PyList_CheckExact(keys) || PyTuple_CheckExact(keys)) &&
           (Py_SIZE(keys) < LARGE_BATCH || !other_threads_exist());
}

/* Writes the owners of a list's `count` keys to `names`, or else to `indices`. It runs no Python
 * code, so it needs no hold on the keys or the snapshot. False, without raising, means that
 * something is unusual and the keys need a Batch. */
static bool locate_borrowed(const Snapshot *snapshot, PyObject *keys, size_t count,
                            PyObject **names, int32_t *indices)
{
    /* Making room for the result may have run a finalizer, which may have changed the list. */
    if (!snapshot || count != (size_t)Py_SIZE(keys)) {
        return false;
    }
    PyObject *const *items = PySequence_Fast_ITEMS(keys);
    samering_text texts[RUN];
    Digits digits[RUN];
    int32_t run[RUN];
    for (size_t done = 0; done < count; done += RUN) {
        size_t size = count - done < RUN ? count - done : RUN;
        for (size_t i = 0; i < size; i++) {
            if (!borrow_key(items[done + i], &texts[i], digits[i])) {
                return false;
            }
        }
        int32_t *owners = names ? run : indices + done;
        if (samering_get_many(snapshot->core, texts, size, owners, NULL) != SAMERING_OK) {
            return false;
        }
        for (size_t i = 0; names && i < size; i++) {
            names[done + i] = name_of(snapshot, owners[i]);
        }
    }
    return true;
}

typedef PyObject *(*BatchQuestion)(const Snapshot *snapshot, Batch *batch);

static PyObject *ask_about_batch(Ring *self, PyObject *keys, Nulls nulls, BatchQuestion question)
{
    Batch batch;
    if (!read_batch(keys, nulls, &batch)) {
        return NULL;
    }
    Snapshot *snapshot = snapshot_of(self);
    PyObject *answer = snapshot ? question(snapshot, &batch) : NULL;
    Py_XDECREF(snapshot);
    free_batch(&batch);
    return answer;
}

static PyObject *owners_of(const Snapshot *snapshot, Batch *batch)
{
    int32_t *owners = new_owners(batch, snapshot);
    PyObject *names = owners ? name_list(snapshot, owners, batch->count) : NULL;
    PyMem_Free(owners);
    return names;
}

PyObject *ring_get_many(Ring *self, PyObject *keys)
{
    if (is_worth_borrowing(keys)) {
        Py_ssize_t count = Py_SIZE(keys);
        PyObject *names = PyList_New(count);
        if (!names || locate_borrowed(borrow_snapshot(self), keys, (size_t)count,
                                      PySequence_Fast_ITEMS(names), NULL)) {
            return names;
        }
        Py_DECREF(names);
    }
    return ask_about_batch(self, keys, REFUSE_NULLS, owners_of);
}

static PyObject *indices_of(const Snapshot *snapshot, Batch *batch)
{
    int32_t *owners = NULL;
    PyObject *indices = new_indices(batch->count, snapshot->names, &owners);
    if (indices && !locate_batch(batch, snapshot, owners)) {
        Py_CLEAR(indices);
    }
    return indices;
}

PyObject *ring_indices(Ring *self, PyObject *keys)
{
    /* Beside columns, a dict is more likely a table than its own keys. */
    if (PyDict_Check(keys)) {
        PyErr_SetString(PyExc_TypeError, "got a dict; give one of its columns, or list(keys)");
        return NULL;
    }
    if (self->now && is_worth_borrowing(keys)) {
        size_t count = (size_t)Py_SIZE(keys);
        int32_t *owners = NULL;
        PyObject *indices = new_indices(count, self->now->names, &owners);
        if (!indices || locate_borrowed(borrow_snapshot(self), keys, count, NULL, owners)) {
            return indices;
        }
        Py_DECREF(indices);
    }
    return ask_about_batch(self, keys, ALLOW_NULLS, indices_of);
}

/* The core has the words for a ring with no live node, and for a key that no node owns. */
static bool check_owned(const Snapshot *snapshot, Batch *batch, const int32_t *owners,
                        size_t *starts)
{
    size_t place = 0;
    while (place < batch->count && owners[place] != SAMERING_NONE) {
        place++;
    }
    bool has_orphan = place < batch->count;
    PyObject *orphan = has_orphan ? batch_key(batch, place) : NULL;
    Key key = {0};
    int32_t owner = 0;
    size_t order = 0;
    samering_error error;
    bool ok = (!has_orphan || (orphan && read_key(orphan, place, &key))) &&
              succeeded(samering_group(snapshot->core, &key.text, has_orphan, &owner, &order,
                                       starts, &error),
                        &error);
    Py_XDECREF(key.converted);
    Py_XDECREF(orphan);
    if (ok && has_orphan) {
        PyErr_Format(PyExc_RuntimeError, "keys[%zu] has an owner only some of the time", place);
    }
    return ok && !has_orphan;
}

/* For each node, `sizes` starts at zero and `ends` is where its list's next key goes. */
static PyObject *fill_groups(const Snapshot *snapshot, Batch *batch, const int32_t *owners,
                             size_t *sizes, PyObject ***ends)
{
    for (size_t i = 0; i < batch->count; i++) {
        sizes[owners[i]]++;
    }
    PyObject *map = PyDict_New();
    for (Py_ssize_t node = 0; map && node < PyTuple_GET_SIZE(snapshot->names); node++) {
        if (sizes[node] == 0) {
            continue;
        }
        PyObject *list = PyList_New((Py_ssize_t)sizes[node]);
        if (list && PyDict_SetItem(map, PyTuple_GET_ITEM(snapshot->names, node), list) == 0) {
            ends[node] = PySequence_Fast_ITEMS(list);
        } else {
            Py_CLEAR(map);
        }
        Py_XDECREF(list);
    }
    for (size_t i = 0; map && i < batch->count; i++) {
        PyObject *key = batch_key(batch, i);
        *ends[owners[i]]++ = key;
        if (!key) {
            Py_CLEAR(map);
        }
    }
    return map;
}

static PyObject *groups_of(const Snapshot *snapshot, Batch *batch)
{
    size_t room = samering_size(snapshot->core) + 1;
    int32_t *owners = new_owners(batch, snapshot);
    size_t *sizes = owners ? allocate(room, sizeof(size_t)) : NULL;
    PyObject ***ends = sizes ? allocate(room, sizeof(PyObject **)) : NULL;
    PyObject *map = NULL;
    if (ends && check_owned(snapshot, batch, owners, sizes)) {
        map = fill_groups(snapshot, batch, owners, memset(sizes, 0, room * sizeof(size_t)), ends);
    }
    PyMem_Free(ends);
    PyMem_Free(sizes);
    PyMem_Free(owners);
    return map;
}

PyObject *ring_group(Ring *self, PyObject *keys)
{
    return ask_about_batch(self, keys, REFUSE_NULLS, groups_of);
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
