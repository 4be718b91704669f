#include "reading.h"

#include "errors.h"
#include "keys.h"

Snapshot *snapshot_of(Ring *ring)
{
    if (is_due(ring) && !follow_file(ring)) {
        return NULL;
    }
    if (!ring->now) {
        refuse(SMR_UNINITIALISED, Py_TYPE(ring)->tp_name);
        return NULL;
    }
    Py_INCREF(ring->now);
    return ring->now;
}

Snapshot *snapshot_of_argument(PyObject *object)
{
    if (!PyObject_TypeCheck(object, &RingType)) {
        refuse(SMR_BAD_RING, Py_TYPE(object)->tp_name);
        return NULL;
    }
    return snapshot_of((Ring *)object);
}

PyObject *ask_about_key(Ring *ring, PyObject *object, Question question, void *context)
{
    Key key;
    if (!read_key(object, ALONE, &key)) {
        return NULL;
    }
    Snapshot *snapshot = snapshot_of(ring);
    PyObject *answer = snapshot ? question(snapshot, key.text, context) : NULL;
    Py_XDECREF(snapshot);
    Py_XDECREF(key.converted);
    return answer;
}
