/* What a ring says about itself. */
#include "methods.h"

#include "errors.h"
#include "records.h"
#include "values.h"

static PyObject *describe(Ring *self, PyObject *(*description)(const Snapshot *))
{
    Snapshot *snapshot = snapshot_of(self);
    PyObject *result = snapshot ? description(snapshot) : NULL;
    Py_XDECREF(snapshot);
    return result;
}

/* A whole weight comes back as the int that it most likely was. Sums fit 64 bits. */
static PyObject *new_weight(double weight)
{
    long long whole = (long long)weight;
    return (double)whole == weight ? PyLong_FromLongLong(whole) : PyFloat_FromDouble(weight);
}

static PyObject *nodes_of(const Snapshot *snapshot)
{
    return PySequence_List(snapshot->names);
}

PyObject *ring_nodes(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, nodes_of);
}

static PyObject *total_weight_of(const Snapshot *snapshot)
{
    return new_weight(samering_total_weight(snapshot->core));
}

PyObject *ring_total_weight(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, total_weight_of);
}

static PyObject *scheme_of(const Snapshot *snapshot)
{
    return PyUnicode_FromString(samering_scheme(snapshot->core));
}

PyObject *ring_scheme(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, scheme_of);
}

static PyObject *warnings_of(const Snapshot *snapshot)
{
    PyObject *list = PyList_New(0);
    const char *line = NULL;
    for (size_t i = 0; list && (line = samering_warning(snapshot->core, i)); i++) {
        append(&list, PyUnicode_FromFormat("%s", line));
    }
    return list;
}

PyObject *ring_warnings(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, warnings_of);
}

static PyObject *fingerprint_of(const Snapshot *snapshot)
{
    char digits[SAMERING_FINGERPRINT_SIZE];
    samering_error error;
    bool ok = succeeded(samering_fingerprint(snapshot->core, digits, &error), &error);
    return ok ? PyUnicode_FromString(digits) : NULL;
}

PyObject *ring_fingerprint(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, fingerprint_of);
}

static PyObject *options_of(const Snapshot *snapshot)
{
    return entries_of(snapshot->core, smr_option_at);
}

PyObject *ring_options(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, options_of);
}

static PyObject *generation_of(const Snapshot *snapshot)
{
    return PyLong_FromUnsignedLongLong(snapshot->generation);
}

PyObject *ring_generation(Ring *self, void *Py_UNUSED(unused))
{
    return describe(self, generation_of);
}

PyObject *ring_previous(Ring *self, void *Py_UNUSED(unused))
{
    Snapshot *snapshot = snapshot_of(self);
    if (!snapshot) {
        return NULL;
    }
    PyObject *result = NULL;
    if (samering_previous(snapshot->core)) {
        Snapshot *previous = previous_snapshot(snapshot);
        result = previous ? (PyObject *)new_ring(&RingType, previous) : NULL;
    } else {
        result = retain(Py_None);
    }
    Py_DECREF(snapshot);
    return result;
}

static PyObject *record_of(const Snapshot *snapshot, int32_t node)
{
    PyObject *record = PyDict_New();
    smr_entry entry;
    for (size_t at = 0; record && smr_record_at(snapshot->core, node, &at, &entry);) {
        put(&record, entry.name, new_value(entry.value));
    }
    return record;
}

PyObject *ring_node(Ring *self, PyObject *argument)
{
    samering_text name;
    Snapshot *snapshot = read_name(argument, &name) ? snapshot_of(self) : NULL;
    if (!snapshot) {
        return NULL;
    }
    samering_error error;
    int32_t index = samering_find(snapshot->core, name, &error);
    PyObject *result = index < 0 ? raise_error(&error) : record_of(snapshot, index);
    Py_DECREF(snapshot);
    return result;
}

int ring_contains(Ring *self, PyObject *argument)
{
    samering_text name;
    Snapshot *snapshot = read_name(argument, &name) ? snapshot_of(self) : NULL;
    int found = snapshot ? samering_find(snapshot->core, name, NULL) >= 0 : -1;
    Py_XDECREF(snapshot);
    return found;
}

PyObject *ring_has(Ring *self, PyObject *argument)
{
    int found = ring_contains(self, argument);
    return found < 0 ? NULL : PyBool_FromLong(found);
}

Py_ssize_t ring_length(Ring *self)
{
    Snapshot *snapshot = snapshot_of(self);
    Py_ssize_t length = snapshot ? PyTuple_GET_SIZE(snapshot->names) : -1;
    Py_XDECREF(snapshot);
    return length;
}

static PyObject *iterator_of(const Snapshot *snapshot)
{
    return PyObject_GetIter(snapshot->names);
}

PyObject *ring_iter(Ring *self)
{
    return describe(self, iterator_of);
}

PyObject *ring_sizeof(Ring *self, PyObject *Py_UNUSED(unused))
{
    size_t tables = self->now ? samering_memory(self->now->core) : 0;
    return PyLong_FromSize_t((size_t)Py_TYPE(self)->tp_basicsize + tables);
}

PyObject *ring_repr(Ring *self)
{
    const char *type = Py_TYPE(self)->tp_name;
    if (!self->now) {
        return PyUnicode_FromFormat("<%s, not initialised>", type);
    }
    const samering *core = self->now->core;
    const char *scheme = samering_scheme(core);
    int32_t count = (int32_t)samering_size(core);
    int32_t down = 0;
    for (int32_t i = 0; i < count; i++) {
        down += samering_node_at(core, i)->down;
    }
    const char *noun = count == 1 ? "node" : "nodes";
    if (down) {
        return PyUnicode_FromFormat("<%s %s, %d %s, %d down>", type, scheme, count, noun, down);
    }
    return PyUnicode_FromFormat("<%s %s, %d %s>", type, scheme, count, noun);
}
