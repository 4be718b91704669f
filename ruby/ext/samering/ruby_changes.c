/* The methods that make and change rings. */
#include "ruby_arguments.h"
#include "ruby_function.h"
#include "ruby_methods.h"
#include "ruby_unwind.h"
#include "ruby_values.h"
#include "ruby_watch.h"

/* ENV.method(:[]). Unlike getenv, it takes the lock under which any Ractor sets a variable. */
static VALUE read_variable;

/* What each action makes of its argument. */
static void (*const readers[])(smrb_change *, VALUE) = {
    [SMR_NEW] = smrb_give_nodes,
    [SMR_FROM_SERVERS] = smrb_give_servers,
    [SMR_LOADS] = smrb_give_bytes,
    [SMR_LOAD] = smrb_give_bytes,
    [SMR_WATCH] = smrb_give_bytes,
    [SMR_ADD] = smrb_give_nodes,
    [SMR_REPLACE] = smrb_give_nodes,
    [SMR_SYNC] = smrb_give_nodes,
    [SMR_REMOVE] = smrb_give_names,
    [SMR_MARK_DOWN] = smrb_give_names,
    [SMR_MARK_UP] = smrb_give_names,
    [SMR_SWAP] = smrb_give_texts,
    [SMR_CLEAR] = NULL,
    [SMR_RELOAD] = NULL,
};

typedef struct request {
    smrb_change change; /* first, so that smrb_free_change takes a request too */
    VALUE argument, options, keywords;
} request;

static void start(smrb_change *change)
{
    samering_error error;
    if (smrb_starts_afresh(change->action)) {
        VALUE name = rb_str_new_literal("SAMERING_KERNEL");
        VALUE kernel = rb_method_call(1, &name, read_variable);
        smr_host host = {.kernel = NIL_P(kernel) ? NULL : StringValueCStr(kernel)};
        smrb_check(smr_change_new(change->action, &host, &change->core, &error), &error);
        RB_GC_GUARD(kernel);
    } else {
        const smrb_snapshot *now = smrb_now(change->ring);
        change->function = now->function;
        smrb_check(smr_change_of(change->action, now->core, &change->core, &error), &error);
    }
}

static VALUE carry_out(VALUE argument)
{
    request *asked = smrb_pointer(argument);
    smrb_change *change = &asked->change;
    smr_action action = change->action;
    smrb_give_options(change, asked->options);
    smrb_give_options(change, asked->keywords);
    if (readers[action]) {
        readers[action](change, asked->argument);
    }
    if (action == SMR_LOAD || action == SMR_WATCH || action == SMR_RELOAD) {
        smrb_read_file(change);
    }
    samering_error error;
    smrb_check(smrb_apply(change, &error), &error);
    return change->changed ? Qtrue : Qfalse;
}

/* Gives whether the ring changed. */
static VALUE perform(smr_action action, VALUE ring, VALUE argument, VALUE options, VALUE keywords)
{
    request asked = {{.ring = ring, .action = action}, argument, options, keywords};
    rb_check_frozen(ring);
    smrb_refuse_reentry(ring);
    start(&asked.change);
    VALUE changed = smrb_finally(carry_out, smrb_free_change, &asked);
    if (smrb_starts_afresh(action)) {
        smrb_set_watcher(ring, NULL);
    }
    return changed;
}

static VALUE change_ring(smr_action action, VALUE ring, VALUE argument)
{
    perform(action, ring, argument, Qnil, Qnil);
    return ring;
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
    perform(SMR_NEW, self, nodes, options, keywords);
    return self;
}

static VALUE ring_initialize_copy(VALUE self, VALUE source)
{
    if (!smrb_is_ring(source)) {
        smrb_refuse_type(SMR_BAD_RING, source);
    }
    smrb_refuse_reentry(self);
    smrb_install(self, smrb_latest(source));
    smrb_set_watcher(self, NULL);
    return self;
}

static VALUE make_ring(smr_action action, VALUE source, VALUE options)
{
    if ((action == SMR_LOAD || action == SMR_WATCH) &&
        (RB_TYPE_P(source, T_STRING) || rb_respond_to(source, rb_intern("to_path")))) {
        source = rb_get_path(source);
    }
    VALUE ring = rb_obj_alloc(smrb_ring_class);
    perform(action, ring, source, options, Qnil);
    return ring;
}

static VALUE make_ring_from(smr_action action, int argc, const VALUE *argv)
{
    rb_check_arity(argc, 1, 2);
    return make_ring(action, argv[0], argc == 2 ? argv[1] : Qnil);
}

static VALUE module_from_servers(int argc, VALUE *argv, VALUE module)
{
    (void)module;
    return make_ring_from(SMR_FROM_SERVERS, argc, argv);
}

static VALUE module_load(int argc, VALUE *argv, VALUE module)
{
    (void)module;
    return make_ring_from(SMR_LOAD, argc, argv);
}

static VALUE module_loads(int argc, VALUE *argv, VALUE module)
{
    (void)module;
    return make_ring_from(SMR_LOADS, argc, argv);
}

/* SameRing.watch takes `every` out of its options, and calls this. */
static VALUE module_watch_every(VALUE module, VALUE seconds, VALUE path, VALUE options)
{
    (void)module;
    VALUE ring = make_ring(SMR_WATCH, path, options);
    smr_value every = smrb_value(seconds, SMRB_IN_BLOCK);
    samering_watcher *watcher;
    samering_error error;
    smrb_check(smr_watcher_new(smrb_now(ring)->core, every, &watcher, &error), &error);
    smrb_set_watcher(ring, watcher);
    return ring;
}

static VALUE ring_marshal_load(VALUE self, VALUE text)
{
    return change_ring(SMR_LOADS, self, text);
}

/* ---- Changing ---- */

/* Without braces, Ring.new reads symbols beside strings as options. Here they would be nodes. */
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

static VALUE change_nodes(smr_action action, VALUE ring, VALUE nodes)
{
    if (rb_keyword_given_p() && RB_TYPE_P(nodes, T_HASH)) {
        refuse_options(nodes);
    }
    return change_ring(action, ring, nodes);
}

static VALUE ring_add(VALUE self, VALUE nodes)
{
    return change_nodes(SMR_ADD, self, nodes);
}

static VALUE ring_replace(VALUE self, VALUE nodes)
{
    return change_nodes(SMR_REPLACE, self, nodes);
}

static VALUE ring_sync(VALUE self, VALUE nodes)
{
    return change_nodes(SMR_SYNC, self, nodes);
}

static VALUE ring_remove(VALUE self, VALUE names)
{
    return change_ring(SMR_REMOVE, self, names);
}

static VALUE ring_clear(VALUE self)
{
    return change_ring(SMR_CLEAR, self, Qnil);
}

static VALUE ring_swap(VALUE self, VALUE old_name, VALUE new_name)
{
    return change_ring(SMR_SWAP, self, rb_assoc_new(old_name, new_name));
}

static VALUE ring_mark_down(VALUE self, VALUE names)
{
    return change_ring(SMR_MARK_DOWN, self, names);
}

static VALUE ring_mark_up(VALUE self, VALUE names)
{
    return change_ring(SMR_MARK_UP, self, names);
}

static VALUE ring_reload(VALUE self)
{
    return perform(SMR_RELOAD, self, Qnil, Qnil, Qnil);
}

/* Ractors may share a frozen ring, so it cannot go on changing. */
static VALUE ring_freeze(VALUE self)
{
    if (smrb_ring_of(self)->watcher && !RB_OBJ_FROZEN(self)) {
        smrb_warn(rb_str_new_literal("a frozen ring no longer follows its file; freeze a copy"));
        smrb_set_watcher(self, NULL);
    }
    return rb_call_super(0, NULL);
}

void smrb_define_changes(VALUE module)
{
    read_variable =
        rb_obj_method(rb_const_get(rb_cObject, rb_intern("ENV")), ID2SYM(rb_intern("[]")));
    rb_gc_register_mark_object(read_variable);
    rb_define_singleton_method(module, "from_servers", module_from_servers, -1);
    rb_define_singleton_method(module, "load", module_load, -1);
    rb_define_singleton_method(module, "loads", module_loads, -1);
    rb_define_private_method(rb_singleton_class(module), "watch_every", module_watch_every, 3);
    rb_define_method(smrb_ring_class, "initialize", ring_initialize, -1);
    rb_define_method(smrb_ring_class, "initialize_copy", ring_initialize_copy, 1);
    rb_define_private_method(smrb_ring_class, "marshal_load", ring_marshal_load, 1);
    rb_define_method(smrb_ring_class, "add", ring_add, 1);
    rb_define_method(smrb_ring_class, "remove", ring_remove, 1);
    rb_define_method(smrb_ring_class, "replace", ring_replace, 1);
    rb_define_method(smrb_ring_class, "sync", ring_sync, 1);
    rb_define_method(smrb_ring_class, "clear", ring_clear, 0);
    rb_define_method(smrb_ring_class, "swap", ring_swap, 2);
    rb_define_method(smrb_ring_class, "mark_down", ring_mark_down, 1);
    rb_define_method(smrb_ring_class, "mark_up", ring_mark_up, 1);
    rb_define_method(smrb_ring_class, "reload", ring_reload, 0);
    rb_define_method(smrb_ring_class, "freeze", ring_freeze, 0);
}
