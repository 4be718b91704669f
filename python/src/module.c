/* The module samering._native. The package re-exports what is public. */
#include "methods.h"

#include "indices.h"
#include "interface.h"

static PyMethodDef functions[] = {
    {"load", METHOD(module_load), METH_VARARGS | METH_KEYWORDS,
     "load($module, path, /, **options)\n--\n\n"
     "Return the Ring that a ring file describes. Options override the file's."},
    {"loads", METHOD(module_loads), METH_VARARGS | METH_KEYWORDS,
     "loads($module, text, /, **options)\n--\n\n"
     "Return a Ring from the text or bytes of a ring file. Options override the file's."},
    {"watch", METHOD(module_watch), METH_VARARGS | METH_KEYWORDS,
     "watch($module, path, /, every=1.0, **options)\n--\n\n"
     "Return a Ring that reloads itself: using it checks the file, at most once in every "
     "seconds.\n\n"
     "It takes a new file once two checks in a row find it the same. On a bad file it keeps the\n"
     "last good ring and warns once. It has no thread, so it works after a fork."},
    {"from_servers", METHOD(module_from_servers), METH_VARARGS | METH_KEYWORDS,
     "from_servers($module, servers, /, **options)\n--\n\n"
     "Return a Ring from a string, or a list of them, read as the scheme's client reads servers."},
    {"schemes", module_schemes, METH_NOARGS,
     "schemes($module, /)\n--\n\n"
     "Return the names of the schemes."},
    {"scheme_facts", module_scheme_facts, METH_NOARGS,
     "scheme_facts($module, /)\n--\n\n"
     "Return a dict for each scheme, of what it matches and what it takes."},
    {"option_facts", module_option_facts, METH_NOARGS,
     "option_facts($module, /)\n--\n\n"
     "Return a dict for each option, of its meaning and the values that it takes."},
    {"hash_facts", module_hash_facts, METH_NOARGS,
     "hash_facts($module, /)\n--\n\n"
     "Return a dict for each hash that the open schemes take."},
    {"rule", module_rule, METH_O,
     "rule($module, ring, /)\n--\n\n"
     "Return the options of an open scheme that state the ring's rule, or {} if none can."},
    {"has_exact_shares", module_has_exact_shares, METH_O,
     "has_exact_shares($module, ring, /)\n--\n\n"
     "Return whether the ring's shares are worked out, and not estimated from a sample."},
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
