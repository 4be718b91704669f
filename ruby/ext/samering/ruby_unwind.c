#include "ruby_unwind.h"

typedef struct attempt {
    smrb_body *body;
    VALUE argument, result;
    VALUE ticket; /* frozen at the first return; an object, since `callcc` restores the stack */
} attempt;

static VALUE start(VALUE argument)
{
    attempt *call = smrb_pointer(argument);
    call->ticket = rb_ary_new();
    call->result = call->body(call->argument);
    return Qnil;
}

static int protect(attempt *call)
{
    int state = 0;
    rb_protect(start, (VALUE)call, &state);
    if (call->ticket) {
        if (RB_OBJ_FROZEN(call->ticket)) {
            rb_raise(rb_eRuntimeError, "a continuation cannot return to a finished call of a ring");
        }
        rb_obj_freeze(call->ticket);
    }
    return state;
}

int smrb_try(smrb_body *body, VALUE argument)
{
    return protect(&(attempt){.body = body, .argument = argument});
}

VALUE smrb_finally(smrb_body *body, void (*cleanup)(void *), void *argument)
{
    attempt call = {.body = body, .argument = (VALUE)argument};
    int state = protect(&call);
    if (cleanup) {
        cleanup(argument);
    }
    if (state) {
        rb_jump_tag(state);
    }
    return call.result;
}

VALUE smrb_run(smrb_body *body, VALUE argument)
{
    return smrb_finally(body, NULL, smrb_pointer(argument));
}

VALUE smrb_pause(VALUE unused)
{
    rb_thread_check_ints();
    return unused;
}

static VALUE succeed(VALUE unused)
{
    (void)unused;
    return Qtrue;
}

static VALUE lock_briefly(VALUE mutex)
{
    return rb_mutex_synchronize(mutex, succeed, Qnil);
}

/* Ruby tells it only by refusing to lock a mutex there. */
bool smrb_in_handler(void)
{
    return NIL_P(rb_rescue2(lock_briefly, rb_mutex_new(), NULL, Qnil, rb_eThreadError, (VALUE)0));
}

static _Thread_local int deferred;

void smrb_defer_unwinding(int state)
{
    deferred = state;
}

void smrb_resume_unwinding(void)
{
    rb_jump_tag(deferred);
}
