/* Calls a user's hash function from the core. Whatever ends the function early is
 * caught here, so that the core can clean up, and let go once it has returned. */
#include "ruby_binding.h"

/* These carry values past the core's frames. No Ruby code runs between a write
 * and its read, so fibers and nested calls cannot confuse them. */
static _Thread_local VALUE callers[2];
static _Thread_local int unwinding;

/* A fiber-local list of [ring, other ring, the list outside this call]. */
#define HASHING rb_intern("__samering_hashing__")

typedef struct hash_call {
    VALUE function, ring, other, outer;
    samering_text input;
    samering_hash *result;
} hash_call;

void smrb_set_callers(VALUE ring, VALUE other)
{
    callers[0] = ring;
    callers[1] = other;
}

bool smrb_is_hashing(VALUE ring)
{
    VALUE list = rb_thread_local_aref(rb_thread_current(), HASHING);
    for (; RB_TYPE_P(list, T_ARRAY); list = rb_ary_entry(list, 2)) {
        if (rb_ary_entry(list, 0) == ring || rb_ary_entry(list, 1) == ring) {
            return true;
        }
    }
    return false;
}

static VALUE hash_input(VALUE argument)
{
    const hash_call *call = smrb_pointer(argument);
    VALUE input = rb_str_new(call->input.data, (long)call->input.size);
    VALUE result = rb_funcallv_public(call->function, rb_intern("call"), 1, &input);
    samering_error error;
    smrb_check(smr_read_hash(smrb_value(result), call->result, &error), &error);
    RB_GC_GUARD(result);
    return Qnil;
}

static VALUE set_hashing(VALUE list)
{
    return rb_thread_local_aset(rb_thread_current(), HASHING, list);
}

static VALUE hash_while_listed(VALUE argument)
{
    hash_call *call = smrb_pointer(argument);
    call->outer = rb_thread_local_aref(rb_thread_current(), HASHING);
    set_hashing(rb_ary_new_from_args(3, call->ring, call->other, call->outer));
    return rb_ensure(hash_input, argument, set_hashing, call->outer);
}

samering_status smrb_call_function(void *context, samering_text input, samering_hash *result,
                                   samering_error *error)
{
    hash_call call = {(VALUE)context, callers[0], callers[1], Qnil, input, result};
    int state = 0;
    rb_protect(hash_while_listed, (VALUE)&call, &state);
    smrb_set_callers(call.ring, call.other);
    unwinding = state;
    (void)error;
    return state ? SAMERING_HASH_FAILED : SAMERING_OK;
}

void smrb_resume_unwinding(void)
{
    rb_jump_tag(unwinding);
}
