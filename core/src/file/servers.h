/* From lists of servers, as a scheme's client spells them, to nodes. */
#ifndef SMR_SERVERS_H
#define SMR_SERVERS_H

#include "ring/draft.h"

samering_status smr_draft_servers(const samering_text *lists, size_t count,
                                  const smr_settings *settings, smr_draft *draft,
                                  samering_error *error);

#endif
