/* How keys are shared out, and which of them move between two rings. */
#include "methods.h"

#include "batch.h"
#include "errors.h"
#include "services.h"

static PyObject *share_map(const Snapshot *snapshot, const double *shares)
{
    PyObject *map = PyDict_New();
    for (Py_ssize_t i = 0; map && i < PyTuple_GET_SIZE(snapshot->names); i++) {
        PyObject *share = PyFloat_FromDouble(shares[i]);
        if (!share || PyDict_SetItem(map, PyTuple_GET_ITEM(snapshot->names, i), share) < 0) {
            Py_CLEAR(map);
        }
        Py_XDECREF(share);
    }
    return map;
}

PyObject *ring_shares(Ring *self, PyObject *Py_UNUSED(unused))
{
    Snapshot *snapshot = snapshot_of(self);
    if (!snapshot) {
        return NULL;
    }
    PyObject *result = NULL;
    double *shares = allocate(samering_size(snapshot->core), sizeof(double));
    if (shares) {
        samering_error error;
        Pause pause;
        begin_pause(&pause, snapshot->calls_python);
        samering_status status = smr_shares(snapshot->core, shares, &pause.interrupt, &error);
        end_pause(&pause);
        result = succeeded(status, &error) ? share_map(snapshot, shares) : NULL;
    }
    PyMem_Free(shares);
    Py_DECREF(snapshot);
    return result;
}

typedef PyObject *(*Comparison)(const Snapshot *from, const Snapshot *to, Batch *batch);

static PyObject *compare(Ring *self, PyObject *other, Comparison comparison, Batch *batch)
{
    Snapshot *to = snapshot_of_argument(other);
    Snapshot *from = to ? snapshot_of(self) : NULL;
    PyObject *result = from ? comparison(from, to, batch) : NULL;
    Py_XDECREF(from);
    Py_XDECREF(to);
    return result;
}

static PyObject *diff_of(const Snapshot *from, const Snapshot *to, Batch *Py_UNUSED(batch))
{
    samering_difference *difference = NULL;
    samering_error error;
    Pause pause;
    begin_pause(&pause, from->calls_python || to->calls_python);
    samering_status status = smr_diff(from->core, to->core, &difference, &pause.interrupt, &error);
    end_pause(&pause);
    if (!succeeded(status, &error)) {
        return NULL;
    }
    PyObject *flows = PyList_New(0);
    for (size_t i = 0; flows && i < difference->count; i++) {
        samering_flow flow = difference->flows[i];
        append(&flows, Py_BuildValue("(NNd)", name_of(from, flow.from), name_of(to, flow.to),
                                     flow.fraction));
    }
    PyObject *exact = difference->exact ? Py_True : Py_False;
    PyObject *result =
        flows ? call_support("Diff", "(dON)", difference->moved, exact, flows) : NULL;
    samering_difference_free(difference);
    return result;
}

PyObject *ring_diff(Ring *self, PyObject *argument)
{
    return compare(self, argument, diff_of, NULL);
}

static bool same_owner(const Snapshot *from, int32_t old, const Snapshot *to, int32_t new)
{
    if (old == SAMERING_NONE || new == SAMERING_NONE) {
        return old == new;
    }
    PyObject *name = PyTuple_GET_ITEM(from->names, old);
    PyObject *other = PyTuple_GET_ITEM(to->names, new);
    return name == other || PyUnicode_Compare(name, other) == 0;
}

static PyObject *moves_of(const Snapshot *from, const Snapshot *to, Batch *batch)
{
    int32_t *old = new_owners(batch, from);
    int32_t *new = old ? new_owners(batch, to) : NULL;
    PyObject *list = new ? PyList_New(0) : NULL;
    for (size_t i = 0; list && i < batch->count; i++) {
        if (!same_owner(from, old[i], to, new[i])) {
            append(&list, Py_BuildValue("(NNN)", batch_key(batch, i), name_of(from, old[i]),
                                        name_of(to, new[i])));
        }
    }
    PyMem_Free(new);
    PyMem_Free(old);
    return list;
}

PyObject *ring_moves(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"other", "keys", NULL};
    PyObject *other = NULL;
    PyObject *keys = NULL;
    Batch batch;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "OO:moves", parameters, &other, &keys) ||
        !read_batch(keys, REFUSE_NULLS, &batch)) {
        return NULL;
    }
    PyObject *result = compare(self, other, moves_of, &batch);
    free_batch(&batch);
    return result;
}
