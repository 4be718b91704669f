/* What the core says of its schemes, options, hashes and kernels, mostly for the command. */
#include "methods.h"

#include "errors.h"
#include "records.h"
#include "values.h"

static PyObject *listing(const char *(*item_at)(size_t))
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && item_at(i); i++) {
        append(&list, PyUnicode_FromString(item_at(i)));
    }
    return list;
}

PyObject *module_schemes(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    return listing(samering_scheme_at);
}

PyObject *module_kernels(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    return listing(samering_kernel_at);
}

PyObject *module_kernel(PyObject *Py_UNUSED(module), PyObject *ring)
{
    Snapshot *snapshot = snapshot_of_argument(ring);
    PyObject *name = snapshot ? PyUnicode_FromString(samering_kernel(snapshot->core)) : NULL;
    Py_XDECREF(snapshot);
    return name;
}

PyObject *module_has_exact_shares(PyObject *Py_UNUSED(module), PyObject *ring)
{
    Snapshot *snapshot = snapshot_of_argument(ring);
    PyObject *answer = snapshot ? PyBool_FromLong(smr_shares_are_exact(snapshot->core)) : NULL;
    Py_XDECREF(snapshot);
    return answer;
}

PyObject *module_rule(PyObject *Py_UNUSED(module), PyObject *ring)
{
    Snapshot *snapshot = snapshot_of_argument(ring);
    PyObject *rule = snapshot ? entries_of(snapshot->core, smr_rule_at) : NULL;
    Py_XDECREF(snapshot);
    return rule;
}

static PyObject *flag(bool value)
{
    return value ? Py_True : Py_False;
}

static PyObject *defaults_of(size_t scheme)
{
    PyObject *defaults = PyDict_New();
    smr_entry entry;
    for (size_t at = 0; defaults && smr_scheme_option_at(scheme, &at, &entry);) {
        put(&defaults, entry.name, new_value(entry.value));
    }
    return defaults;
}

static PyObject *hashes_of(size_t scheme)
{
    PyObject *list = PyList_New(0);
    const char *name = NULL;
    for (size_t i = 0; list && (name = smr_scheme_hash_at(scheme, i)); i++) {
        append(&list, PyUnicode_FromString(name));
    }
    return list;
}

static PyObject *scheme_record(size_t scheme, const smr_scheme_facts *facts)
{
    PyObject *defaults = defaults_of(scheme);
    PyObject *options = defaults ? PyDict_Keys(defaults) : NULL;
    PyObject *hashes = options ? hashes_of(scheme) : NULL;
    /* clang-format off */
    return Py_BuildValue("{ss ss ss sN sN sN sO sO sO sO sO sO}",
                         "name", facts->name,
                         "matches", facts->matches,
                         "weights", facts->weights,
                         "options", options,
                         "defaults", defaults,
                         "hashes", hashes,
                         "is_open", flag(facts->is_open),
                         "takes_any_hash", flag(facts->takes_any_hash),
                         "takes_any_digest", flag(facts->takes_any_digest),
                         "takes_function", flag(facts->takes_function),
                         "takes_nodes_vnodes", flag(facts->takes_nodes_vnodes),
                         "order_places", flag(facts->order_places));
    /* clang-format on */
}

PyObject *module_scheme_facts(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    PyObject *list = PyList_New(0);
    smr_scheme_facts facts;
    for (size_t i = 0; list && smr_describe_scheme(i, &facts); i++) {
        append(&list, scheme_record(i, &facts));
    }
    return list;
}

static PyObject *option_record(const smr_option_facts *facts)
{
    PyObject *choices = PyList_New(0);
    for (const char *const *choice = facts->choices; choices && choice && *choice; choice++) {
        append(&choices, PyUnicode_FromString(*choice));
    }
    /* clang-format off */
    return Py_BuildValue("{ss sz ss sk sk sN}",
                         "name", facts->name,
                         "help", facts->help,
                         "kind", facts->kind == SMR_TEXT ? "text" : "number",
                         "least", (unsigned long)facts->least,
                         "most", (unsigned long)facts->most,
                         "choices", choices);
    /* clang-format on */
}

PyObject *module_option_facts(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    PyObject *list = PyList_New(0);
    smr_option_facts facts;
    for (size_t i = 0; list && smr_describe_option(i, &facts); i++) {
        append(&list, option_record(&facts));
    }
    return list;
}

PyObject *module_hash_facts(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused))
{
    PyObject *list = PyList_New(0);
    smr_hash_facts facts;
    for (size_t i = 0; list && smr_describe_hash(i, &facts); i++) {
        append(&list, Py_BuildValue("{ss sK sO sI}", "name", facts.name, "last",
                                    (unsigned long long)facts.last, "seeded", flag(facts.seeded),
                                    "words", facts.words));
    }
    return list;
}
