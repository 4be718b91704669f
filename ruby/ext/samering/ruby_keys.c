/* Keys as bytes: a String's own, a Symbol's name, an Integer's decimal digits. */
#include "ruby_binding.h"

enum { USUAL_KEY_SIZE = 24 };

static void borrow_key(smrb_key *out, VALUE key)
{
    if (RB_FIXNUM_P(key)) {
        out->text = smr_integer_key(FIX2LONG(key), out->digits + sizeof out->digits);
        return;
    }
    if (RB_TYPE_P(key, T_STRING)) {
        out->string = key;
    } else if (RB_SYMBOL_P(key)) {
        out->string = rb_sym2str(key);
    } else if (RB_TYPE_P(key, T_BIGNUM)) {
        out->string = rb_big2str(key, 10);
    } else {
        smrb_refuse(SMR_BAD_KEY, rb_obj_classname(key));
    }
    out->text = smrb_bytes(out->string);
}

void smrb_read_key(smrb_key *out, VALUE key, VALUE ring)
{
    borrow_key(out, key);
    if (smrb_now(ring)->function) { /* which could change the string under the core */
        out->string = smrb_string(out->text);
        out->text = smrb_bytes(out->string);
    }
}

VALUE smrb_key_list(VALUE keys)
{
    if (RB_TYPE_P(keys, T_ARRAY)) {
        return keys;
    }
    if (RB_TYPE_P(keys, T_HASH) || !RTEST(rb_obj_is_kind_of(keys, rb_mEnumerable))) {
        smrb_refuse(SMR_BAD_KEYS, rb_obj_classname(keys));
    }
    return rb_convert_type(keys, T_ARRAY, "Array", "to_a");
}

void smrb_read_keys(smrb_keys *out, VALUE keys)
{
    out->objects = rb_ary_dup(smrb_key_list(keys));
    out->count = (size_t)RARRAY_LEN(out->objects);
    out->texts = smrb_scratch(&out->holder, out->count, sizeof *out->texts);
    out->bytes = rb_str_new(NULL, (long)out->count * USUAL_KEY_SIZE);
    size_t used = 0;
    for (size_t i = 0; i < out->count; i++) {
        smrb_key key;
        borrow_key(&key, RARRAY_AREF(out->objects, i));
        if (used + key.text.size > (size_t)RSTRING_LEN(out->bytes)) {
            rb_str_resize(out->bytes, (long)(2 * used + key.text.size));
        }
        memcpy(RSTRING_PTR(out->bytes) + used, key.text.data, key.text.size);
        used += key.text.size;
        out->texts[i].size = key.text.size;
    }
    const char *next = RSTRING_PTR(out->bytes);
    for (size_t i = 0; i < out->count; i++) {
        out->texts[i].data = next;
        next += out->texts[i].size;
    }
}

void smrb_free_keys(smrb_keys *keys)
{
    rb_free_tmp_buffer(&keys->holder);
    rb_str_resize(keys->bytes, 0);
}
