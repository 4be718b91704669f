/* Positions, points and arcs. */
#include "ruby_keys.h"
#include "ruby_methods.h"
#include "ruby_values.h"
#include "ruby_watch.h"

static VALUE ring_position(VALUE self, VALUE object)
{
    smrb_key key;
    smrb_view view;
    samering_error error;
    uint64_t position;
    smrb_open_with_key(&view, self, &key, object);
    smrb_check(samering_position(view.core, key.text, &position, &error), &error);
    return smrb_close(&view, ULL2NUM(position));
}

/* Opens `ring` and reads a position on it. */
static uint64_t open_at(smrb_view *view, VALUE ring, VALUE object)
{
    smr_value value = smrb_value(object, SMRB_IN_BLOCK);
    samering_error error;
    uint64_t position;
    smrb_open(view, ring);
    smrb_check(smr_read_position(view->core, value, false, &position, &error), &error);
    return position;
}

static VALUE ring_owner(VALUE self, VALUE object)
{
    smrb_view view;
    samering_error error;
    uint64_t position = open_at(&view, self, object);
    int32_t node = smrb_check_index(samering_owner(view.core, position, &error), &error);
    return smrb_close(&view, smrb_name_at(&view, node));
}

static VALUE token_pair(const smrb_view *view, uint64_t position, int32_t node)
{
    return rb_assoc_new(ULL2NUM(position), smrb_name_at(view, node));
}

static VALUE ring_token(VALUE self, VALUE object)
{
    smrb_key key;
    smrb_view view;
    samering_error error;
    uint64_t position;
    smrb_open_with_key(&view, self, &key, object);
    int32_t node = smrb_check_index(samering_token(view.core, key.text, &position, &error), &error);
    return smrb_close(&view, node < 0 ? Qnil : token_pair(&view, position, node));
}

/* The direction is the second argument or the keyword `reverse`. */
static VALUE ring_tokens(int argc, VALUE *argv, VALUE self)
{
    VALUE start, direction, keywords;
    if (rb_scan_args(argc, argv, "02:", &start, &direction, &keywords) < 2) {
        ID keyword = rb_intern("reverse");
        rb_get_kwargs(keywords, &keyword, 0, 1, &direction);
        direction = direction == Qundef ? Qnil : direction;
    } else if (!NIL_P(keywords)) {
        rb_error_arity(argc, 0, 2);
    }
    start = NIL_P(start) ? INT2FIX(0) : start;
    bool reverse;
    smrb_view view;
    samering_error error;
    samering_cursor cursor;
    smrb_check(smr_read_flag("reverse", smrb_value(direction, SMRB_IN_BLOCK), &reverse, &error),
               &error);
    uint64_t position = open_at(&view, self, start);
    smrb_check(samering_tokens(view.core, position, reverse, &cursor, &error), &error);
    if (!rb_block_given_p()) {
        VALUE arguments[] = {start, direction};
        VALUE method = ID2SYM(rb_intern("tokens"));
        VALUE pinned = rb_obj_freeze(smrb_ring_at(view.snapshot));
        smrb_close(&view, Qnil);
        return rb_enumeratorize_with_size_kw(pinned, method, 2, arguments, NULL, RB_NO_KEYWORDS);
    }
    for (samering_span span; samering_next(&cursor, &span);) {
        rb_yield(token_pair(&view, span.first, span.node));
    }
    /* A continuation may come back into the block, so the view is left to the collector. */
    return self;
}

static VALUE spans_of(VALUE ring, VALUE object, bool arcs)
{
    samering_text name = smrb_name(object, SMRB_IN_BLOCK);
    smrb_view view;
    samering_error error;
    samering_cursor cursor;
    smrb_open(&view, ring);
    smrb_check((arcs ? samering_ranges : samering_points)(view.core, name, &cursor, &error),
               &error);
    VALUE spans = rb_ary_new();
    for (samering_span span; samering_next(&cursor, &span);) {
        VALUE first = ULL2NUM(span.first);
        rb_ary_push(spans, arcs ? rb_assoc_new(first, ULL2NUM(span.last)) : first);
    }
    return smrb_close(&view, spans);
}

static VALUE ring_points(VALUE self, VALUE name)
{
    return spans_of(self, name, false);
}

static VALUE ring_ranges(VALUE self, VALUE name)
{
    return spans_of(self, name, true);
}

static VALUE ring_buckets(int argc, VALUE *argv, VALUE self)
{
    smr_value wanted = smrb_value(rb_check_arity(argc, 0, 1) ? argv[0] : Qnil, SMRB_IN_BLOCK);
    smrb_view view;
    samering_error error;
    size_t count;
    smrb_open(&view, self);
    smrb_check(smr_read_bucket_count(view.core, wanted, &count, &error), &error);
    VALUE holder;
    int32_t *owners = smrb_scratch(&holder, count, sizeof *owners);
    smrb_check(samering_buckets(view.core, count, owners, &error), &error);
    VALUE names = smrb_names_at(&view, owners, count);
    rb_free_tmp_buffer(&holder);
    return smrb_close(&view, names);
}

void smrb_define_positions(void)
{
    rb_define_method(smrb_ring_class, "position", ring_position, 1);
    rb_define_method(smrb_ring_class, "owner", ring_owner, 1);
    rb_define_method(smrb_ring_class, "token", ring_token, 1);
    rb_define_method(smrb_ring_class, "tokens", ring_tokens, -1);
    rb_define_method(smrb_ring_class, "points", ring_points, 1);
    rb_define_method(smrb_ring_class, "ranges", ring_ranges, 1);
    rb_define_method(smrb_ring_class, "buckets", ring_buckets, -1);
}
