/* The calls that build or change a ring. Each gives the core all its arguments before its turn
 * begins, since reading them can run any Python code. */
#include "methods.h"

#include "errors.h"
#include "nodes.h"

int ring_init(Ring *self, PyObject *args, PyObject *keywords)
{
    PyObject *nodes = NULL;
    Change change;
    if (!PyArg_UnpackTuple(args, "Ring", 0, 1, &nodes) ||
        !find_argument("Ring", args, 0, keywords, "nodes", &nodes) ||
        !begin_afresh(SMR_NEW, keywords, "nodes", &change)) {
        return -1;
    }
    bool ok = (!nodes || give_nodes(change.core, nodes)) && change_ring(self, &change);
    smr_change_free(change.core);
    return ok ? 0 : -1;
}

/* `give` is NULL for an action that has no argument. */
static PyObject *apply(Ring *self, smr_action action, Giver give, PyObject *argument)
{
    Snapshot *base = snapshot_of(self);
    Change change = {0};
    samering_error error;
    bool ok = base && succeeded(smr_change_of(action, base->core, &change.core, &error), &error);
    Py_XDECREF(base);
    ok = ok && (!give || give(change.core, argument)) && change_ring(self, &change);
    smr_change_free(change.core);
    return ok ? retain((PyObject *)self) : NULL;
}

PyObject *ring_add(Ring *self, PyObject *argument)
{
    return apply(self, SMR_ADD, give_nodes, argument);
}

PyObject *ring_replace(Ring *self, PyObject *argument)
{
    return apply(self, SMR_REPLACE, give_nodes, argument);
}

PyObject *ring_sync(Ring *self, PyObject *argument)
{
    return apply(self, SMR_SYNC, give_nodes, argument);
}

PyObject *ring_remove(Ring *self, PyObject *argument)
{
    return apply(self, SMR_REMOVE, give_texts, argument);
}

PyObject *ring_mark_down(Ring *self, PyObject *argument)
{
    return apply(self, SMR_MARK_DOWN, give_texts, argument);
}

PyObject *ring_mark_up(Ring *self, PyObject *argument)
{
    return apply(self, SMR_MARK_UP, give_texts, argument);
}

PyObject *ring_clear(Ring *self, PyObject *Py_UNUSED(unused))
{
    return apply(self, SMR_CLEAR, NULL, NULL);
}

PyObject *ring_swap(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"old", "new", NULL};
    PyObject *given[2];
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "OO:swap", parameters, &given[0], &given[1])) {
        return NULL;
    }
    PyObject *names = PyTuple_Pack(2, given[0], given[1]);
    PyObject *result = names ? apply(self, SMR_SWAP, give_texts, names) : NULL;
    Py_XDECREF(names);
    return result;
}

PyObject *ring_reload(Ring *self, PyObject *Py_UNUSED(unused))
{
    int changed = reload_ring(self);
    return changed < 0 ? NULL : PyBool_FromLong(changed);
}
