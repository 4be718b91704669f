/* What a ring says about itself. */
#include <math.h>

#include "ruby_methods.h"
#include "ruby_values.h"
#include "ruby_watch.h"

static VALUE ring_nodes(VALUE self)
{
    const smrb_snapshot *now = smrb_latest(self);
    return rb_ary_new_from_values((long)now->count, now->names);
}

static VALUE ring_size(VALUE self)
{
    return SIZET2NUM(smrb_latest(self)->count);
}

static VALUE ring_has(VALUE self, VALUE object)
{
    samering_text name = smrb_name(object, SMRB_IN_BLOCK);
    bool found = samering_find(smrb_latest(self)->core, name, NULL) >= 0;
    return found ? Qtrue : Qfalse;
}

static void put(VALUE record, smr_entry entry)
{
    rb_hash_aset(record, ID2SYM(rb_intern(entry.name)), smrb_object(entry.value));
}

static VALUE ring_node(VALUE self, VALUE object)
{
    samering_text name = smrb_name(object, SMRB_IN_BLOCK);
    smrb_view view;
    samering_error error;
    smrb_open(&view, self);
    int32_t index = samering_find(view.core, name, &error);
    if (index < 0) {
        smrb_raise(&error);
    }
    VALUE record = rb_hash_new();
    smr_entry entry;
    for (size_t at = 0; smr_record_at(view.core, index, &at, &entry);) {
        put(record, entry);
    }
    return smrb_close(&view, record);
}

static VALUE ring_options(VALUE self)
{
    smrb_view view;
    smrb_open(&view, self);
    VALUE options = rb_hash_new();
    smr_entry entry;
    for (size_t at = 0; smr_option_at(view.core, &at, &entry);) {
        put(options, entry);
    }
    return smrb_close(&view, options);
}

static VALUE ring_previous(VALUE self)
{
    smrb_view view;
    smrb_open(&view, self);
    smrb_snapshot *previous = view.snapshot->previous;
    return smrb_close(&view, previous ? smrb_ring_at(previous) : Qnil);
}

static VALUE ring_generation(VALUE self)
{
    smrb_latest(self);
    return ULL2NUM(smrb_ring_of(self)->generation);
}

static VALUE ring_total_weight(VALUE self)
{
    double weight = samering_total_weight(smrb_latest(self)->core);
    return weight == floor(weight) ? rb_dbl2big(weight) : DBL2NUM(weight);
}

static VALUE ring_scheme(VALUE self)
{
    return smrb_frozen_text(samering_scheme(smrb_latest(self)->core));
}

static VALUE ring_kernel(VALUE self)
{
    return smrb_frozen_text(samering_kernel(smrb_latest(self)->core));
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
    smrb_check(samering_fingerprint(smrb_latest(self)->core, fingerprint, &error), &error);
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

/* Never raises or reads a file, since error messages and debuggers call it. */
static VALUE ring_inspect(VALUE self)
{
    enum { SHOWN = 3 };
    VALUE klass = rb_class_name(rb_obj_class(self));
    if (!smrb_ring_of(self)->now) {
        return rb_sprintf("#<%" PRIsVALUE " uninitialized>", klass);
    }
    smrb_view view;
    smrb_open_snapshot(&view, smrb_now(self));
    size_t count = view.snapshot->count;
    VALUE text = rb_utf8_str_new_literal("#<");
    rb_str_catf(text, "%" PRIsVALUE " %s, %d node%s", klass, samering_scheme(view.core), (int)count,
                count == 1 ? "" : "s");
    for (size_t i = 0; i < count && i < SHOWN; i++) {
        rb_str_catf(text, "%s%+" PRIsVALUE, i ? ", " : ": ", view.snapshot->names[i]);
    }
    return smrb_close(&view, rb_str_cat_cstr(text, count > SHOWN ? ", ...>" : ">"));
}

void smrb_define_reports(void)
{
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
    rb_define_method(smrb_ring_class, "options", ring_options, 0);
    rb_define_method(smrb_ring_class, "previous", ring_previous, 0);
    rb_define_method(smrb_ring_class, "generation", ring_generation, 0);
}
