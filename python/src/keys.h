/* One key as bytes, borrowed wherever Python already has them. */
#ifndef KEYS_H
#define KEYS_H

#include "common.h"

typedef char Digits[sizeof "-9223372036854775808"];

typedef struct Key {
    samering_text text;
    PyObject *converted; /* the caller drops it when done with `text` */
    Digits digits;
} Key;

/* The three that borrow run no Python code and never raise: false means that the key is of
 * another kind. */

static inline bool borrow_ascii(PyObject *object, samering_text *text)
{
    if (!PyUnicode_CheckExact(object) || !PyUnicode_IS_COMPACT_ASCII(object)) {
        return false;
    }
    text->data = (const char *)((PyASCIIObject *)object + 1);
    text->size = (size_t)((PyASCIIObject *)object)->length;
    return true;
}

bool borrow_rare_key(PyObject *object, samering_text *text, char *digits);

static inline bool borrow_key(PyObject *object, samering_text *text, char *digits)
{
    return borrow_ascii(object, text) || borrow_rare_key(object, text, digits);
}

/* Reads a key of any kind. An error gives its `place` in a batch, unless that is ALONE. */
bool read_key(PyObject *object, size_t place, Key *key);

#endif
