/* Ways with points that only one original has. */
#ifndef SMR_QUIRKS_H
#define SMR_QUIRKS_H

#include "place/place.h"

/* carbon: a point that is taken moves up until it is free. */
extern const smr_quirk smr_bump_taken_points;

/* Kong: a point that is taken is passed over, and the member draws one more. */
extern const smr_quirk smr_redraw_taken_points;

/* xmemcached: of the members at one position, that position modulo their number picks one. */
extern const smr_quirk smr_pick_by_position;

/* HAProxy: points come from a server's id, not its name. */
extern const smr_quirk smr_points_from_ids;

/* The same, as some releases from 3.0 on had it by mistake. */
extern const smr_quirk smr_points_from_mixed_ids;

#endif
