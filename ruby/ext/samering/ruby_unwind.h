/* Running Ruby code from C frames that hold memory.
 *
 * Any call into Ruby may raise, switch threads, run signal handlers and finalizers, or move
 * objects. It may never return, as when its fiber is dropped, or return twice, by `callcc`.
 * So the extension holds no lock across one, and borrows bytes only between them. */
#ifndef SMRB_UNWIND_H
#define SMRB_UNWIND_H

#include <ruby.h>
#include <stdbool.h>

typedef VALUE smrb_body(VALUE argument);

/* Ruby hands a C callback one VALUE, which carries the address of its arguments. */
static inline void *smrb_pointer(VALUE argument)
{
    return (void *)argument; /* NOLINT(performance-no-int-to-ptr) */
}

/* Gives 0, or for rb_jump_tag the exception or throw that ended `body`. A second return raises,
 * since the caller has by then let go of what it held. */
int smrb_try(smrb_body *body, VALUE argument);

/* The same, but an exception passes on. */
VALUE smrb_run(smrb_body *body, VALUE argument);

/* Like rb_ensure, but `cleanup` runs at most once, and never while `body` can still return. */
VALUE smrb_finally(smrb_body *body, void (*cleanup)(void *), void *argument);

/* Lets other threads, signal handlers and timeouts have their turn. */
VALUE smrb_pause(VALUE unused);

/* Whether Ruby broke in on this thread to run a signal handler or a finalizer. */
bool smrb_in_handler(void);

/* Carry the result of smrb_try past the core's frames. No Ruby code may run in between.
 * Ruby code may go on in another native thread, so only functions that run none, and are not
 * inlined, may touch a thread-local. */
NOINLINE(void smrb_defer_unwinding(int state));
NOINLINE(NORETURN(void smrb_resume_unwinding(void)));

#endif
