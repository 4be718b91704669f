/* Options and the fields of a node, each a row of a table. Checking, parsing, dumping, records
 * and the command's flags all read these two tables, so a new setting is stated once. */
#ifndef SMR_FIELDS_H
#define SMR_FIELDS_H

#include "base/value.h"
#include "scheme/scheme.h"

/* The core's own facts about a node, in its `flags`. */
enum {
    SMR_LISTED_DOWN = 1 << 0, /* its list or file says that it is down */
    SMR_MARKED_DOWN = 1 << 1, /* mark_down says so */
    SMR_SWAPPED = 1 << 2,     /* its label came from a swap, and the next change forgets it */
    SMR_UNORDERED = 1 << 3,   /* it came from a map that has no order */
    SMR_RAW_LABEL = 1 << 4,   /* its label need not be UTF-8 */
    SMR_COPIED = 1 << 5,      /* from a ring, so fields that do not fit are left out, not refused */
    SMR_RECORD = 1 << 6,      /* through a record, which shows a weight even if none was given */
    SMR_WEIGHT_MEANT = 1 << 7 /* that record says that one was */
};

typedef struct smr_node {
    samering_node plain; /* as C sees it. In a ring, `down` is true if either flag says so */
    samering_text slots;
    double copied_weight; /* as the ring that it was copied from counted it, or 0 */
    uint32_t id;
    unsigned given; /* `plain.given`, with the bits of the two fields above */
    unsigned flags;
    uint32_t line; /* in its file, or 0 */
} smr_node;

typedef enum smr_type {
    SMR_NAME_TYPE,    /* samering_text */
    SMR_KEYWORD_TYPE, /* char[SMR_OPTION_SIZE], in lower case when it is read from a file */
    SMR_STRING_TYPE,  /* the same, as it is */
    SMR_PAIR_TYPE,    /* char[2] */
    SMR_CHOICE_TYPE,  /* uint32_t: an index in `choices` */
    SMR_WHOLE_TYPE,   /* uint32_t, from `least` to `most` */
    SMR_REAL_TYPE,    /* double */
    SMR_FLAG_TYPE     /* bool */
} smr_type;

typedef struct smr_field {
    const char *name;
    unsigned bit; /* in `given` */
    smr_type type;
    size_t offset; /* in smr_options or smr_node */
    uint32_t least;
    uint32_t most;
    const char *const *choices;
    const char *help;
} smr_field;

/* Each ends with a NULL name. */
extern const smr_field smr_option_fields[], smr_node_fields[];

/* Fails with a suggestion. `any_case` is for files. */
samering_status smr_find_field(const smr_field *table, samering_text name, bool any_case,
                               smr_subject subject, const smr_field **field, samering_error *error);

/* What kind of value a field takes. */
smr_kind smr_kind_of(const smr_field *field);

/* Reads the value from its text, as a ring file or a C setting has it. */
samering_status smr_parse_value(const smr_field *field, samering_text text, smr_value *value,
                                samering_error *error);

/* Checks a value and stores it in `record`, an smr_options or an smr_node, and its bit in
 * `*given`. Nil stores nothing. A text of SMR_NAME_TYPE is borrowed. */
samering_status smr_store_field(const smr_field *field, void *record, unsigned *given,
                                smr_value value, smr_subject subject, samering_error *error);

/* Text in the value points into the record. */
smr_value smr_field_value(const smr_field *field, const void *record);

/* Copies the fields whose bits are in `which`. */
void smr_copy_fields(const smr_field *table, unsigned which, const void *from, void *to);
bool smr_same_field(const smr_field *field, const void *a, const void *b);
bool smr_same_fields(const smr_field *table, const void *a, const void *b);

/* These two also know that `hash` may be a function. */
samering_status smr_store_option(smr_options *options, const smr_field *field, smr_value value,
                                 samering_error *error);
void smr_override_options(smr_options *options, const smr_options *overrides);

#endif
