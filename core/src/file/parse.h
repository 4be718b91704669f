/* The grammar of a ring file: a line is a setting or a node. */
#ifndef SMR_PARSE_H
#define SMR_PARSE_H

#include "file/scan.h"
#include "ring/draft.h"

/* What a file says besides its nodes, and on which lines. */
typedef struct smr_listing {
    const char *path; /* may be NULL */
    bool is_followed; /* so what a failed deploy leaves is an error */
    smr_options options;
    size_t option_lines[32];  /* by the number of the option's bit */
    size_t hidden_text_line;  /* of the first name that hides text, or 0 */
    bool has_bare_weight;     /* with no `weight=` before it */
    const char *other_format; /* what else the file looks like, or NULL */
    bool has_settings;
    bool first_is_lone_word;
    bool ends_in_weight; /* with no newline after it */
} smr_listing;

samering_status smr_parse(smr_scanner *scanner, smr_listing *listing, smr_draft *draft,
                          samering_error *error);

#endif
