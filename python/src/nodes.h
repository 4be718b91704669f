/* Nodes and options, from every shape that Python gives them. */
#ifndef NODES_H
#define NODES_H

#include "common.h"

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

#endif
