/* What the language modules share beyond samering.h, and the only private header that they
 * include. A module turns a host value into an smr_value, hands it over, and raises what comes
 * back. Nothing here keeps a value that it is given: texts are copied or used at once.
 * Locks, garbage collection and unwinding are each module's own. */
#ifndef SMR_HOST_H
#define SMR_HOST_H

#include "base/bytes.h"
#include "host/change.h"
#include "host/chash.h"
#include "host/facts.h"
#include "host/values.h"
#include "host/watcher.h"
#include "ring/movement.h"

#endif
