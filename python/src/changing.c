#include "changing.h"

#include "errors.h"
#include "services.h"

/* After a few tries a change keeps the GIL, and so shuts out other threads' finalizers. What
 * overtakes it even then is most likely its own hash function. */
enum { POLITE_TRIES = 2, MOST_TRIES = 16 };

/* After FAILED, either an exception is raised or the core's error is filled. */
typedef enum Outcome { FAILED, OVERTAKEN, UNCHANGED, CHANGED } Outcome;

/* ---- One try ---- */

static bool warn(const char *line)
{
    PyObject *category = support("RingWarning");
    bool ok = category && PyErr_WarnFormat(category, 1, "%s", line) == 0;
    Py_XDECREF(category);
    return ok;
}

static bool warn_of_news(const samering *before, const samering *after)
{
    bool ok = true;
    const char *line = NULL;
    for (size_t i = 0; ok && (line = samering_warning(after, i)); i++) {
        ok = !smr_warning_is_new(before, after, i) || warn(line);
    }
    return ok;
}

/* `base` is NULL when starting afresh. */
static Snapshot *build_next(const Change *change, Snapshot *base, samering_error *error)
{
    const samering *old = base ? base->core : NULL;
    samering *core = NULL;
    Pause pause;
    begin_pause(&pause, change->keep_gil || smr_change_calls_host(change->core, old));
    samering_status status = smr_change_build(change->core, old, &core, error);
    end_pause(&pause);
    if (status != SAMERING_OK) {
        return NULL;
    }
    /* Under a hash function even this overtakes, so that one that keeps trying is found out. */
    if (base && core == old && !base->function) {
        samering_free(core);
        Py_INCREF(base);
        return base;
    }
    Snapshot *next = new_snapshot(core, base ? base->function : change->function, base);
    /* Warn first: a filter may turn the warning into an exception. */
    if (next && !change->quiet && !warn_of_news(old, core)) {
        Py_CLEAR(next);
    }
    return next;
}

/* The caller holds `before`, which was the ring's state when the try began. */
static Outcome build_and_install(Ring *ring, Snapshot *before, const Change *change,
                                 samering_error *error)
{
    Snapshot *next = build_next(change, change->afresh ? NULL : before, error);
    if (!next) {
        return FAILED;
    }
    if (ring->now != before || is_runaway(&ring->turns)) {
        Py_DECREF(next);
        return OVERTAKEN;
    }
    Outcome outcome = before && before->generation == next->generation ? UNCHANGED : CHANGED;
    ring->now = next;
    ring->is_watching &= !change->afresh;
    Py_XDECREF(before);
    return outcome;
}

static bool read_and_prepare(const Change *change, samering_error *error)
{
    /* The file may be slow, or a pipe that another thread fills. */
    Pause pause;
    begin_pause(&pause, change->keep_gil || !change->has_file);
    samering_status status = smr_change_read(change->core, &pause.interrupt, error);
    end_pause(&pause);
    if (status == SAMERING_OK) {
        status = smr_change_prepare(change->core, error);
    }
    return status == SAMERING_OK;
}

/* A file that cannot be read is Python's OSError, with its number and path. */
static void raise_for_file(const smr_change *change, const samering_error *error)
{
    if (error->status == SAMERING_UNREADABLE && !PyErr_Occurred()) {
        errno = error->os_error;
        PyErr_SetFromErrnoWithFilename(PyExc_OSError, smr_change_path(change));
    }
}

/* ---- Trying until nothing comes between ---- */

typedef Outcome (*Attempt)(Ring *ring, Snapshot *before, const Change *change,
                           samering_error *error);

static Outcome persist(Ring *ring, Attempt attempt, Change change)
{
    Turn turn;
    if (!begin_turn(&ring->turns, &turn)) {
        return FAILED;
    }
    samering_error error = {0};
    Outcome outcome = OVERTAKEN;
    for (int i = 0; outcome == OVERTAKEN && i < MOST_TRIES && !is_runaway(&ring->turns); i++) {
        Snapshot *before = ring->now;
        Py_XINCREF(before);
        change.keep_gil = i >= POLITE_TRIES;
        outcome = attempt(ring, before, &change, &error);
        if (outcome == OVERTAKEN) {
            smr_refuse(before && before->function ? SMR_REENTERED : SMR_TOO_BUSY, NULL, &error);
        }
        Py_XDECREF(before);
    }
    end_turn(&ring->turns, turn);
    if (outcome == FAILED || outcome == OVERTAKEN) {
        raise_error(&error);
        return FAILED;
    }
    return outcome;
}

bool change_ring(Ring *ring, const Change *change)
{
    samering_error error;
    if (!read_and_prepare(change, &error)) {
        raise_for_file(change->core, &error);
        return raise_error(&error);
    }
    return persist(ring, build_and_install, *change) != FAILED;
}

/* Each try reads the file anew, or it could put back what a later reload has just replaced. */
static Outcome try_reload(Ring *ring, Snapshot *before, const Change *manner, samering_error *error)
{
    Change change = *manner;
    if (smr_change_of(SMR_RELOAD, before->core, &change.core, error) != SAMERING_OK) {
        return FAILED;
    }
    Outcome outcome = FAILED;
    if (read_and_prepare(&change, error)) {
        outcome = build_and_install(ring, before, &change, error);
    } else {
        raise_for_file(change.core, error);
    }
    smr_change_free(change.core);
    return outcome;
}

int reload_ring(Ring *ring)
{
    if (!ring->now) {
        refuse(SMR_UNINITIALISED, NULL);
        return -1;
    }
    Outcome outcome = persist(ring, try_reload, (Change){.has_file = true});
    return outcome == FAILED ? -1 : outcome == CHANGED;
}

/* ---- Watching ---- */

/* False if there is something to tell. A reload that is overtaken waits for the next check. */
static bool check_file(Ring *ring, Snapshot *before, samering_error *error)
{
    Change change = {0};
    Pause pause;
    begin_pause(&pause, false);
    samering_status status = smr_watcher_poll(ring->watcher, before->core, &change.core, error);
    end_pause(&pause);
    if (status != SAMERING_OK || !change.core) {
        return status == SAMERING_OK;
    }
    bool ok = smr_change_prepare(change.core, error) == SAMERING_OK &&
              build_and_install(ring, before, &change, error) != FAILED;
    /* An exception is no fault of the file, which is tried again, unless it was its warning. */
    if (!ok && (!PyErr_Occurred() || PyErr_ExceptionMatches(PyExc_Warning))) {
        smr_watcher_refuse(ring->watcher, error);
    }
    smr_change_free(change.core);
    return ok;
}

bool follow_file(Ring *ring)
{
    Turn turn;
    if (!begin_turn_if_free(&ring->turns, &turn)) {
        return !PyErr_Occurred();
    }
    Snapshot *before = ring->now;
    Py_INCREF(before);
    samering_error error = {0};
    bool ok = check_file(ring, before, &error);
    end_turn(&ring->turns, turn);
    Py_DECREF(before);
    return ok || (!PyErr_Occurred() && warn(error.message));
}
