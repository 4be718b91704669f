#include "ruby_keys.h"

#include "ruby_function.h"
#include "ruby_unwind.h"
#include "ruby_values.h"
#include "ruby_watch.h"

enum { NOT_IN_A_BATCH = -1 };

NORETURN(static void refuse_key(VALUE key, long place));
static void refuse_key(VALUE key, long place)
{
    samering_error error;
    smrb_describe_type(SMR_BAD_KEY, key, &error);
    if (place != NOT_IN_A_BATCH) {
        smr_place_key((size_t)place, &error);
    }
    smrb_raise(&error);
}

/* A String or a small Integer. It may allocate, so it comes before any bytes are borrowed. */
static inline VALUE simple_key(VALUE key, long place)
{
    if (RB_LIKELY(RB_TYPE_P(key, T_STRING)) || RB_FIXNUM_P(key)) {
        return key;
    }
    if (RB_SYMBOL_P(key)) {
        return rb_sym2str(key);
    }
    if (!RB_TYPE_P(key, T_BIGNUM)) {
        refuse_key(key, place);
    }
    return rb_big2str(key, 10);
}

/* The same, where a hash function could change the caller's string under the core. */
static VALUE private_key(VALUE key, long place)
{
    VALUE simple = simple_key(key, place);
    VALUE copy = RB_FIXNUM_P(simple) ? simple : smrb_string(smrb_bytes(simple));
    RB_GC_GUARD(simple);
    return copy;
}

static inline samering_text borrow(VALUE simple, char digits[SMRB_DIGITS])
{
    return RB_FIXNUM_P(simple) ? smr_integer_key(FIX2LONG(simple), digits + SMRB_DIGITS)
                               : smrb_bytes(simple);
}

void smrb_open_with_key(smrb_view *view, VALUE ring, smrb_key *out, VALUE key)
{
    key = simple_key(key, NOT_IN_A_BATCH);
    smrb_open(view, ring);
    out->string = view->snapshot->function ? private_key(key, NOT_IN_A_BATCH) : key;
    out->text = borrow(out->string, out->digits);
}

void smrb_start_batch(smrb_batch *batch, VALUE keys, VALUE ring, VALUE other)
{
    if (!RB_TYPE_P(keys, T_ARRAY)) {
        if (RB_TYPE_P(keys, T_HASH) || !smrb_is_enumerable(keys)) {
            smrb_refuse_type(SMR_BAD_KEYS, keys);
        }
        keys = rb_convert_type(keys, T_ARRAY, "Array", "to_a");
    }
    batch->ring = ring;
    batch->other = other;
    batch->total = RARRAY_LEN(keys);
    batch->keys = rb_ary_subseq(keys, 0, batch->total); /* This copies only on a write. */
    batch->copies = 0;
    batch->first = 0;
}

/* False at the first key that is not simple. */
static bool borrow_chunk(smrb_batch *batch, const VALUE *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (RB_LIKELY(RB_TYPE_P(keys[i], T_STRING))) {
            batch->texts[i] = smrb_bytes(keys[i]);
        } else if (RB_FIXNUM_P(keys[i])) {
            batch->texts[i] = borrow(keys[i], batch->digits[i]);
        } else {
            return false;
        }
    }
    return true;
}

static void read_chunk(smrb_batch *batch)
{
    VALUE keys = batch->copies ? batch->copies : batch->keys;
    size_t count = batch->count = smr_min((size_t)(batch->total - batch->first), SMRB_CHUNK);
    /* Copies go on the stack too, where nothing moves them while a hash function runs. */
    if (batch->copies || !borrow_chunk(batch, RARRAY_CONST_PTR(keys) + batch->first, count)) {
        for (size_t i = 0; i < count; i++) {
            long place = batch->first + (long)i;
            batch->strings[i] = simple_key(RARRAY_AREF(keys, place), place);
        }
        borrow_chunk(batch, batch->strings, count);
    }
    if (batch->copies) {
        smrb_set_callers((smrb_callers){.ring = batch->ring, .other = batch->other});
    }
}

void smrb_first_chunk(smrb_batch *batch, bool calls_function)
{
    if (calls_function) {
        batch->copies = rb_ary_new_capa(batch->total);
        for (long i = 0; i < batch->total; i++) {
            rb_ary_push(batch->copies, private_key(RARRAY_AREF(batch->keys, i), i));
        }
    }
    read_chunk(batch);
}

bool smrb_next_chunk(smrb_batch *batch)
{
    batch->first += (long)batch->count;
    if (batch->first == batch->total) {
        return false;
    }
    smrb_run(smrb_pause, Qnil);
    read_chunk(batch);
    return true;
}
