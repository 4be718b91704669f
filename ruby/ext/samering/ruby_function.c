#include "ruby_function.h"

#include "ruby_unwind.h"
#include "ruby_values.h"

static _Thread_local smrb_callers current;

void smrb_set_callers(smrb_callers callers)
{
    current = callers;
}

NOINLINE(static smrb_callers get_callers(void));
static smrb_callers get_callers(void)
{
    return current;
}

/* False if `body` was ended early. It may use other rings, so the callers are put back. */
static bool call_back(smrb_body *body, VALUE argument)
{
    smrb_callers callers = get_callers();
    int state = smrb_try(body, argument);
    smrb_set_callers(callers);
    smrb_defer_unwinding(state);
    return state == 0;
}

static bool is_interrupted(void *unused)
{
    (void)unused;
    return !call_back(smrb_pause, Qnil);
}

smr_interrupt smrb_interrupt(void)
{
    return (smr_interrupt){.wanted = is_interrupted};
}

/* A fiber lists the hash calls that it is inside, each as an array of these. */
enum { RING, OTHER_RING, COLLECTIONS, OUTER_CALL };
#define HASHING rb_intern("__samering_hashing__")

static VALUE innermost_call(void)
{
    return rb_thread_local_aref(rb_thread_current(), HASHING);
}

static VALUE set_innermost_call(VALUE call)
{
    return rb_thread_local_aset(rb_thread_current(), HASHING, call);
}

static VALUE full_collections(void)
{
    return LONG2FIX((long)rb_gc_stat(ID2SYM(rb_intern("major_gc_count"))));
}

/* Ruby fills its table of these names at first use, with no lock against other Ractors. */
void smrb_prepare_functions(void)
{
    full_collections();
}

/* The first call by `ring` from `call` outwards, or nil. */
static VALUE call_by(VALUE ring, VALUE call)
{
    for (; RB_TYPE_P(call, T_ARRAY); call = rb_ary_entry(call, OUTER_CALL)) {
        if (rb_ary_entry(call, RING) == ring || rb_ary_entry(call, OTHER_RING) == ring) {
            return call;
        }
    }
    return Qnil;
}

bool smrb_is_hashing(VALUE ring)
{
    return !NIL_P(call_by(ring, innermost_call()));
}

void smrb_refuse_reentry(VALUE ring)
{
    /* A finalizer may break in on a signal handler, but what nests deeper is the function. */
    enum { DEEPEST = 3 };
    VALUE call = call_by(ring, innermost_call());
    if (NIL_P(call)) {
        return;
    }
    /* GC.start runs finalizers as plain calls, which only its collection gives away. */
    bool broke_in = rb_ary_entry(call, COLLECTIONS) != full_collections() || smrb_in_handler();
    for (int depth = 0; depth < DEEPEST && !NIL_P(call); depth++) {
        call = call_by(ring, rb_ary_entry(call, OUTER_CALL));
    }
    if (!broke_in || !NIL_P(call)) {
        smrb_refuse(SMR_REENTERED, "");
    }
}

typedef struct hash_call {
    VALUE function;
    smrb_callers callers;
    samering_text input;
    samering_hash result; /* not the core's own, which a second return would find freed */
} hash_call;

static VALUE call_function(VALUE argument)
{
    hash_call *call = smrb_pointer(argument);
    VALUE input = rb_str_new(call->input.data, (long)call->input.size);
    VALUE result = rb_funcallv_public(call->function, rb_intern("call"), 1, &input);
    samering_error error;
    smrb_check(smr_read_hash(smrb_value(result, SMRB_IN_BLOCK), &call->result, &error), &error);
    return Qnil;
}

static VALUE call_while_listed(VALUE argument)
{
    const hash_call *call = smrb_pointer(argument);
    VALUE outer = innermost_call();
    set_innermost_call(rb_ary_new_from_args(4, call->callers.ring, call->callers.other,
                                            full_collections(), outer));
    return rb_ensure(call_function, argument, set_innermost_call, outer);
}

static VALUE recall_or_call(VALUE argument)
{
    hash_call *call = smrb_pointer(argument);
    VALUE input = rb_obj_freeze(rb_str_new(call->input.data, (long)call->input.size));
    VALUE answer = rb_hash_lookup(call->callers.answers, input);
    if (NIL_P(answer)) {
        call_while_listed(argument);
        answer = rb_str_new((const char *)&call->result, sizeof call->result);
        rb_hash_aset(call->callers.answers, input, answer);
    }
    memcpy(&call->result, RSTRING_PTR(answer), sizeof call->result);
    return Qnil;
}

samering_status smrb_call_function(void *context, samering_text input, samering_hash *result,
                                   samering_error *error)
{
    (void)error;
    hash_call call = {.function = (VALUE)context, .callers = get_callers(), .input = input};
    if (!call_back(call.callers.answers ? recall_or_call : call_while_listed, (VALUE)&call)) {
        return SAMERING_HASH_FAILED;
    }
    *result = call.result;
    return SAMERING_OK;
}
