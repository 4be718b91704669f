#ifndef SMR_VALUES_H
#define SMR_VALUES_H

#include "base/message.h"
#include "binding/binding.h"

/* A type error unless the value is of that kind. An integer is a number too. */
samering_status smr_expect(smr_kind kind, const char *name, smr_value value, smr_subject subject,
                           samering_error *error);

static inline double smr_as_double(smr_value value)
{
    return value.kind == SMR_INTEGER ? (double)value.integer : value.number;
}

#endif
