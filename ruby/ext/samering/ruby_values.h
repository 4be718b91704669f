/* Ruby's values in the core's terms, and back. */
#ifndef SMRB_VALUES_H
#define SMRB_VALUES_H

#include "ruby_errors.h"

static inline samering_text smrb_bytes(VALUE string)
{
    return (samering_text){RSTRING_PTR(string), (size_t)RSTRING_LEN(string)};
}

static inline VALUE smrb_string(samering_text text)
{
    return rb_utf8_str_new(text.data, (long)text.size);
}

static inline VALUE smrb_frozen_text(const char *text)
{
    return rb_obj_freeze(rb_utf8_str_new_cstr(text));
}

static inline bool smrb_is_text(VALUE object)
{
    return RB_TYPE_P(object, T_STRING) || RB_SYMBOL_P(object);
}

static inline bool smrb_is_enumerable(VALUE object)
{
    return RTEST(rb_obj_is_kind_of(object, rb_mEnumerable));
}

/* Keeps the strings that an smr_value points into alive and in place, by being on the stack. */
typedef struct smrb_anchor {
    volatile VALUE text, type;
} smrb_anchor;

/* As an argument: what the call gives is good until the end of the enclosing block. */
#define SMRB_IN_BLOCK (&(smrb_anchor){0})

/* A String's bytes are borrowed. */
smr_value smrb_value(VALUE object, smrb_anchor *anchor);

/* A String or a Symbol is copied, as UTF-8. `what` names it in a message. */
smr_value smrb_text_value(VALUE object, const char *what, smrb_anchor *anchor);
samering_text smrb_name(VALUE object, smrb_anchor *anchor);

/* Text comes back frozen. */
VALUE smrb_object(smr_value value);

/* Zeroed memory that lives as long as `*holder`. Objects stored in it are kept
 * and pinned. rb_free_tmp_buffer(holder) frees it early. */
void *smrb_scratch(VALUE *holder, size_t count, size_t size);

#endif
