#include "changing.h"

#include "errors.h"

/* What overtakes a change so often is its own hash function. */
enum { MOST_TRIES = 16 };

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

static Snapshot *build_next(const Change *change, const Snapshot *base)
{
    samering *core = NULL;
    samering_error error;
    if (!succeeded(change->build(change, base, &core, &error), &error)) {
        return NULL;
    }
    PyObject *function = base                             ? base->function
                         : change->options->hash_function ? change->options->hash_context
                                                          : NULL;
    Snapshot *next = new_snapshot(core, function, base);
    /* Warn first: a filter may turn the warning into an exception. */
    if (next && !change->quiet && !warn_of_news(base ? base->core : NULL, core)) {
        Py_CLEAR(next);
    }
    return next;
}

typedef enum Outcome { FAILED, OVERTAKEN, INSTALLED } Outcome;

static Outcome try_change(Ring *ring, const Change *change)
{
    Snapshot *before = ring->now;
    if (!before && !change->options) {
        refuse(SMR_UNINITIALISED, NULL);
        return FAILED;
    }
    Py_XINCREF(before);
    Snapshot *spare = build_next(change, change->options ? NULL : before);
    Outcome outcome = !spare                                            ? FAILED
                      : ring->now != before || is_runaway(&ring->turns) ? OVERTAKEN
                                                                        : INSTALLED;
    if (outcome == INSTALLED) {
        ring->now = spare;
        spare = before;
    }
    Py_XDECREF(spare);
    Py_XDECREF(before);
    return outcome;
}

PyObject *change_ring(Ring *ring, const Change *change)
{
    Turn turn;
    if (!begin_turn(&ring->turns, &turn)) {
        return NULL;
    }
    Outcome outcome = OVERTAKEN;
    for (int i = 0; outcome == OVERTAKEN && i < MOST_TRIES && !is_runaway(&ring->turns); i++) {
        outcome = try_change(ring, change);
    }
    end_turn(&ring->turns, turn);
    if (outcome == OVERTAKEN) {
        return refuse(SMR_REENTERED, NULL);
    }
    return outcome == INSTALLED ? retain((PyObject *)ring) : NULL;
}
