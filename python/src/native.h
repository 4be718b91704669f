/* What the files of samering._native share. A function that gives NULL or false
 * has raised, unless its comment says otherwise. */
#ifndef NATIVE_H
#define NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "binding/binding.h"

/* One state of a ring. It never changes, so whoever holds a reference may run
 * Python code or drop the GIL while the ring moves on. */
typedef struct Snapshot {
    PyObject ob_base;
    samering *core;
    PyObject *names;    /* a tuple of str, by node index */
    PyObject *function; /* the hash function that `core` borrows, or NULL */
} Snapshot;

typedef struct Ring {
    PyObject ob_base;
    Snapshot *now; /* NULL until __init__ */
    PyObject *weak_references;
    /* The rest belongs to access.c. */
    PyThread_type_lock writer_lock;
    pid_t lock_process;
    uint64_t *threads_inside;
    size_t inside_count;
} Ring;

extern PyTypeObject RingType, SnapshotType, TokensType, BalancerType;

#define METHOD(function) ((PyCFunction)(void (*)(void))(function))

static inline PyObject *retain(PyObject *object)
{
    Py_INCREF(object);
    return object;
}

static inline samering_text bytes_text(PyObject *bytes)
{
    return (samering_text){PyBytes_AS_STRING(bytes), (size_t)PyBytes_GET_SIZE(bytes)};
}

/* A new reference to a node's name, or to None for SAMERING_NONE. */
static inline PyObject *name_of(const Snapshot *snapshot, int32_t node)
{
    return retain(node < 0 ? Py_None : PyTuple_GET_ITEM(snapshot->names, node));
}

/* ---- values.c ---- */

/* An attribute of samering._support, the part that is written in Python. */
PyObject *support(const char *name);
PyObject *call_support(const char *name, const char *tuple_format, ...);

/* Like isinstance, with a class of the standard library; -1 on failure. */
int is_instance(PyObject *object, const char *module, const char *name);

/* These two always give NULL. */
PyObject *raise_error(const samering_error *error);
PyObject *refuse(smr_fault fault, const char *detail);

static inline bool succeeded(samering_status status, const samering_error *error)
{
    if (status != SAMERING_OK) {
        raise_error(error);
    }
    return status == SAMERING_OK;
}

/* Text is borrowed from `object`. `what` names it if it has no UTF-8 form. */
bool read_text(PyObject *object, const char *what, samering_text *text);
bool read_value(PyObject *object, const char *what, smr_value *value);
bool read_name(PyObject *object, samering_text *name);
bool read_flag(PyObject *object, const char *what, bool *flag);

/* The bytes of a bytes-like object, which cannot change; None for any other object. */
PyObject *frozen_bytes(PyObject *object);

/* An int for whatever stands for one; None for any other object, booleans included. */
PyObject *as_integer(PyObject *object);

/* An iterator over a collection. A string is none, and is refused with `fault`. */
PyObject *iterate(PyObject *collection, smr_fault fault);
PyObject *tuple_of(PyObject *collection, smr_fault fault);

/* A list of the names of `count` nodes. */
PyObject *name_list(const Snapshot *snapshot, const int32_t *nodes, size_t count);

/* Appends a new reference, which may be NULL, to `*list`; on failure that becomes NULL. */
void append(PyObject **list, PyObject *item);

/* Room for `count` items, for PyMem_Free. */
void *allocate(size_t count, size_t size);

/* ---- keys.c ---- */

typedef char Digits[sizeof "-9223372036854775808"];

typedef struct Key {
    samering_text text;
    PyObject *converted; /* the caller drops it when done with `text` */
    Digits digits;
} Key;

/* Keys that stay as they are, whatever happens to the caller's collection. */
typedef struct Batch {
    PyObject *keys; /* a tuple of the caller's objects */
    samering_text *texts;
    size_t count;
    PyObject *converted;
    Digits *digits;
} Batch;

bool borrow_rare_key(PyObject *object, samering_text *text, char *digits);
bool convert_key(PyObject *object, Key *key);

static inline bool borrow_ascii(PyObject *object, samering_text *text)
{
    if (!PyUnicode_CheckExact(object) || !PyUnicode_IS_COMPACT_ASCII(object)) {
        return false;
    }
    text->data = (const char *)((PyASCIIObject *)object + 1);
    text->size = (size_t)((PyASCIIObject *)object)->length;
    return true;
}

/* Runs no Python code and never raises: false means that the key needs convert_key. */
static inline bool borrow_key(PyObject *object, samering_text *text, char *digits)
{
    return borrow_ascii(object, text) || borrow_rare_key(object, text, digits);
}

static inline bool read_key(PyObject *object, Key *key)
{
    key->converted = NULL;
    return borrow_key(object, &key->text, key->digits) || convert_key(object, key);
}

PyObject *key_tuple(PyObject *collection);
bool read_batch(PyObject *collection, Batch *batch);
void free_batch(Batch *batch);

/* ---- nodes.c ---- */

/* `owners` keeps the borrowed texts alive. */
typedef struct Nodes {
    samering_node *items;
    size_t count;
    PyObject *owners;
} Nodes;

bool read_nodes(PyObject *object, Nodes *nodes);
void free_nodes(Nodes *nodes);

/* Borrows a value from a dict, or gives NULL. It neither raises nor runs Python code. */
PyObject *keyword_value(PyObject *keywords, const char *word);

/* Borrows from `keywords`, a dict or NULL, and passes over the one called `except`. */
bool read_options(PyObject *keywords, const char *except, samering_options *options);

/* ---- snapshot.c ---- */

/* Takes over `core`, even on failure. `before`, which may be NULL, lends its names. */
Snapshot *new_snapshot(samering *core, PyObject *function, const Snapshot *before);

samering_status call_hash_function(void *function, samering_text input, samering_hash *result,
                                   samering_error *error);

/* ---- access.c ---- */

/* A new reference to the present state, for calls that hash no key. */
Snapshot *snapshot_of(Ring *ring);

/* The same around calls that do, and so may run the hash function. */
Snapshot *begin_lookup(Ring *ring);
void end_lookup(Ring *ring, Snapshot *snapshot);

/* Reads a key and asks about it, between begin_lookup and end_lookup. */
typedef PyObject *(*Question)(const Snapshot *snapshot, samering_text key, void *context);
PyObject *ask_about_key(Ring *ring, PyObject *object, Question question, void *context);

/* So many keys are worth the wait to get the GIL back. */
enum { LARGE_BATCH = 4096 };

/* Around a core call that may take long. `second` may be NULL. */
PyThreadState *drop_gil(const Snapshot *first, const Snapshot *second);
void take_gil(PyThreadState *dropped);

/* A writer's turn. Between begin and end, the core sets `built` or `error`. */
typedef struct Change {
    Ring *ring;
    PyThread_type_lock lock;
    Snapshot *before;     /* NULL when starting afresh */
    const samering *base; /* its core */
    PyObject *function;
    bool quiet; /* give no warnings */
    samering *built;
    samering_error error;
} Change;

bool begin_change(Change *change, Ring *ring);
bool begin_afresh(Change *change, Ring *ring, const samering_options *options);

/* Installs what was built, and gives a new reference to the ring. */
PyObject *end_change(Change *change, samering_status status);

void free_access(Ring *ring);

/* ---- The methods of Ring, by file. ring.c documents them. ---- */

/* description.c */
PyObject *ring_nodes(Ring *self, void *unused);
PyObject *ring_total_weight(Ring *self, void *unused);
PyObject *ring_scheme(Ring *self, void *unused);
PyObject *ring_warnings(Ring *self, void *unused);
PyObject *ring_fingerprint(Ring *self, void *unused);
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
PyObject *ring_clear(Ring *self, PyObject *unused);
PyObject *ring_swap(Ring *self, PyObject *args, PyObject *keywords);
PyObject *ring_mark_down(Ring *self, PyObject *argument);
PyObject *ring_mark_up(Ring *self, PyObject *argument);

/* lookups.c */
PyObject *ring_get(Ring *self, PyObject *argument);
PyObject *ring_get_many(Ring *self, PyObject *argument);
PyObject *ring_group(Ring *self, PyObject *argument);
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
PyObject *module_load(PyObject *module, PyObject *args, PyObject *keywords);
PyObject *module_loads(PyObject *module, PyObject *args, PyObject *keywords);

#endif
