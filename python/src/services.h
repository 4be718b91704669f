/* What Python lends to the core: memory, digests by name, and a say in long calls. */
#ifndef SERVICES_H
#define SERVICES_H

#include "common.h"

/* It reads the environment, which is safe only under the GIL. */
smr_host python_host(void);

/* A long call in the core, during which other threads run and signals are handled. */
typedef struct Pause {
    PyThreadState *dropped; /* NULL while the GIL is held */
    smr_interrupt interrupt;
} Pause;

/* A call that may run a hash function or one of hashlib's digests must `keep_gil`. */
void begin_pause(Pause *pause, bool keep_gil);
void end_pause(Pause *pause);

#endif
