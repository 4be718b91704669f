#include "ruby_watch.h"

#include "ruby_build.h"
#include "ruby_function.h"
#include "ruby_unwind.h"

static int give_warning(VALUE warning, VALUE value, VALUE unused)
{
    (void)value;
    (void)unused;
    smrb_warn(warning);
    return ST_CONTINUE;
}

/* Warnings come last, since a logger may itself look a key up. */
static VALUE take_file(VALUE argument)
{
    smrb_change *change = smrb_pointer(argument);
    samering_error error;
    samering_status status = smrb_apply(change, &error);
    samering_watcher *watcher = smrb_ring_of(change->ring)->watcher;
    if (status == SAMERING_HASH_FAILED) {
        smrb_raise(&error);
    } else if (status != SAMERING_OK && watcher) {
        smr_watcher_refuse(watcher, &error);
        smrb_warn(rb_utf8_str_new_cstr(error.message));
    } else if (change->warnings) {
        rb_hash_foreach(change->warnings, give_warning, Qnil);
    }
    return Qnil;
}

void smrb_check_file(VALUE ring)
{
    smrb_ring *data = smrb_ring_of(ring);
    /* A look-up does not wait for another's build: it goes on with the ring that there is. */
    if (RB_OBJ_FROZEN(ring) || smrb_turn_is_taken(&data->turn) || smrb_is_hashing(ring)) {
        return;
    }
    smrb_change change = {
        .ring = ring, .action = SMR_RELOAD, .function = data->now->function, .is_quiet = true};
    change.reading = ++data->readings;
    samering_error error;
    if (smr_watcher_poll(data->watcher, data->now->core, &change.core, &error) != SAMERING_OK) {
        smrb_warn(rb_utf8_str_new_cstr(error.message));
    } else if (change.core) {
        smrb_finally(take_file, smrb_free_change, &change);
    }
}

void smrb_open(smrb_view *view, VALUE ring)
{
    smrb_open_snapshot(view, smrb_latest(ring));
    if (view->snapshot->function) {
        smrb_set_callers((smrb_callers){.ring = ring});
    }
}
