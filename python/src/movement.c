/* How keys are shared out, and which of them move between two rings. */
#include "native.h"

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
    Snapshot *snapshot = begin_lookup(self);
    if (!snapshot) {
        return NULL;
    }
    PyObject *result = NULL;
    double *shares = allocate(samering_size(snapshot->core), sizeof(double));
    if (shares) {
        samering_error error;
        PyThreadState *dropped = drop_gil(snapshot, NULL);
        samering_status status = samering_shares(snapshot->core, shares, &error);
        take_gil(dropped);
        result = succeeded(status, &error) ? share_map(snapshot, shares) : NULL;
    }
    PyMem_Free(shares);
    end_lookup(self, snapshot);
    return result;
}

typedef PyObject *(*Comparison)(const Snapshot *from, const Snapshot *to, const Batch *batch);

static PyObject *compare(Ring *self, PyObject *other, Comparison comparison, const Batch *batch)
{
    if (!PyObject_TypeCheck(other, &RingType)) {
        return refuse(SMR_BAD_RING, Py_TYPE(other)->tp_name);
    }
    Snapshot *from = begin_lookup(self);
    if (!from) {
        return NULL;
    }
    PyObject *result = NULL;
    Snapshot *to = begin_lookup((Ring *)other);
    if (to) {
        result = comparison(from, to, batch);
        end_lookup((Ring *)other, to);
    }
    end_lookup(self, from);
    return result;
}

static PyObject *diff_of(const Snapshot *from, const Snapshot *to, const Batch *Py_UNUSED(batch))
{
    samering_difference *difference = NULL;
    samering_error error;
    PyThreadState *dropped = drop_gil(from, to);
    samering_status status = samering_diff(from->core, to->core, &difference, &error);
    take_gil(dropped);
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

static PyObject *moves_of(const Snapshot *from, const Snapshot *to, const Batch *batch)
{
    samering_move *moves = allocate(batch->count, sizeof(samering_move));
    if (!moves) {
        return NULL;
    }
    size_t moved = 0;
    samering_error error;
    PyThreadState *dropped = batch->count >= LARGE_BATCH ? drop_gil(from, to) : NULL;
    samering_status status =
        samering_moves(from->core, to->core, batch->texts, batch->count, moves, &moved, &error);
    take_gil(dropped);
    PyObject *list = succeeded(status, &error) ? PyList_New(0) : NULL;
    for (size_t i = 0; list && i < moved; i++) {
        append(&list, Py_BuildValue("(ONN)", PyTuple_GET_ITEM(batch->keys, moves[i].key),
                                    name_of(from, moves[i].from), name_of(to, moves[i].to)));
    }
    PyMem_Free(moves);
    return list;
}

PyObject *ring_moves(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"other", "keys", NULL};
    PyObject *other = NULL;
    PyObject *keys = NULL;
    Batch batch;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "OO:moves", parameters, &other, &keys) ||
        !read_batch(keys, &batch)) {
        return NULL;
    }
    PyObject *result = compare(self, other, moves_of, &batch);
    free_batch(&batch);
    return result;
}
