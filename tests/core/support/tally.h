/* An allocator that keeps count, and refuses on demand. */
#ifndef TESTS_TALLY_H
#define TESTS_TALLY_H

#include "check.h"

typedef struct tally {
    size_t requests;
    size_t refuse;  /* the number of the request to refuse, from 1; 0 for none */
    size_t most;    /* refuse any request above this many bytes; 0 for 1 GiB */
    size_t largest; /* the most bytes asked for at once */
    size_t blocks;  /* not yet released, like `bytes` */
    size_t bytes;
} tally;

/* Blocks come filled with junk. */
samering_allocator counted_by(tally *count);

#endif
