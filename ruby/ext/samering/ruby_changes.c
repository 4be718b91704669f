/* Building and changing rings: read the arguments, wait for the turn, let the core
 * build aside, warn, and only then swap. */
#include "ruby_binding.h"

#include <ruby/thread.h>

typedef enum operation {
    /* These start afresh; */
    NEW,
    LOAD,
    LOADS,
    COPY,
    /* these start from the ring as it is. */
    ADD,
    REMOVE,
    REPLACE,
    CLEAR,
    SWAP,
    MARK_DOWN,
    MARK_UP
} operation;

typedef struct change {
    operation operation;
    VALUE ring;
    VALUE source; /* a name, a path, a file's bytes or a ring to copy */
    VALUE new_name;
    smrb_nodes nodes;
    smrb_options options;
    samering_text text, new_text;
    const samering *base;
    samering **out;
    samering_status status;
    samering_error error;
} change;

static samering_status call_core(change *c)
{
    switch (c->operation) {
    case NEW:
        return samering_new(c->nodes.nodes, c->nodes.count, &c->options.core, c->out, &c->error);
    case LOAD:
        return samering_load(c->text.data, &c->options.core, c->out, &c->error);
    case LOADS:
        return samering_loads(c->text, &c->options.core, c->out, &c->error);
    case ADD:
        return samering_add(c->base, c->nodes.nodes, c->nodes.count, c->out, &c->error);
    case REMOVE:
        return samering_remove(c->base, c->nodes.names, c->nodes.count, c->out, &c->error);
    case REPLACE:
        return samering_replace(c->base, c->nodes.nodes, c->nodes.count, c->out, &c->error);
    case SWAP:
        return samering_swap(c->base, c->text, c->new_text, c->out, &c->error);
    case MARK_DOWN:
        return samering_mark_down(c->base, c->text, c->out, &c->error);
    case MARK_UP:
        return samering_mark_up(c->base, c->text, c->out, &c->error);
    default:
        return samering_clear(c->base, c->out, &c->error);
    }
}

static void *run_core(void *argument)
{
    change *c = argument;
    c->status = call_core(c);
    return NULL;
}

static void warn_of_news(const samering *before, const samering *after)
{
    const char *warning;
    for (size_t i = 0; (warning = samering_warning(after, i)); i++) {
        if (smr_warning_is_new(before, after, i)) {
            rb_warn("samering: %" PRIsVALUE, rb_utf8_str_new_cstr(warning));
        }
    }
}

static void build(change *c, smrb_view *built)
{
    const smrb_snapshot *base = c->operation >= ADD ? smrb_now(c->ring) : NULL;
    smrb_open_new(built, base ? base->function : c->options.function);
    c->base = base ? base->core : NULL;
    c->out = &built->snapshot->core;
    if (c->operation == LOAD && !c->options.function) { /* A pipe or a mount may block. */
        rb_thread_call_without_gvl(run_core, c, RUBY_UBF_IO, NULL);
    } else {
        smrb_set_callers(c->ring, Qnil);
        run_core(c);
    }
    smrb_free_nodes(&c->nodes);
    smrb_check(c->status, &c->error);
    smrb_finish(built, base);
    warn_of_news(c->base, built->core);
}

static VALUE build_and_swap(VALUE argument)
{
    change *c = smrb_pointer(argument);
    smrb_view next;
    if (c->operation == COPY) {
        smrb_open(&next, c->source);
    } else {
        build(c, &next);
    }
    smrb_install(c->ring, &next);
    return smrb_close(&next, c->ring);
}

static VALUE apply(change *c)
{
    rb_check_frozen(c->ring);
    if (smrb_is_hashing(c->ring)) {
        smrb_refuse(SMR_REENTERED, "");
    }
    smrb_ring *ring = RTYPEDDATA_DATA(c->ring);
    return smrb_in_turn(c->ring, &ring->turn, build_and_swap, (VALUE)c);
}

/* ---- Starting afresh ---- */

static int sort_keyword(VALUE key, VALUE value, VALUE argument)
{
    const VALUE *nodes_and_options = smrb_pointer(argument);
    rb_hash_aset(nodes_and_options[RB_SYMBOL_P(key)], key, value);
    return ST_CONTINUE;
}

static VALUE ring_initialize(int argc, VALUE *argv, VALUE self)
{
    VALUE nodes, options, keywords;
    int given = rb_scan_args(argc, argv, "02:", &nodes, &options, &keywords);
    if (given == 0) { /* Ring.new("a" => 600, scheme: "dalli") */
        VALUE parts[] = {rb_hash_new(), rb_hash_new()};
        if (!NIL_P(keywords)) {
            rb_hash_foreach(keywords, sort_keyword, (VALUE)parts);
        }
        nodes = parts[0];
        keywords = parts[1];
    }
    change c = {.operation = NEW, .ring = self};
    smrb_read_options(&c.options, options);
    smrb_read_options(&c.options, keywords);
    smrb_read_nodes(&c.nodes, nodes);
    return apply(&c);
}

static VALUE ring_initialize_copy(VALUE self, VALUE source)
{
    smrb_check_ring(source);
    return apply(&(change){.operation = COPY, .ring = self, .source = source});
}

static VALUE read_file(operation how, VALUE ring, VALUE source, VALUE options)
{
    change c = {.operation = how, .ring = ring};
    smrb_read_options(&c.options, options);
    if (how == LOAD && rb_respond_to(source, rb_intern("to_path"))) {
        source = rb_get_path(source);
    }
    if (!RB_TYPE_P(source, T_STRING)) {
        smrb_refuse(SMR_BAD_FILE, rb_obj_classname(source));
    }
    if (how == LOAD) {
        source = rb_get_path(source);
        c.source = rb_str_new_cstr(StringValueCStr(source));
    } else {
        c.source = rb_str_new_frozen(source);
    }
    c.text = smrb_bytes(c.source);
    return apply(&c);
}

static VALUE module_load(int argc, VALUE *argv, VALUE module)
{
    (void)module;
    VALUE path, options;
    rb_scan_args(argc, argv, "11", &path, &options);
    return read_file(LOAD, rb_obj_alloc(smrb_ring_class), path, options);
}

static VALUE module_loads(int argc, VALUE *argv, VALUE module)
{
    (void)module;
    VALUE text, options;
    rb_scan_args(argc, argv, "11", &text, &options);
    return read_file(LOADS, rb_obj_alloc(smrb_ring_class), text, options);
}

static VALUE ring_marshal_load(VALUE self, VALUE text)
{
    return read_file(LOADS, self, text, Qnil);
}

/* ---- Changing ---- */

/* Without braces, Ring.new reads symbols beside strings as options. Here they would become nodes.
 */
static void refuse_options(VALUE keywords)
{
    VALUE parts[] = {rb_hash_new(), rb_hash_new()};
    rb_hash_foreach(keywords, sort_keyword, (VALUE)parts);
    if (RHASH_SIZE(parts[0]) && RHASH_SIZE(parts[1])) {
        rb_raise(rb_eTypeError,
                 "a change takes no options, got %+" PRIsVALUE
                 "; put a node's fields in its record",
                 parts[1]);
    }
}

static VALUE change_nodes(operation how, VALUE ring, VALUE nodes)
{
    change c = {.operation = how, .ring = ring};
    if (rb_keyword_given_p() && RB_TYPE_P(nodes, T_HASH)) {
        refuse_options(nodes);
    }
    smrb_read_nodes(&c.nodes, nodes);
    return apply(&c);
}

static VALUE ring_add(VALUE self, VALUE nodes)
{
    return change_nodes(ADD, self, nodes);
}

static VALUE ring_replace(VALUE self, VALUE nodes)
{
    return change_nodes(REPLACE, self, nodes);
}

static VALUE ring_remove(VALUE self, VALUE names)
{
    change c = {.operation = REMOVE, .ring = self};
    smrb_read_names(&c.nodes, names);
    return apply(&c);
}

static VALUE ring_clear(VALUE self)
{
    return apply(&(change){.operation = CLEAR, .ring = self});
}

static VALUE ring_swap(VALUE self, VALUE old_name, VALUE new_name)
{
    change c = {.operation = SWAP, .ring = self, .source = old_name, .new_name = new_name};
    c.text = smrb_name(&c.source);
    c.new_text = smrb_name(&c.new_name);
    return apply(&c);
}

static VALUE mark(operation how, VALUE ring, VALUE name)
{
    change c = {.operation = how, .ring = ring, .source = name};
    c.text = smrb_name(&c.source);
    return apply(&c);
}

static VALUE ring_mark_down(VALUE self, VALUE name)
{
    return mark(MARK_DOWN, self, name);
}

static VALUE ring_mark_up(VALUE self, VALUE name)
{
    return mark(MARK_UP, self, name);
}

void smrb_define_changes(VALUE module)
{
    rb_define_singleton_method(module, "load", module_load, -1);
    rb_define_singleton_method(module, "loads", module_loads, -1);
    rb_define_method(smrb_ring_class, "initialize", ring_initialize, -1);
    rb_define_method(smrb_ring_class, "initialize_copy", ring_initialize_copy, 1);
    rb_define_private_method(smrb_ring_class, "marshal_load", ring_marshal_load, 1);
    rb_define_method(smrb_ring_class, "add", ring_add, 1);
    rb_define_method(smrb_ring_class, "remove", ring_remove, 1);
    rb_define_method(smrb_ring_class, "replace", ring_replace, 1);
    rb_define_method(smrb_ring_class, "clear", ring_clear, 0);
    rb_define_method(smrb_ring_class, "swap", ring_swap, 2);
    rb_define_method(smrb_ring_class, "mark_down", ring_mark_down, 1);
    rb_define_method(smrb_ring_class, "mark_up", ring_mark_up, 1);
}
