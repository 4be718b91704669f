/* The calls that build or change a ring. Each reads all its arguments before
 * its turn begins, since reading them can run any Python code. */
#include "native.h"

typedef samering_status (*WithNodes)(const samering *, const samering_node *, size_t, samering **,
                                     samering_error *);
typedef samering_status (*WithName)(const samering *, samering_text, samering **, samering_error *);

static PyObject *build(Ring *self, PyObject *given, PyObject *keywords)
{
    samering_options options;
    Nodes nodes = {0};
    if (!read_options(keywords, "nodes", &options) || (given && !read_nodes(given, &nodes))) {
        return NULL;
    }
    Change change;
    PyObject *result = NULL;
    if (begin_afresh(&change, self, &options)) {
        result = end_change(&change, samering_new(nodes.items, nodes.count, &options, &change.built,
                                                  &change.error));
    }
    free_nodes(&nodes);
    return result;
}

int ring_init(Ring *self, PyObject *args, PyObject *keywords)
{
    PyObject *positional = NULL;
    if (!PyArg_UnpackTuple(args, "Ring", 0, 1, &positional)) {
        return -1;
    }
    PyObject *named = keyword_value(keywords, "nodes");
    if (positional && named) {
        PyErr_SetString(PyExc_TypeError, "Ring() got multiple values for argument 'nodes'");
        return -1;
    }
    PyObject *result = build(self, named ? named : positional, keywords);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

static PyObject *change_nodes(Ring *self, PyObject *argument, WithNodes with)
{
    Nodes nodes;
    if (!read_nodes(argument, &nodes)) {
        return NULL;
    }
    Change change;
    PyObject *result = NULL;
    if (begin_change(&change, self)) {
        result = end_change(
            &change, with(change.base, nodes.items, nodes.count, &change.built, &change.error));
    }
    free_nodes(&nodes);
    return result;
}

PyObject *ring_add(Ring *self, PyObject *argument)
{
    return change_nodes(self, argument, samering_add);
}

PyObject *ring_replace(Ring *self, PyObject *argument)
{
    return change_nodes(self, argument, samering_replace);
}

PyObject *ring_remove(Ring *self, PyObject *argument)
{
    PyObject *tuple =
        PyUnicode_Check(argument) ? PyTuple_Pack(1, argument) : tuple_of(argument, SMR_BAD_NAMES);
    if (!tuple) {
        return NULL;
    }
    size_t count = (size_t)PyTuple_GET_SIZE(tuple);
    samering_text *names = allocate(count, sizeof(samering_text));
    bool ok = names != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        ok = read_name(PyTuple_GET_ITEM(tuple, i), &names[i]);
    }
    Change change;
    PyObject *result = NULL;
    if (ok && begin_change(&change, self)) {
        result = end_change(
            &change, samering_remove(change.base, names, count, &change.built, &change.error));
    }
    PyMem_Free(names);
    Py_DECREF(tuple);
    return result;
}

PyObject *ring_clear(Ring *self, PyObject *Py_UNUSED(unused))
{
    Change change;
    if (!begin_change(&change, self)) {
        return NULL;
    }
    return end_change(&change, samering_clear(change.base, &change.built, &change.error));
}

PyObject *ring_swap(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"old", "new", NULL};
    PyObject *given[2];
    samering_text from;
    samering_text to;
    Change change;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "OO:swap", parameters, &given[0], &given[1]) ||
        !read_name(given[0], &from) || !read_name(given[1], &to) || !begin_change(&change, self)) {
        return NULL;
    }
    return end_change(&change, samering_swap(change.base, from, to, &change.built, &change.error));
}

static PyObject *change_mark(Ring *self, PyObject *argument, WithName with)
{
    samering_text name;
    Change change;
    if (!read_name(argument, &name) || !begin_change(&change, self)) {
        return NULL;
    }
    return end_change(&change, with(change.base, name, &change.built, &change.error));
}

PyObject *ring_mark_down(Ring *self, PyObject *argument)
{
    return change_mark(self, argument, samering_mark_down);
}

PyObject *ring_mark_up(Ring *self, PyObject *argument)
{
    return change_mark(self, argument, samering_mark_up);
}
