/* Each node's share of the keys, and what moves between two rings. */
#include "ruby_function.h"
#include "ruby_keys.h"
#include "ruby_methods.h"
#include "ruby_unwind.h"
#include "ruby_values.h"
#include "ruby_watch.h"

static VALUE diff_class;

static VALUE ring_shares(VALUE self)
{
    smrb_view view;
    samering_error error;
    smrb_open(&view, self);
    VALUE holder;
    double *fractions = smrb_scratch(&holder, view.snapshot->count, sizeof *fractions);
    smr_interrupt interrupt = smrb_interrupt();
    smrb_check(smr_shares(view.core, fractions, &interrupt, &error), &error);
    VALUE shares = rb_hash_new();
    for (size_t i = 0; i < view.snapshot->count; i++) {
        rb_hash_aset(shares, view.snapshot->names[i], DBL2NUM(fractions[i]));
    }
    rb_free_tmp_buffer(&holder);
    return smrb_close(&view, shares);
}

/* ---- Two rings ---- */

typedef struct comparison {
    smrb_view before, after;
    samering_difference *difference;
} comparison;

static void open_both(comparison *rings, VALUE before, VALUE after)
{
    if (!smrb_is_ring(after)) {
        smrb_refuse_type(SMR_BAD_RING, after);
    }
    smrb_open(&rings->before, before);
    smrb_open_snapshot(&rings->after,
                       after == before ? rings->before.snapshot : smrb_latest(after));
    smrb_set_callers((smrb_callers){.ring = before, .other = after});
}

static VALUE close_both(comparison *rings, VALUE result)
{
    return smrb_close(&rings->before, smrb_close(&rings->after, result));
}

static VALUE diff_record(VALUE argument)
{
    const comparison *rings = smrb_pointer(argument);
    const samering_difference *difference = rings->difference;
    VALUE flows = rb_ary_new_capa((long)difference->count);
    for (size_t i = 0; i < difference->count; i++) {
        samering_flow flow = difference->flows[i];
        rb_ary_push(flows, rb_ary_new_from_args(3, smrb_name_at(&rings->before, flow.from),
                                                smrb_name_at(&rings->after, flow.to),
                                                DBL2NUM(flow.fraction)));
    }
    return rb_struct_new(diff_class, DBL2NUM(difference->moved), difference->exact ? Qtrue : Qfalse,
                         flows);
}

static void free_difference(void *rings)
{
    samering_difference_free(((comparison *)rings)->difference);
}

static VALUE ring_diff(VALUE self, VALUE other)
{
    comparison rings;
    samering_error error;
    smr_interrupt interrupt = smrb_interrupt();
    open_both(&rings, self, other);
    smrb_check(smr_diff(rings.before.core, rings.after.core, &rings.difference, &interrupt, &error),
               &error);
    return close_both(&rings, smrb_finally(diff_record, free_difference, &rings));
}

static VALUE ring_moves(VALUE self, VALUE other, VALUE keys)
{
    comparison rings;
    smrb_batch batch;
    samering_error error;
    smrb_start_batch(&batch, keys, self, other);
    open_both(&rings, self, other);
    VALUE result = rb_ary_new();
    smrb_first_chunk(&batch, rings.before.snapshot->function || rings.after.snapshot->function);
    do {
        samering_move moves[SMRB_CHUNK];
        size_t count;
        smrb_check(samering_moves(rings.before.core, rings.after.core, batch.texts, batch.count,
                                  moves, &count, &error),
                   &error);
        for (size_t i = 0; i < count; i++) {
            rb_ary_push(result, rb_ary_new_from_args(3, smrb_key_at(&batch, moves[i].key),
                                                     smrb_name_at(&rings.before, moves[i].from),
                                                     smrb_name_at(&rings.after, moves[i].to)));
        }
    } while (smrb_next_chunk(&batch));
    return close_both(&rings, result);
}

void smrb_define_movement(VALUE module)
{
    diff_class = rb_struct_define_under(module, "Diff", "moved", "exact", "flows", NULL);
    rb_gc_register_mark_object(diff_class);
    rb_define_method(smrb_ring_class, "shares", ring_shares, 0);
    rb_define_method(smrb_ring_class, "diff", ring_diff, 1);
    rb_define_method(smrb_ring_class, "moves", ring_moves, 2);
}
