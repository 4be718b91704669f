/* What Python calls, by file. interface.c and module.c name and document them. */
#ifndef METHODS_H
#define METHODS_H

#include "reading.h"

extern PyTypeObject TokensType, BalancerType;

/* description.c */
PyObject *ring_nodes(Ring *self, void *unused);
PyObject *ring_total_weight(Ring *self, void *unused);
PyObject *ring_scheme(Ring *self, void *unused);
PyObject *ring_warnings(Ring *self, void *unused);
PyObject *ring_fingerprint(Ring *self, void *unused);
PyObject *ring_options(Ring *self, void *unused);
PyObject *ring_generation(Ring *self, void *unused);
PyObject *ring_previous(Ring *self, void *unused);
PyObject *ring_node(Ring *self, PyObject *argument);
PyObject *ring_has(Ring *self, PyObject *argument);
PyObject *ring_sizeof(Ring *self, PyObject *unused);
int ring_contains(Ring *self, PyObject *argument);
Py_ssize_t ring_length(Ring *self);
PyObject *ring_iter(Ring *self);
PyObject *ring_repr(Ring *self);

/* changes.c */
int ring_init(Ring *self, PyObject *args, PyObject *keywords);
PyObject *ring_add(Ring *self, PyObject *argument);
PyObject *ring_remove(Ring *self, PyObject *argument);
PyObject *ring_replace(Ring *self, PyObject *argument);
PyObject *ring_sync(Ring *self, PyObject *argument);
PyObject *ring_reload(Ring *self, PyObject *unused);
PyObject *ring_clear(Ring *self, PyObject *unused);
PyObject *ring_swap(Ring *self, PyObject *args, PyObject *keywords);
PyObject *ring_mark_down(Ring *self, PyObject *argument);
PyObject *ring_mark_up(Ring *self, PyObject *argument);

/* lookups.c */
PyObject *ring_get(Ring *self, PyObject *argument);
PyObject *ring_get_many(Ring *self, PyObject *keys);
PyObject *ring_indices(Ring *self, PyObject *keys);
PyObject *ring_group(Ring *self, PyObject *keys);
PyObject *ring_replicas(Ring *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords);

/* positions.c */
PyObject *ring_position(Ring *self, PyObject *argument);
PyObject *ring_owner(Ring *self, PyObject *argument);
PyObject *ring_token(Ring *self, PyObject *argument);
PyObject *ring_tokens(Ring *self, PyObject *args, PyObject *keywords);
PyObject *ring_points(Ring *self, PyObject *argument);
PyObject *ring_ranges(Ring *self, PyObject *argument);
PyObject *ring_buckets(Ring *self, PyObject *args, PyObject *keywords);

/* movement.c */
PyObject *ring_shares(Ring *self, PyObject *unused);
PyObject *ring_diff(Ring *self, PyObject *argument);
PyObject *ring_moves(Ring *self, PyObject *args, PyObject *keywords);

/* balancer.c */
PyObject *ring_balancer(Ring *self, PyObject *args, PyObject *keywords);

/* storage.c */
PyObject *ring_copy(Ring *self, PyObject *unused);
PyObject *ring_deepcopy(Ring *self, PyObject *memo);
PyObject *ring_dump(Ring *self, PyObject *unused);
PyObject *ring_reduce(Ring *self, PyObject *unused);
PyObject *ring_getstate(Ring *self, PyObject *unused);
PyObject *ring_setstate(Ring *self, PyObject *state);
Ring *module_load(PyObject *module, PyObject *args, PyObject *keywords);
Ring *module_loads(PyObject *module, PyObject *args, PyObject *keywords);
Ring *module_watch(PyObject *module, PyObject *args, PyObject *keywords);
Ring *module_from_servers(PyObject *module, PyObject *args, PyObject *keywords);

/* facts.c */
PyObject *module_schemes(PyObject *module, PyObject *unused);
PyObject *module_kernels(PyObject *module, PyObject *unused);
PyObject *module_kernel(PyObject *module, PyObject *ring);
PyObject *module_has_exact_shares(PyObject *module, PyObject *ring);
PyObject *module_rule(PyObject *module, PyObject *ring);
PyObject *module_scheme_facts(PyObject *module, PyObject *unused);
PyObject *module_option_facts(PyObject *module, PyObject *unused);
PyObject *module_hash_facts(PyObject *module, PyObject *unused);

#endif
