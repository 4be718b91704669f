/* What a ring says about itself, and about another. */
#include "ruby_binding.h"

#include <math.h>

static VALUE diff_class;

static VALUE weight_object(double weight)
{
    return weight == floor(weight) ? rb_dbl2big(weight) : DBL2NUM(weight);
}

static VALUE ring_nodes(VALUE self)
{
    const smrb_snapshot *now = smrb_now(self);
    return rb_ary_new_from_values((long)now->count, now->names);
}

static VALUE ring_size(VALUE self)
{
    return SIZET2NUM(smrb_now(self)->count);
}

static VALUE ring_has(VALUE self, VALUE object)
{
    samering_text name = smrb_name(&object);
    bool found = samering_find(smrb_now(self)->core, name, NULL) >= 0;
    RB_GC_GUARD(object);
    return found ? Qtrue : Qfalse;
}

static void put(VALUE record, const char *field, VALUE value)
{
    rb_hash_aset(record, ID2SYM(rb_intern(field)), value);
}

static VALUE text_or_nil(samering_text text)
{
    return text.size ? rb_obj_freeze(smrb_string(text)) : Qnil;
}

static VALUE ring_node(VALUE self, VALUE object)
{
    samering_text name = smrb_name(&object);
    smrb_view view;
    samering_error error;
    smrb_open(&view, self);
    int32_t index = samering_find(view.core, name, &error);
    RB_GC_GUARD(object);
    if (index < 0) {
        smrb_raise(&error);
    }
    const samering_node *node = samering_node_at(view.core, index);
    bool has_vnodes = node->given & SAMERING_VNODES;
    VALUE record = rb_hash_new();
    put(record, "name", smrb_name_at(view.snapshot, index));
    put(record, "weight", weight_object(samering_weight(view.core, index)));
    put(record, "percent", DBL2NUM(samering_percent(view.core, index)));
    put(record, "vnodes", has_vnodes ? UINT2NUM(node->vnodes) : Qnil);
    put(record, "label", text_or_nil(node->label));
    put(record, "zone", text_or_nil(node->zone));
    put(record, "down", node->down ? Qtrue : Qfalse);
    return smrb_close(&view, record);
}

static VALUE ring_total_weight(VALUE self)
{
    return weight_object(samering_total_weight(smrb_now(self)->core));
}

static VALUE ring_scheme(VALUE self)
{
    return smrb_frozen_text(samering_scheme(smrb_now(self)->core));
}

static VALUE ring_kernel(VALUE self)
{
    return smrb_frozen_text(samering_kernel(smrb_now(self)->core));
}

static VALUE ring_warnings(VALUE self)
{
    smrb_view view;
    smrb_open(&view, self);
    VALUE warnings = rb_ary_new();
    const char *warning;
    for (size_t i = 0; (warning = samering_warning(view.core, i)); i++) {
        rb_ary_push(warnings, smrb_frozen_text(warning));
    }
    return smrb_close(&view, warnings);
}

static VALUE ring_fingerprint(VALUE self)
{
    char fingerprint[SAMERING_FINGERPRINT_SIZE];
    samering_error error;
    smrb_check(samering_fingerprint(smrb_now(self)->core, fingerprint, &error), &error);
    return smrb_frozen_text(fingerprint);
}

static VALUE ring_dump(VALUE self)
{
    smrb_view view;
    samering_error error;
    size_t size;
    smrb_open(&view, self);
    smrb_check(samering_dump(view.core, NULL, 0, &size, &error), &error);
    VALUE file = rb_utf8_str_new(NULL, (long)size);
    smrb_check(samering_dump(view.core, RSTRING_PTR(file), size, &size, &error), &error);
    return smrb_close(&view, file);
}

/* Never raises, since error messages and debuggers call it. */
static VALUE ring_inspect(VALUE self)
{
    enum { SHOWN = 3 };
    VALUE klass = rb_class_name(rb_obj_class(self));
    if (!((const smrb_ring *)RTYPEDDATA_DATA(self))->now) {
        return rb_sprintf("#<%" PRIsVALUE " uninitialized>", klass);
    }
    smrb_view view;
    smrb_open(&view, self);
    size_t count = view.snapshot->count;
    VALUE text = rb_utf8_str_new_literal("#<");
    rb_str_catf(text, "%" PRIsVALUE " %s, %d node%s", klass, samering_scheme(view.core), (int)count,
                count == 1 ? "" : "s");
    for (size_t i = 0; i < count && i < SHOWN; i++) {
        rb_str_catf(text, "%s%+" PRIsVALUE, i ? ", " : ": ", view.snapshot->names[i]);
    }
    return smrb_close(&view, rb_str_cat_cstr(text, count > SHOWN ? ", ...>" : ">"));
}

static VALUE ring_shares(VALUE self)
{
    smrb_view view;
    samering_error error;
    smrb_open(&view, self);
    VALUE holder;
    double *fractions = smrb_scratch(&holder, view.snapshot->count, sizeof *fractions);
    smrb_check(samering_shares(view.core, fractions, &error), &error);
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
    smrb_check_ring(after);
    smrb_open(&rings->before, before);
    smrb_open(&rings->after, after);
    smrb_set_callers(before, after);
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
        rb_ary_push(flows, rb_ary_new_from_args(3, smrb_name_at(rings->before.snapshot, flow.from),
                                                smrb_name_at(rings->after.snapshot, flow.to),
                                                DBL2NUM(flow.fraction)));
    }
    return rb_struct_new(diff_class, DBL2NUM(difference->moved), difference->exact ? Qtrue : Qfalse,
                         flows);
}

static VALUE free_difference(VALUE difference)
{
    samering_difference_free(smrb_pointer(difference));
    return Qnil;
}

static VALUE ring_diff(VALUE self, VALUE other)
{
    comparison rings;
    samering_error error;
    open_both(&rings, self, other);
    smrb_check(samering_diff(rings.before.core, rings.after.core, &rings.difference, &error),
               &error);
    return close_both(
        &rings, rb_ensure(diff_record, (VALUE)&rings, free_difference, (VALUE)rings.difference));
}

static VALUE ring_moves(VALUE self, VALUE other, VALUE list)
{
    smrb_keys keys;
    comparison rings;
    samering_error error;
    smrb_read_keys(&keys, list);
    open_both(&rings, self, other);
    VALUE holder;
    size_t count;
    samering_move *moves = smrb_scratch(&holder, keys.count, sizeof *moves);
    smrb_check(samering_moves(rings.before.core, rings.after.core, keys.texts, keys.count, moves,
                              &count, &error),
               &error);
    smrb_free_keys(&keys);
    VALUE result = rb_ary_new_capa((long)count);
    for (size_t i = 0; i < count; i++) {
        rb_ary_push(result, rb_ary_new_from_args(3, RARRAY_AREF(keys.objects, moves[i].key),
                                                 smrb_name_at(rings.before.snapshot, moves[i].from),
                                                 smrb_name_at(rings.after.snapshot, moves[i].to)));
    }
    rb_free_tmp_buffer(&holder);
    return close_both(&rings, result);
}

void smrb_define_reports(VALUE module)
{
    diff_class = rb_struct_define_under(module, "Diff", "moved", "exact", "flows", NULL);
    rb_gc_register_mark_object(diff_class);
    rb_define_method(smrb_ring_class, "nodes", ring_nodes, 0);
    rb_define_method(smrb_ring_class, "size", ring_size, 0);
    rb_define_method(smrb_ring_class, "has", ring_has, 1);
    rb_define_method(smrb_ring_class, "node", ring_node, 1);
    rb_define_method(smrb_ring_class, "total_weight", ring_total_weight, 0);
    rb_define_method(smrb_ring_class, "scheme", ring_scheme, 0);
    rb_define_private_method(smrb_ring_class, "kernel", ring_kernel, 0);
    rb_define_method(smrb_ring_class, "warnings", ring_warnings, 0);
    rb_define_method(smrb_ring_class, "fingerprint", ring_fingerprint, 0);
    rb_define_method(smrb_ring_class, "dump", ring_dump, 0);
    rb_define_method(smrb_ring_class, "inspect", ring_inspect, 0);
    rb_define_method(smrb_ring_class, "shares", ring_shares, 0);
    rb_define_method(smrb_ring_class, "diff", ring_diff, 1);
    rb_define_method(smrb_ring_class, "moves", ring_moves, 2);
}
