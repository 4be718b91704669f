#include "ruby_values.h"

#include <float.h>
#include <math.h>
#include <ruby/encoding.h>

#include "ruby_unwind.h"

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

smr_value smrb_value(VALUE object, smrb_anchor *anchor)
{
    smr_value value = {.kind = SMR_OTHER};
    anchor->type = rb_class_name(rb_obj_class(object));
    if (NIL_P(object)) {
        value.kind = SMR_NIL;
    } else if (object == Qtrue || object == Qfalse) {
        value = smr_boolean_value(RTEST(object));
    } else if (RB_TYPE_P(object, T_STRING)) {
        anchor->text = object;
        value = smr_text_value(smrb_bytes(object));
    } else if (RB_INTEGER_TYPE_P(object)) {
        value = integer_value(object);
    } else if (is_real(object)) {
        value = smr_number_value(NUM2DBL(smrb_run(rb_to_float, object)));
    }
    value.type_name = RSTRING_PTR(anchor->type);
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

smr_value smrb_text_value(VALUE object, const char *what, smrb_anchor *anchor)
{
    if (!smrb_is_text(object)) {
        return smrb_value(object, anchor);
    }
    bool is_symbol = RB_SYMBOL_P(object);
    VALUE string = in_utf8(is_symbol ? rb_sym2str(object) : object, what);
    anchor->text = smrb_string(smrb_bytes(string));
    RB_GC_GUARD(string);
    return (smr_value){.kind = SMR_TEXT,
                       .type_name = is_symbol ? "Symbol" : "String",
                       .text = smrb_bytes(anchor->text)};
}

samering_text smrb_name(VALUE object, smrb_anchor *anchor)
{
    samering_text name;
    samering_error error;
    smrb_check(smr_read_name(smrb_text_value(object, "name", anchor), &name, &error), &error);
    return name;
}

VALUE smrb_object(smr_value value)
{
    switch (value.kind) {
    case SMR_BOOLEAN:
        return value.boolean ? Qtrue : Qfalse;
    case SMR_INTEGER:
        return ULL2NUM(value.integer);
    case SMR_NUMBER:
        return DBL2NUM(value.number);
    case SMR_TEXT:
        return rb_obj_freeze(smrb_string(value.text));
    case SMR_FUNCTION:
        return (VALUE)value.context;
    default:
        return Qnil;
    }
}

void *smrb_scratch(VALUE *holder, size_t count, size_t size)
{
    /* Ruby scans the buffer in whole words, and one more item keeps it from being empty. */
    size_t words = ((count + 1) * size + sizeof(VALUE) - 1) / sizeof(VALUE);
    void *memory = rb_alloc_tmp_buffer2(holder, (long)words, sizeof(VALUE));
    return memset(memory, 0, words * sizeof(VALUE));
}
