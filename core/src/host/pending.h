/* The inside of a change, which modules do not see. */
#ifndef SMR_PENDING_H
#define SMR_PENDING_H

#include "file/load.h"
#include "host/change.h"

struct smr_change {
    smr_action action;
    smr_platform platform;
    smr_options options;
    smr_options copied_options; /* of a ring that was given as the nodes */
    smr_draft draft;
    samering_text *texts; /* in the draft's arena */
    size_t text_count;
    smr_settings settings; /* once prepared */

    /* For the actions that take a file. */
    smr_source *source;
    smr_content content;
    smr_listing listing;
    bool is_read;
};

#endif
