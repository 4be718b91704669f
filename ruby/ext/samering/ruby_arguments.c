#include "ruby_arguments.h"

#include "ruby_function.h"
#include "ruby_unwind.h"
#include "ruby_values.h"
#include "ruby_watch.h"

static samering_text field_name(VALUE key, smrb_anchor *anchor)
{
    if (!smrb_is_text(key)) {
        smrb_refuse_type(SMR_BAD_FIELD, key);
    }
    return smrb_text_value(key, "field", anchor).text;
}

/* ---- Nodes ---- */

static void start_node(smrb_change *change, VALUE name)
{
    samering_error error;
    smrb_check(smr_change_node(change->core, smrb_text_value(name, "name", SMRB_IN_BLOCK), &error),
               &error);
    change->size++;
}

static int give_field(VALUE key, VALUE object, VALUE argument)
{
    const smrb_change *change = smrb_pointer(argument);
    samering_text field = field_name(key, SMRB_IN_BLOCK);
    /* A copy of a Ruby string ends in a NUL. */
    smr_value value = smrb_text_value(object, field.data, SMRB_IN_BLOCK);
    samering_error error;
    smrb_check(smr_change_field(change->core, field, value, &error), &error);
    return ST_CONTINUE;
}

static VALUE field_of(VALUE record, const char *field)
{
    VALUE value = rb_hash_lookup(record, ID2SYM(rb_intern(field)));
    return NIL_P(value) ? rb_hash_lookup(record, rb_str_new_cstr(field)) : value;
}

static void give_listed(smrb_change *change, VALUE item)
{
    if (smrb_is_text(item)) {
        start_node(change, item);
    } else if (RB_TYPE_P(item, T_HASH)) {
        start_node(change, field_of(item, "name"));
        rb_hash_foreach(item, give_field, (VALUE)change);
    } else {
        smrb_refuse_type(SMR_BAD_NODE, item);
    }
}

static void give_mapped(smrb_change *change, VALUE name, VALUE object)
{
    start_node(change, name);
    if (RB_TYPE_P(object, T_HASH)) {
        rb_hash_foreach(object, give_field, (VALUE)change);
        return;
    }
    smr_value weight = smrb_text_value(object, "weight", SMRB_IN_BLOCK);
    if (weight.kind == SMR_NIL) { /* more likely a missing weight than one left out */
        weight.kind = SMR_OTHER;
    }
    samering_error error;
    smrb_check(smr_change_field(change->core, smr_text("weight"), weight, &error), &error);
}

static void check_node_count(size_t count)
{
    samering_error error;
    smrb_check(smr_check_node_count(count, &error), &error);
}

static int push_pair(VALUE key, VALUE value, VALUE list)
{
    rb_ary_push(rb_ary_push(list, key), value);
    return ST_CONTINUE;
}

static void give_map(smrb_change *change, VALUE map)
{
    check_node_count(RHASH_SIZE(map));
    VALUE pairs = rb_ary_new(); /* Other code may add to the map while a weight is converted. */
    rb_hash_foreach(map, push_pair, pairs);
    for (long i = 0; i < RARRAY_LEN(pairs); i += 2) {
        give_mapped(change, RARRAY_AREF(pairs, i), RARRAY_AREF(pairs, i + 1));
    }
}

/* The collection may have no end. */
static VALUE first_nodes(VALUE nodes)
{
    return rb_funcall(nodes, rb_intern("first"), 1, INT2FIX(SAMERING_MAX_NODES + 1));
}

static void give_list(smrb_change *change, VALUE nodes)
{
    VALUE list = RB_TYPE_P(nodes, T_ARRAY) ? nodes : smrb_run(first_nodes, nodes);
    Check_Type(list, T_ARRAY);
    check_node_count((size_t)RARRAY_LEN(list));
    list = rb_ary_dup(list);
    for (long i = 0; i < RARRAY_LEN(list); i++) {
        give_listed(change, RARRAY_AREF(list, i));
    }
}

static void give_ring(smrb_change *change, VALUE ring)
{
    const smrb_snapshot *latest = smrb_latest(ring);
    samering_error error;
    change->size += latest->count;
    smrb_check(smr_change_ring(change->core, latest->core, &error), &error);
}

/* Only what Ring#node gives. No map can look so, since a weight is never text. */
static bool is_record(VALUE object)
{
    return RB_TYPE_P(object, T_HASH) && smrb_is_text(field_of(object, "name")) &&
           !NIL_P(field_of(object, "percent"));
}

void smrb_give_nodes(smrb_change *change, VALUE nodes)
{
    if (smrb_is_text(nodes) || is_record(nodes)) {
        give_listed(change, nodes);
    } else if (RB_TYPE_P(nodes, T_HASH)) {
        give_map(change, nodes);
    } else if (smrb_is_ring(nodes)) {
        give_ring(change, nodes);
    } else if (smrb_is_enumerable(nodes)) {
        give_list(change, nodes);
    } else {
        smrb_refuse_type(SMR_BAD_NODES, nodes);
    }
}

/* ---- Texts ---- */

static void give_text(smrb_change *change, smr_value text)
{
    samering_error error;
    smrb_check(smr_change_text(change->core, text, &error), &error);
}

void smrb_give_texts(smrb_change *change, VALUE texts)
{
    for (long i = 0; i < RARRAY_LEN(texts); i++) {
        give_text(change, smrb_text_value(RARRAY_AREF(texts, i), "name", SMRB_IN_BLOCK));
    }
}

static VALUE to_list(VALUE items)
{
    const char *method = RB_TYPE_P(items, T_HASH) ? "keys" : "to_a";
    return rb_ary_dup(rb_convert_type(items, T_ARRAY, "Array", method));
}

void smrb_give_names(smrb_change *change, VALUE names)
{
    bool is_one = smrb_is_text(names);
    if (!is_one && !smrb_is_enumerable(names)) {
        smrb_refuse_type(SMR_BAD_NAMES, names);
    }
    smrb_give_texts(change, is_one ? rb_ary_new_from_args(1, names) : smrb_run(to_list, names));
}

/* Listing a map or a ring would drop its weights. Ruby's Set keeps its order, so it will do. */
void smrb_give_servers(smrb_change *change, VALUE servers)
{
    if (RB_TYPE_P(servers, T_HASH) || smrb_is_ring(servers)) {
        smrb_refuse_type(SMR_BAD_SERVERS, servers);
    }
    bool is_one = !smrb_is_enumerable(servers);
    smrb_give_texts(change, is_one ? rb_ary_new_from_args(1, servers) : smrb_run(to_list, servers));
}

void smrb_give_bytes(smrb_change *change, VALUE string)
{
    if (!RB_TYPE_P(string, T_STRING)) {
        smrb_refuse_type(SMR_BAD_FILE, string);
    }
    give_text(change, smrb_value(string, SMRB_IN_BLOCK));
}

/* ---- Options ---- */

static VALUE is_callable(VALUE object)
{
    return rb_respond_to(object, rb_intern("call")) ? Qtrue : Qfalse;
}

static int give_option(VALUE key, VALUE object, VALUE argument)
{
    smrb_change *change = smrb_pointer(argument);
    samering_text option = field_name(key, SMRB_IN_BLOCK);
    smr_value value = smrb_text_value(object, "option", SMRB_IN_BLOCK);
    if (value.kind == SMR_OTHER && RTEST(smrb_run(is_callable, object))) {
        value.kind = SMR_FUNCTION;
        value.function = smrb_call_function;
        value.context = smrb_pointer(object);
        change->function = object;
    }
    samering_error error;
    smrb_check(smr_change_option(change->core, option, value, &error), &error);
    return ST_CONTINUE;
}

void smrb_give_options(smrb_change *change, VALUE options)
{
    if (RB_TYPE_P(options, T_HASH)) {
        rb_hash_foreach(options, give_option, (VALUE)change);
    } else if (!NIL_P(options)) {
        smrb_refuse_type(SMR_BAD_OPTIONS, options);
    }
}
