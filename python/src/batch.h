/* Many keys, from any collection or column, and their owners. */
#ifndef BATCH_H
#define BATCH_H

#include "arrow.h"
#include "column.h"
#include "keys.h"
#include "snapshot.h"

/* So many keys are worth the wait to get the GIL back. */
enum { LARGE_BATCH = 4096 };

/* Keys that can be read without the GIL, whatever happens to the caller's collection. */
typedef struct Batch {
    size_t count;
    samering_text *texts; /* NULL unless the keys were read one by one */
    /* The rest belongs to batch.c. */
    Nulls nulls;
    const Chunk *chunks; /* `whole`, or those of `arrow` */
    size_t chunk_count;
    size_t reached; /* the chunk of the last batch_key */
    Chunk whole;
    ArrowColumn arrow;
    PyObject *objects; /* a NumPy array, seen through `view`, or a tuple, read into `texts` */
    Py_buffer view;
    PyObject *converted;
    Digits *digits;
} Batch;

bool read_batch(PyObject *collection, Nulls nulls, Batch *batch);
void free_batch(Batch *batch);

/* Writes each key's owner, or SAMERING_NONE. */
bool locate_batch(const Batch *batch, const Snapshot *snapshot, int32_t *owners);

/* The same in a new array, for PyMem_Free. */
int32_t *new_owners(const Batch *batch, const Snapshot *snapshot);

/* A key as Python should get it back. Ask in rising order, once the batch has been located. */
PyObject *batch_key(Batch *batch, size_t place);

#endif
