/* A change's arguments, from every shape that Python gives them. */
#ifndef NODES_H
#define NODES_H

#include "changing.h"

/* Starts a change that makes a ring afresh, with the options in `keywords`, a dict or NULL. It
 * passes over the one called `except`. On success the caller frees `change->core`. */
bool begin_afresh(smr_action action, PyObject *keywords, const char *except, Change *change);

/* These hand an argument over to the core, which copies it. */
typedef bool (*Giver)(smr_change *change, PyObject *argument);

bool give_nodes(smr_change *change, PyObject *nodes);

/* One text, or a collection of them. */
bool give_texts(smr_change *change, PyObject *texts);
bool give_servers(smr_change *change, PyObject *servers);

/* The argument that a call takes at `place` or as `keyword`, borrowed; NULL if it has neither. */
bool find_argument(const char *call, PyObject *args, Py_ssize_t place, PyObject *keywords,
                   const char *keyword, PyObject **argument);

#endif
