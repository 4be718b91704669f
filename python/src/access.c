/* Who may read and change a ring, and when.
 *
 * Readers hold a snapshot and wait for nobody. Writers take turns, because a
 * hash function or a warning lets other threads run in the middle of a change.
 * A thread that is already inside the ring may not change it. */
#include "native.h"

#include <unistd.h>

static uint64_t this_thread(void)
{
    return PyThreadState_GetID(PyThreadState_Get());
}

/* This thread's place among those inside, or `inside_count`. The marks are on
 * the heap, since greenlets swap the C stack from under a hash function. */
static size_t find_mark(const Ring *ring)
{
    uint64_t thread = this_thread();
    size_t at = 0;
    while (at < ring->inside_count && ring->threads_inside[at] != thread) {
        at++;
    }
    return at;
}

static bool enter(Ring *ring)
{
    size_t size = (ring->inside_count + 1) * sizeof(uint64_t);
    uint64_t *threads = PyMem_Realloc(ring->threads_inside, size);
    if (!threads) {
        PyErr_NoMemory();
        return false;
    }
    threads[ring->inside_count++] = this_thread();
    ring->threads_inside = threads;
    return true;
}

static void leave(Ring *ring)
{
    size_t at = find_mark(ring);
    ring->threads_inside[at] = ring->threads_inside[--ring->inside_count];
}

Snapshot *snapshot_of(Ring *ring)
{
    if (!ring->now) {
        refuse(SMR_UNINITIALISED, Py_TYPE(ring)->tp_name);
        return NULL;
    }
    Py_INCREF(ring->now);
    return ring->now;
}

Snapshot *begin_lookup(Ring *ring)
{
    Snapshot *snapshot = snapshot_of(ring);
    if (snapshot && snapshot->function && !enter(ring)) {
        Py_CLEAR(snapshot);
    }
    return snapshot;
}

void end_lookup(Ring *ring, Snapshot *snapshot)
{
    if (snapshot->function) {
        leave(ring);
    }
    Py_DECREF(snapshot);
}

PyObject *ask_about_key(Ring *ring, PyObject *object, Question question, void *context)
{
    Key key;
    if (!read_key(object, &key)) {
        return NULL;
    }
    PyObject *answer = NULL;
    Snapshot *snapshot = begin_lookup(ring);
    if (snapshot) {
        answer = question(snapshot, key.text, context);
        end_lookup(ring, snapshot);
    }
    Py_XDECREF(key.converted);
    return answer;
}

PyThreadState *drop_gil(const Snapshot *first, const Snapshot *second)
{
    return first->function || (second && second->function) ? NULL : PyEval_SaveThread();
}

void take_gil(PyThreadState *dropped)
{
    if (dropped) {
        PyEval_RestoreThread(dropped);
    }
}

static PyThread_type_lock wait_for_turn(Ring *ring)
{
    /* After a fork the lock's holder may be gone for good, so the lock is abandoned. */
    pid_t process = getpid();
    if (!ring->writer_lock || ring->lock_process != process) {
        ring->writer_lock = PyThread_allocate_lock();
        ring->lock_process = process;
    }
    PyThread_type_lock lock = ring->writer_lock;
    if (!lock) {
        return PyErr_NoMemory();
    }
    PyLockStatus status = PyThread_acquire_lock_timed(lock, 0, false);
    while (status != PY_LOCK_ACQUIRED) {
        if (PyErr_CheckSignals() < 0) {
            return NULL;
        }
        PyThreadState *dropped = PyEval_SaveThread();
        status = PyThread_acquire_lock_timed(lock, -1, true);
        PyEval_RestoreThread(dropped);
    }
    return lock;
}

static void end_turn(Change *change)
{
    leave(change->ring);
    PyThread_release_lock(change->lock);
}

static bool begin_turn(Change *change, Ring *ring)
{
    if (find_mark(ring) < ring->inside_count) {
        refuse(SMR_REENTERED, Py_TYPE(ring)->tp_name);
        return false;
    }
    *change = (Change){.ring = ring, .lock = wait_for_turn(ring)};
    if (change->lock && !enter(ring)) {
        PyThread_release_lock(change->lock);
        return false;
    }
    return change->lock != NULL;
}

bool begin_afresh(Change *change, Ring *ring, const samering_options *options)
{
    if (!begin_turn(change, ring)) {
        return false;
    }
    change->function = options->hash_function ? options->hash_context : NULL;
    return true;
}

bool begin_change(Change *change, Ring *ring)
{
    if (!begin_turn(change, ring)) {
        return false;
    }
    change->before = snapshot_of(ring);
    if (!change->before) {
        end_turn(change);
        return false;
    }
    change->base = change->before->core;
    change->function = change->before->function;
    return true;
}

static bool warn_of_news(const samering *before, const samering *after)
{
    bool ok = true;
    const char *line = NULL;
    for (size_t i = 0; ok && (line = samering_warning(after, i)); i++) {
        if (smr_warning_is_new(before, after, i)) {
            PyObject *category = support("RingWarning");
            ok = category && PyErr_WarnFormat(category, 1, "%s", line) == 0;
            Py_XDECREF(category);
        }
    }
    return ok;
}

PyObject *end_change(Change *change, samering_status status)
{
    Snapshot *spare = NULL;
    if (succeeded(status, &change->error)) {
        spare = new_snapshot(change->built, change->function, change->before);
    }
    /* Warn first: a filter may turn the warning into an exception. */
    bool ok = spare && (change->quiet || warn_of_news(change->base, spare->core));
    if (ok) {
        Snapshot *old = change->ring->now;
        change->ring->now = spare;
        spare = old;
    }
    end_turn(change);
    Py_XDECREF(spare);
    Py_XDECREF(change->before);
    return ok ? retain((PyObject *)change->ring) : NULL;
}

void free_access(Ring *ring)
{
    if (ring->writer_lock && ring->lock_process == getpid()) {
        PyThread_free_lock(ring->writer_lock);
    }
    PyMem_Free(ring->threads_inside);
}
