/* From lists of servers, as a scheme's client spells them, to a ring. */
#ifndef SMR_SERVERS_H
#define SMR_SERVERS_H

#include "ring/draft.h"

/* A server that is listed twice is in the draft twice. */
samering_status smr_draft_servers(const samering_text *lists, size_t count,
                                  const smr_settings *settings, smr_draft *draft,
                                  samering_error *error);

/* Builds from such a draft, with one node for each name. */
samering_status smr_build_servers(const smr_settings *settings, smr_draft *draft, samering **out,
                                  samering_error *error);

#endif
