#include "turns.h"

#include "errors.h"

/* More changes than this, each inside the last, come from a hash function and not from chance. */
enum { MOST_NESTED = 8 };

unsigned long forks_so_far;

/* Of any ring: two threads that each waited inside a change could wait for each other. */
static _Thread_local size_t changes_in_this_thread;

static PyObject *note_fork(PyObject *Py_UNUSED(self), PyObject *Py_UNUSED(unused))
{
    forks_so_far++;
    return retain(Py_None);
}

bool count_forks(void)
{
    static PyMethodDef definition = {"note_fork", note_fork, METH_NOARGS, NULL};
    PyObject *function = PyCFunction_New(&definition, NULL);
    PyObject *done = function ? call_support("call_after_fork", "(N)", function) : NULL;
    Py_XDECREF(done);
    return done != NULL;
}

/* False if a signal cut the wait short. */
static bool pass_gate(PyThread_type_lock gate, PyThread_type_lock lock, PY_TIMEOUT_T patience)
{
    if (PyThread_acquire_lock_timed(gate, patience, true) != PY_LOCK_ACQUIRED) {
        return false;
    }
    PyLockStatus status = PyThread_acquire_lock_timed(lock, patience, true);
    PyThread_release_lock(gate);
    return status == PY_LOCK_ACQUIRED;
}

static bool wait_for(PyThread_type_lock gate, PyThread_type_lock lock)
{
    bool acquired = pass_gate(gate, lock, 0);
    while (!acquired && PyErr_CheckSignals() == 0) {
        PyThreadState *dropped = PyEval_SaveThread();
        acquired = pass_gate(gate, lock, -1);
        PyEval_RestoreThread(dropped);
    }
    return acquired;
}

static bool make_locks(Turns *turns)
{
    /* After a fork a lock's holder may be gone for good, so the locks are abandoned. */
    if (turns->forks != forks_so_far) {
        *turns = (Turns){.forks = forks_so_far};
    }
    turns->lock = turns->lock ? turns->lock : PyThread_allocate_lock();
    turns->gate = turns->gate ? turns->gate : PyThread_allocate_lock();
    return (turns->lock && turns->gate) || PyErr_NoMemory();
}

static bool go_in(Turns *turns, Turn turn)
{
    turns->under_way += turn.forks == turns->forks;
    changes_in_this_thread++;
    return true;
}

bool begin_turn(Turns *turns, Turn *turn)
{
    if (!make_locks(turns)) {
        return false;
    }
    *turn = (Turn){.forks = forks_so_far};
    /* As Python shuts down it stops daemon threads where they are, with whatever they hold. */
    if (!changes_in_this_thread && Py_IsInitialized()) {
        turn->lock = turns->lock;
        return wait_for(turns->gate, turn->lock) && go_in(turns, *turn);
    }
    if (turns->runaway || turns->under_way >= MOST_NESTED) {
        turns->runaway = true;
        return refuse(SMR_REENTERED, NULL);
    }
    return go_in(turns, *turn);
}

bool begin_turn_if_free(Turns *turns, Turn *turn)
{
    if (!make_locks(turns)) {
        return false;
    }
    *turn = (Turn){turns->lock, forks_so_far};
    return pass_gate(turns->gate, turn->lock, 0) && go_in(turns, *turn);
}

void end_turn(Turns *turns, Turn turn)
{
    changes_in_this_thread--;
    if (turn.forks == turns->forks && --turns->under_way == 0) {
        turns->runaway = false;
    }
    if (turn.lock) {
        PyThread_release_lock(turn.lock);
    }
}

void free_turns(Turns *turns)
{
    if (turns->lock && turns->forks == forks_so_far) {
        PyThread_free_lock(turns->lock);
    }
    if (turns->gate && turns->forks == forks_so_far) {
        PyThread_free_lock(turns->gate);
    }
}
