/* A value of any type, as a host language or a ring file gives it. */
#ifndef SMR_VALUE_H
#define SMR_VALUE_H

#include "base/message.h"

typedef enum smr_kind {
    SMR_NIL, /* as a field or an option: not given */
    SMR_BOOLEAN,
    SMR_INTEGER, /* 0 to 2^64 - 1 */
    SMR_NUMBER,  /* any other number; +-HUGE_VAL for an integer beyond double */
    SMR_TEXT,
    SMR_FUNCTION,
    SMR_OTHER
} smr_kind;

typedef struct smr_value {
    smr_kind kind;
    const char *type_name; /* in the host's words, for messages */
    bool boolean;
    uint64_t integer;
    double number;
    samering_text text;
    samering_hash_function function;
    void *context;
} smr_value;

static inline smr_value smr_text_value(samering_text text)
{
    return (smr_value){.kind = SMR_TEXT, .type_name = "text", .text = text};
}

static inline smr_value smr_integer_value(uint64_t integer)
{
    return (smr_value){.kind = SMR_INTEGER, .type_name = "a number", .integer = integer};
}

static inline smr_value smr_number_value(double number)
{
    return (smr_value){.kind = SMR_NUMBER, .type_name = "a number", .number = number};
}

static inline smr_value smr_boolean_value(bool boolean)
{
    return (smr_value){.kind = SMR_BOOLEAN, .type_name = "a boolean", .boolean = boolean};
}

static inline double smr_as_double(smr_value value)
{
    return value.kind == SMR_INTEGER ? (double)value.integer : value.number;
}

static inline const char *smr_type_of(smr_value value)
{
    return value.type_name ? value.type_name : "another type";
}

/* A type error unless the value is of that kind. An integer is a number too. */
samering_status smr_expect(smr_kind kind, const char *name, smr_value value, smr_subject subject,
                           samering_error *error);

samering_status smr_check_whole(const char *name, double number, uint32_t least, uint32_t most,
                                smr_subject subject, samering_error *error);

#endif
