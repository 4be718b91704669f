/* Warnings about a file that loads, but may not say what its writer meant. */
#ifndef SMR_FILE_DOUBTS_H
#define SMR_FILE_DOUBTS_H

#include "file/parse.h"

samering_status smr_doubt_file(const smr_listing *listing, const smr_scheme *scheme,
                               smr_draft *draft, samering_error *error);

#endif
