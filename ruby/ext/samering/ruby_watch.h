/* How every query reaches a ring. A watched ring first checks its file if it is time, and that
 * may run Ruby code: so open a ring before borrowing any bytes. */
#ifndef SMRB_WATCH_H
#define SMRB_WATCH_H

#include "ruby_ring.h"

void smrb_check_file(VALUE ring);

/* The ring's state, good until Ruby code runs. */
static inline smrb_snapshot *smrb_latest(VALUE ring)
{
    const samering_watcher *watcher = smrb_ring_of(ring)->watcher;
    if (watcher && RB_UNLIKELY(samering_watcher_due(watcher))) {
        smrb_check_file(ring);
    }
    return smrb_now(ring);
}

/* Opens that state, and names the ring as the caller of the core's next call. */
void smrb_open(smrb_view *view, VALUE ring);

#endif
