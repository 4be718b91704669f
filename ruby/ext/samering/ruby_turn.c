/* One writer at a time. The interpreter's lock is not enough, because a hash
 * function or a warning runs Ruby code in the middle of a change. */
#include "ruby_binding.h"

#include <ruby/fiber/scheduler.h>

void smrb_mark_turn(const smrb_turn *turn)
{
    rb_gc_mark(turn->mutex);
    rb_gc_mark(turn->thread);
    rb_gc_mark(turn->fiber);
}

/* Only a scheduler can run the holder while another fiber of its thread waits. */
static bool would_wait_for_ever(const smrb_turn *turn)
{
    return turn->thread == rb_thread_current() &&
           (turn->fiber == rb_fiber_current() || NIL_P(rb_fiber_scheduler_current()));
}

static VALUE do_nothing(VALUE argument)
{
    return argument;
}

static VALUE end_turn(VALUE argument)
{
    smrb_turn *turn = smrb_pointer(argument);
    smrb_turn ended = *turn;
    *turn = (smrb_turn){0};
    rb_mutex_unlock(ended.mutex);
    if (ended.awaited) { /* or a writer in a loop would starve the others */
        rb_thread_schedule();
    }
    return Qnil;
}

VALUE smrb_in_turn(VALUE owner, smrb_turn *turn, VALUE (*body)(VALUE), VALUE argument)
{
    rb_check_frozen(owner);
    /* Ruby unlocks the mutex of a thread that a fork has left behind. */
    while (turn->mutex && RTEST(rb_mutex_locked_p(turn->mutex))) {
        if (would_wait_for_ever(turn)) {
            smrb_refuse(SMR_REENTERED, "");
        }
        turn->awaited = true;
        rb_mutex_synchronize(turn->mutex, do_nothing, Qnil);
        rb_check_frozen(owner);
    }
    RB_OBJ_WRITE(owner, &turn->thread, rb_thread_current());
    RB_OBJ_WRITE(owner, &turn->fiber, rb_fiber_current());
    RB_OBJ_WRITE(owner, &turn->mutex, rb_mutex_new());
    rb_mutex_trylock(turn->mutex); /* Unlike locking, a signal handler may do this. */
    VALUE result = rb_ensure(body, argument, end_turn, (VALUE)turn);
    RB_GC_GUARD(owner);
    return result;
}
