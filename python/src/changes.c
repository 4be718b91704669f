/* The calls that build or change a ring. Each reads all its arguments before
 * its turn begins, since reading them can run any Python code. */
#include "methods.h"

#include "changing.h"
#include "errors.h"
#include "nodes.h"
#include "values.h"

typedef enum Kind { NEW, ADD, REPLACE, REMOVE, SWAP, MARK_DOWN, MARK_UP } Kind;

typedef struct Input {
    Kind kind;
    Nodes nodes;
    const samering_text *names;
    size_t count;
} Input;

static samering_status build_input(const Change *change, const Snapshot *base, samering **out,
                                   samering_error *error)
{
    const Input *in = change->input;
    switch (in->kind) {
    case NEW:
        return samering_new(in->nodes.items, in->nodes.count, change->options, out, error);
    case ADD:
        return samering_add(base->core, in->nodes.items, in->nodes.count, out, error);
    case REPLACE:
        return samering_replace(base->core, in->nodes.items, in->nodes.count, out, error);
    case REMOVE:
        return samering_remove(base->core, in->names, in->count, out, error);
    case SWAP:
        return samering_swap(base->core, in->names[0], in->names[1], out, error);
    case MARK_DOWN:
        return samering_mark_down(base->core, in->names[0], out, error);
    default:
        return samering_mark_up(base->core, in->names[0], out, error);
    }
}

static PyObject *change_nodes(Ring *self, Kind kind, PyObject *given,
                              const samering_options *options)
{
    Input input = {.kind = kind};
    if (given && !read_nodes(given, &input.nodes)) {
        return NULL;
    }
    PyObject *result = change_ring(self, &(Change){build_input, &input, options, false});
    free_nodes(&input.nodes);
    return result;
}

static PyObject *change_names(Ring *self, Kind kind, const samering_text *names, size_t count)
{
    Input input = {.kind = kind, .names = names, .count = count};
    return change_ring(self, &(Change){build_input, &input, NULL, false});
}

static PyObject *build(Ring *self, PyObject *given, PyObject *keywords)
{
    samering_options options;
    return read_options(keywords, "nodes", &options) ? change_nodes(self, NEW, given, &options)
                                                     : NULL;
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

PyObject *ring_add(Ring *self, PyObject *argument)
{
    return change_nodes(self, ADD, argument, NULL);
}

PyObject *ring_replace(Ring *self, PyObject *argument)
{
    return change_nodes(self, REPLACE, argument, NULL);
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
    PyObject *result = ok ? change_names(self, REMOVE, names, count) : NULL;
    PyMem_Free(names);
    Py_DECREF(tuple);
    return result;
}

PyObject *ring_clear(Ring *self, PyObject *Py_UNUSED(unused))
{
    return change_nodes(self, REPLACE, NULL, NULL);
}

PyObject *ring_swap(Ring *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"old", "new", NULL};
    PyObject *given[2];
    samering_text names[2];
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "OO:swap", parameters, &given[0], &given[1]) ||
        !read_name(given[0], &names[0]) || !read_name(given[1], &names[1])) {
        return NULL;
    }
    return change_names(self, SWAP, names, 2);
}

PyObject *ring_mark_down(Ring *self, PyObject *argument)
{
    samering_text name;
    return read_name(argument, &name) ? change_names(self, MARK_DOWN, &name, 1) : NULL;
}

PyObject *ring_mark_up(Ring *self, PyObject *argument)
{
    samering_text name;
    return read_name(argument, &name) ? change_names(self, MARK_UP, &name, 1) : NULL;
}
