#include "ruby_build.h"

#include <ruby/thread.h>

#include "ruby_function.h"
#include "ruby_ring.h"
#include "ruby_unwind.h"

/* ---- Reading ---- */

typedef struct reading {
    smr_change *change;
    bool ran;
    int unwinding;
    samering_status status;
    samering_error error;
} reading;

static void *handle_interrupts(void *argument)
{
    ((reading *)argument)->unwinding = smrb_try(smrb_pause, Qnil);
    return NULL;
}

static bool should_stop_reading(void *argument)
{
    rb_thread_call_with_gvl(handle_interrupts, argument);
    return ((reading *)argument)->unwinding != 0;
}

static void *read_unlocked(void *argument)
{
    reading *job = argument;
    smr_interrupt interrupt = {.wanted = should_stop_reading, .context = job};
    job->status = smr_change_read(job->change, &interrupt, &job->error);
    job->ran = true;
    return NULL;
}

void smrb_read_file(smrb_change *change)
{
    reading job = {.change = change->core};
    change->reading = ++smrb_ring_of(change->ring)->readings;
    while (!job.ran) {
        smrb_run(smrb_pause, Qnil);
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        rb_thread_call_without_gvl2(read_unlocked, &job, RUBY_UBF_IO, NULL);
    }
    smrb_defer_unwinding(job.unwinding);
    smrb_check(job.status, &job.error);
}

/* ---- Building ---- */

/* No change starves, because each try gives others less chance to get in first. From the second
 * on, a hash function's answers are remembered, so it soon need not be called. After
 * UNLOCKED_TRIES, the build keeps the interpreter's lock. */
enum { UNLOCKED_TRIES = 4, MOST_TRIES = 100 };

typedef struct building {
    smrb_change *change;
    int tries;
    VALUE answers;
    smrb_view base, next; /* `base` is zeroed when starting afresh */
    bool ran, awaited;
    samering_status status;
    samering_error *error;
} building;

static void *run_core(void *argument)
{
    building *job = argument;
    job->status =
        smr_change_build(job->change->core, job->base.core, &job->next.snapshot->core, job->error);
    job->ran = true;
    return NULL;
}

/* To get the lock back from a busy thread takes 100 ms, so a small change keeps it. An empty ring
 * and a file say nothing of how large the result will be. */
static bool may_take_long(const building *job)
{
    enum { MANY_NODES = 256, MUCH_MEMORY = 1 << 20 };
    const smrb_snapshot *base = job->base.snapshot;
    return !base || base->count == 0 || job->change->action == SMR_RELOAD ||
           job->change->size > MANY_NODES || base->memory > MUCH_MEMORY;
}

static void build(building *job)
{
    const smrb_change *change = job->change;
    smrb_turn *turn = &smrb_ring_of(change->ring)->turn;
    job->ran = false;
    if (job->tries < UNLOCKED_TRIES && may_take_long(job) && !smrb_turn_is_taken(turn) &&
        !smr_change_calls_host(change->core, job->base.core)) {
        job->awaited = smrb_work_in_turn(change->ring, turn, run_core, job);
    } else {
        smrb_set_callers((smrb_callers){.ring = change->ring, .answers = job->answers});
        run_core(job);
    }
}

/* Gives each warning once, however often the change is built. */
static void warn_of_news(smrb_change *change, const samering *before, const samering *after)
{
    const char *text;
    for (size_t i = 0; (text = samering_warning(after, i)); i++) {
        if (!smr_warning_is_new(before, after, i)) {
            continue;
        }
        change->warnings = change->warnings ? change->warnings : rb_hash_new();
        VALUE warning = rb_utf8_str_new_cstr(text);
        bool is_told = RTEST(rb_hash_lookup(change->warnings, warning));
        rb_hash_aset(change->warnings, warning, Qtrue);
        if (!is_told && !change->is_quiet) {
            smrb_warn(warning);
        }
    }
}

static bool is_stale(const building *job)
{
    return job->base.snapshot && job->base.snapshot != smrb_now(job->change->ring);
}

/* False if a later reading of the file has overtaken this one, which must not undo it. */
static bool take_reading(const smrb_change *change)
{
    smrb_ring *ring = smrb_ring_of(change->ring);
    if (change->reading > ring->last_taken) {
        ring->last_taken = change->reading;
    }
    return !change->reading || change->reading == ring->last_taken;
}

/* False if the ring was changed meanwhile. A warning comes first, as it may be made to raise. */
static bool install(building *job)
{
    if (is_stale(job)) {
        return false;
    }
    if (!take_reading(job->change) || job->next.snapshot->core == job->base.core) {
        return true;
    }
    smrb_finish(&job->next, job->base.snapshot);
    warn_of_news(job->change, job->base.core, job->next.core);
    if (is_stale(job)) {
        return false;
    }
    job->change->changed = smrb_install(job->change->ring, job->next.snapshot);
    return true;
}

/* False if it must be tried again. */
static bool try_change(building *job)
{
    const smrb_change *change = job->change;
    smrb_run(smrb_pause, Qnil);
    smrb_await_turn(&smrb_ring_of(change->ring)->turn);
    rb_check_frozen(change->ring);
    if (!smrb_starts_afresh(change->action)) {
        smrb_open_snapshot(&job->base, smrb_now(change->ring));
    }
    smrb_open_new(&job->next, job->base.snapshot ? job->base.snapshot->function : change->function);
    build(job);
    bool is_over = job->ran && (job->status != SAMERING_OK || install(job));
    smrb_close(&job->next, Qnil);
    smrb_close(&job->base, Qnil);
    return is_over;
}

samering_status smrb_apply(smrb_change *change, samering_error *error)
{
    building job = {.change = change, .error = error};
    SMR_TRY(smr_change_prepare(change->core, error));
    while (!try_change(&job)) {
        if (++job.tries == MOST_TRIES) {
            return smr_refuse(SMR_TOO_BUSY, "", error);
        }
        job.answers = job.answers ? job.answers : rb_hash_new();
    }
    if (job.awaited && job.status == SAMERING_OK) {
        smrb_give_way();
    }
    return job.status;
}

void smrb_free_change(void *change)
{
    smr_change_free(((smrb_change *)change)->core);
}
