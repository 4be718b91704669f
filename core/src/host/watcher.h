/* Following a file. Before each look-up on a watched ring, a module does this, under its lock:
 *
 *     if (samering_watcher_due(watcher)) {
 *         if (smr_watcher_poll(watcher, ring, &change, &error) != SAMERING_OK) warn(error);
 *         else if (change && !prepare_build_and_install(change, &error)) {
 *             smr_watcher_refuse(watcher, &error);
 *             warn(error);
 *         }
 *     }
 */
#ifndef SMR_WATCHER_H
#define SMR_WATCHER_H

#include "host/change.h"

/* For a ring that SMR_WATCH made. Nil is one second. Free it with samering_watcher_free. */
samering_status smr_watcher_new(const samering *ring, smr_value every, samering_watcher **out,
                                samering_error *error);

/* Reads the file, and never waits for a pipe. Sets `*change` to NULL, or to a reload that has
 * been read and that the caller must free. A failure is told once. */
samering_status smr_watcher_poll(samering_watcher *watcher, const samering *ring,
                                 smr_change **change, samering_error *error);

/* The last change failed, so is not offered again. Turns its error into the warning to give. */
void smr_watcher_refuse(samering_watcher *watcher, samering_error *error);

/* Whether the last check found the very file that the ring was made from. */
bool smr_watcher_is_current(const samering_watcher *watcher, const samering *ring);

#endif
