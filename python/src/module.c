/* The module samering._native. The package re-exports what is public. */
#include "methods.h"

#include "indices.h"
#include "interface.h"

static PyObject *listing(const char *(*item_at)(size_t))
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && item_at(i); i++) {
        append(&list, PyUnicode_FromString(item_at(i)));
    }
    return list;
}

static PyObject *module_schemes(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    return listing(samering_scheme_at);
}

static PyObject *module_kernels(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    return listing(samering_kernel_at);
}

static PyObject *module_kernel(PyObject *Py_UNUSED(module), PyObject *ring)
{
    Snapshot *snapshot = snapshot_of_argument(ring);
    PyObject *name = snapshot ? PyUnicode_FromString(samering_kernel(snapshot->core)) : NULL;
    Py_XDECREF(snapshot);
    return name;
}

static PyObject *word_list(const char *const *words)
{
    PyObject *list = PyList_New(0);
    for (; list && *words; words++) {
        append(&list, PyUnicode_FromString(*words));
    }
    return list;
}

static PyObject *facts_record(const smr_scheme_facts *facts)
{
    PyObject *options = word_list(facts->options);
    if (!options) {
        return NULL;
    }
    /* clang-format off */
    return Py_BuildValue("{ss ss ss sN sN sO sO sO}",
                         "name", facts->name,
                         "matches", facts->matches,
                         "weights", facts->weights,
                         "options", options,
                         "hashes", word_list(facts->hashes),
                         "takes_any_digest", facts->takes_any_digest ? Py_True : Py_False,
                         "takes_function", facts->takes_function ? Py_True : Py_False,
                         "takes_nodes_vnodes", facts->takes_nodes_vnodes ? Py_True : Py_False);
    /* clang-format on */
}

static PyObject *module_scheme_facts(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    PyObject *list = PyList_New(0);
    smr_scheme_facts facts;
    for (size_t i = 0; list && smr_describe_scheme(i, &facts); i++) {
        append(&list, facts_record(&facts));
    }
    return list;
}

static PyMethodDef functions[] = {
    {"load", METHOD(module_load), METH_VARARGS | METH_KEYWORDS,
     "load($module, path, /, **options)\n--\n\n"
     "Return the Ring that a ring file describes. Options override the file's."},
    {"loads", METHOD(module_loads), METH_VARARGS | METH_KEYWORDS,
     "loads($module, text, /, **options)\n--\n\n"
     "Return a Ring from the text or bytes of a ring file. Options override the file's."},
    {"schemes", module_schemes, METH_NOARGS,
     "schemes($module, /)\n--\n\n"
     "Return the names of the schemes."},
    {"scheme_facts", module_scheme_facts, METH_NOARGS,
     "scheme_facts($module, /)\n--\n\n"
     "Return a dict for each scheme, of what it matches and what it takes."},
    {"kernels", module_kernels, METH_NOARGS,
     "kernels($module, /)\n--\n\n"
     "Return the names of the hashing kernels that this CPU runs, best first."},
    {"kernel", module_kernel, METH_O,
     "kernel($module, ring, /)\n--\n\n"
     "Return the name of the ring's hashing kernel."},
    {0},
};

static struct PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "samering._native",
    .m_doc = "The compiled part of samering. Private: import samering instead.",
    .m_methods = functions,
};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    define_ring_interface();
    if (PyType_Ready(&SnapshotType) < 0 || PyType_Ready(&TokensType) < 0 || !count_forks()) {
        return NULL;
    }
    PyObject *module = PyModule_Create(&definition);
    if (module &&
        (PyModule_AddType(module, &RingType) < 0 || PyModule_AddType(module, &BalancerType) < 0 ||
         PyModule_AddType(module, &IndicesType) < 0 ||
         PyModule_AddStringConstant(module, "VERSION", samering_version()) < 0)) {
        Py_CLEAR(module);
    }
    return module;
}
