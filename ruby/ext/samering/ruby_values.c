/* Ruby values in the core's terms, and the core's errors in Ruby's. */
#include "ruby_binding.h"

#include <float.h>
#include <math.h>
#include <ruby/encoding.h>

static VALUE exception_for(const samering_error *error)
{
    VALUE message = rb_utf8_str_new_cstr(error->message);
    switch (error->status) {
    case SAMERING_WRONG_TYPE:
        return rb_exc_new_str(rb_eTypeError, message);
    case SAMERING_NO_MEMORY:
        return rb_exc_new_str(rb_eNoMemError, message);
    case SAMERING_UNREADABLE: /* Errno's constructor would give the cause a second time. */
        return rb_funcall(rb_syserr_new(error->os_error, NULL), rb_intern("exception"), 1, message);
    default:
        return rb_exc_new_str(smrb_error_class, message);
    }
}

void smrb_raise(const samering_error *error)
{
    if (error->status == SAMERING_HASH_FAILED) {
        smrb_resume_unwinding();
    }
    rb_exc_raise(exception_for(error));
}

void smrb_refuse(smr_fault fault, const char *detail)
{
    samering_error error;
    smr_refuse(fault, detail, &error);
    smrb_raise(&error);
}

void smrb_check(samering_status status, const samering_error *error)
{
    if (status != SAMERING_OK) {
        smrb_raise(error);
    }
}

int32_t smrb_check_index(int32_t index, const samering_error *error)
{
    if (index == SAMERING_FAILED) {
        smrb_raise(error);
    }
    return index;
}

static smr_value integer_value(VALUE integer)
{
    uint64_t magnitude;
    int order = INTEGER_PACK_LSWORD_FIRST | INTEGER_PACK_NATIVE_BYTE_ORDER;
    int sign = rb_integer_pack(integer, &magnitude, 1, sizeof magnitude, 0, order);
    if (sign == 0 || sign == 1) {
        return (smr_value){.kind = SMR_INTEGER, .integer = magnitude};
    }
    /* Ruby would print a warning for an integer that no double holds. */
    bool fits = rb_absint_numwords(integer, 1, NULL) < DBL_MAX_EXP;
    return (smr_value){.kind = SMR_NUMBER, .number = fits ? NUM2DBL(integer) : sign * HUGE_VAL};
}

static bool is_real(VALUE object)
{
    return RTEST(rb_obj_is_kind_of(object, rb_cNumeric)) && !RB_TYPE_P(object, T_COMPLEX);
}

smr_value smrb_value(VALUE object)
{
    smr_value value = {.kind = SMR_OTHER};
    if (NIL_P(object)) {
        value.kind = SMR_NIL;
    } else if (object == Qtrue || object == Qfalse) {
        value = (smr_value){.kind = SMR_BOOLEAN, .boolean = RTEST(object)};
    } else if (RB_TYPE_P(object, T_STRING)) {
        value = (smr_value){.kind = SMR_TEXT, .text = smrb_bytes(object)};
    } else if (RB_INTEGER_TYPE_P(object)) {
        value = integer_value(object);
    } else if (is_real(object)) {
        value = (smr_value){.kind = SMR_NUMBER, .number = NUM2DBL(object)};
    }
    value.type_name = rb_obj_classname(object);
    return value;
}

/* Binary and US-ASCII say nothing of what other bytes mean: they pass as they are. */
static VALUE in_utf8(VALUE string, const char *what)
{
    int encoding = rb_enc_get_index(string);
    if (encoding == rb_utf8_encindex() || encoding == rb_ascii8bit_encindex() ||
        encoding == rb_usascii_encindex() || rb_enc_str_asciionly_p(string)) {
        return string;
    }
    VALUE converted = rb_str_conv_enc(string, NULL, rb_utf8_encoding());
    if (converted == string) {
        smrb_refuse(SMR_NO_UTF8, what);
    }
    return converted;
}

smr_value smrb_text_value(VALUE *object, const char *what)
{
    if (!smrb_is_text(*object)) {
        return smrb_value(*object);
    }
    bool is_symbol = RB_SYMBOL_P(*object);
    VALUE string = in_utf8(is_symbol ? rb_sym2str(*object) : *object, what);
    *object = smrb_string(smrb_bytes(string));
    RB_GC_GUARD(string);
    return (smr_value){.kind = SMR_TEXT,
                       .type_name = is_symbol ? "Symbol" : "String",
                       .text = smrb_bytes(*object)};
}

samering_text smrb_name(VALUE *object)
{
    samering_text name;
    samering_error error;
    smrb_check(smr_read_name(smrb_text_value(object, "name"), &name, &error), &error);
    return name;
}

void *smrb_scratch(VALUE *holder, size_t count, size_t size)
{
    /* Ruby scans the buffer in whole words, and one more item keeps it from being empty. */
    size_t words = ((count + 1) * size + sizeof(VALUE) - 1) / sizeof(VALUE);
    void *memory = rb_alloc_tmp_buffer2(holder, (long)words, sizeof(VALUE));
    return memset(memory, 0, words * sizeof(VALUE));
}
