#include "ruby_turn.h"

#include <ruby/thread.h>

#include "ruby_unwind.h"

/* Ruby unlocks the mutex of a thread that a fork has left behind. */
bool smrb_turn_is_taken(const smrb_turn *turn)
{
    return turn->mutex && RTEST(rb_mutex_locked_p(turn->mutex));
}

/* Not by locking the mutex: in a finalizer that GC.start runs, Ruby can lose the wake-up. */
static VALUE doze(VALUE unused)
{
    rb_thread_wait_for((struct timeval){.tv_usec = 200});
    return unused;
}

void smrb_await_turn(smrb_turn *turn)
{
    if (!smrb_turn_is_taken(turn) || smrb_in_handler()) {
        return;
    }
    while (smrb_turn_is_taken(turn)) {
        turn->awaited = true;
        smrb_run(doze, Qnil);
    }
}

bool smrb_work_in_turn(VALUE owner, smrb_turn *turn, void *(*work)(void *), void *argument)
{
    RB_OBJ_WRITE(owner, &turn->mutex, rb_mutex_new());
    rb_mutex_trylock(turn->mutex); /* Unlike locking, a signal handler may do this. */
    rb_thread_call_without_gvl2(work, argument, NULL, NULL);
    smrb_turn ended = *turn;
    *turn = (smrb_turn){0};
    rb_mutex_unlock(ended.mutex);
    return ended.awaited;
}

void smrb_give_way(void)
{
    rb_thread_wait_for((struct timeval){.tv_usec = 1000});
}
