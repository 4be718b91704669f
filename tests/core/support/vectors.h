/* Reads compat-vectors/. */
#ifndef TESTS_VECTORS_H
#define TESTS_VECTORS_H

#include <jansson.h>

#include "rings.h"

/* The file of that name, less ".json". The test holds it. */
json_t *read_vectors(const char *name);

samering_text text_in(const json_t *string);

/* The case's ring, after its steps. */
samering *build_case(const char *scheme_name, const json_t *vector);

/* Calls `visit` for each case of each scheme's file, and gives how many there were. */
size_t for_each_case(void (*visit)(const char *scheme_name, json_t *vector));

#endif
