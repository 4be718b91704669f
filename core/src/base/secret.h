/* A server's URL may hold a password, which no name or message may show. */
#ifndef SMR_SECRET_H
#define SMR_SECRET_H

#include "base/writer.h"

/* Writes `text` without the `user:password@` of a URL, and without parameters that include a
 * password. `mask` stands in the place of each. */
void smr_write_public(smr_writer *writer, samering_text text, const char *mask);

/* Also true where a stray separator has cut the password off from its URL. */
bool smr_may_hold_secret(samering_text text);

#endif
