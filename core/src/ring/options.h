/* The options by name, for checking, reading and writing them alike. */
#ifndef SMR_OPTIONS_H
#define SMR_OPTIONS_H

#include "base/message.h"

typedef struct smr_option {
    const char *name;
    unsigned bit;
    uint32_t most; /* of a number, whose least is 1; 0 for a text */
    size_t offset; /* in samering_options */
} smr_option;

enum { SMR_OPTION_COUNT = 8 };

extern const smr_option smr_options[SMR_OPTION_COUNT];

/* Whatever the name's case; NULL if there is none. */
const smr_option *smr_find_option(samering_text name);

static inline uint32_t *smr_option_number(samering_options *options, const smr_option *option)
{
    return (uint32_t *)(void *)((char *)options + option->offset);
}

static inline samering_text *smr_option_text(samering_options *options, const smr_option *option)
{
    return (samering_text *)(void *)((char *)options + option->offset);
}

/* Accepts a whole number from 1 to `most`. */
samering_status smr_check_count(const char *name, double number, uint32_t most, smr_subject subject,
                                samering_error *error);

#endif
