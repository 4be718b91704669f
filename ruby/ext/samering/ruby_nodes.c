/* Reads nodes, names and options in all their forms. */
#include "base/bytes.h"
#include "ruby_binding.h"

/* The strings that one samering_node points into. */
typedef struct node_texts {
    VALUE name, label, zone;
} node_texts;

typedef struct node_reader {
    samering_node *node;
    node_texts *texts;
    size_t index;
    bool mapped;
} node_reader;

static samering_text field_name(VALUE *key)
{
    if (!smrb_is_text(*key)) {
        smrb_refuse(SMR_BAD_FIELD, rb_obj_classname(*key));
    }
    return smrb_text_value(key, "field").text;
}

static void set_field(const node_reader *reader, samering_text field, VALUE object)
{
    smr_value value = smrb_text_value(&object, smr_is(field, "label")  ? "label"
                                               : smr_is(field, "zone") ? "zone"
                                                                       : "name");
    samering_node *node = reader->node;
    samering_error error;
    smrb_check(reader->mapped ? smr_set_mapped_field(node, reader->index, field, value, &error)
                              : smr_set_field(node, reader->index, field, value, &error),
               &error);
    if (value.kind == SMR_TEXT) {
        if (node->name.data == value.text.data) {
            reader->texts->name = object;
        } else if (node->label.data == value.text.data) {
            reader->texts->label = object;
        } else if (node->zone.data == value.text.data) {
            reader->texts->zone = object;
        }
    }
}

static int read_field(VALUE key, VALUE value, VALUE reader)
{
    set_field(smrb_pointer(reader), field_name(&key), value);
    RB_GC_GUARD(key);
    return ST_CONTINUE;
}

static void read_listed(node_reader *reader, VALUE item)
{
    const samering_text name_field = SAMERING_TEXT("name");
    if (smrb_is_text(item)) {
        set_field(reader, name_field, item);
        return;
    }
    if (!RB_TYPE_P(item, T_HASH)) {
        smrb_refuse(SMR_BAD_NODE, rb_obj_classname(item));
    }
    VALUE name = rb_hash_lookup(item, ID2SYM(rb_intern("name")));
    if (NIL_P(name)) {
        name = rb_hash_lookup(item, rb_str_new_literal("name"));
    }
    set_field(reader, name_field, name);
    reader->mapped = true; /* so that :name and "name" cannot differ */
    rb_hash_foreach(item, read_field, (VALUE)reader);
}

static void read_mapped(node_reader *reader, VALUE name, VALUE value)
{
    set_field(reader, (samering_text)SAMERING_TEXT("name"), name);
    reader->mapped = true;
    if (RB_TYPE_P(value, T_HASH)) {
        rb_hash_foreach(value, read_field, (VALUE)reader);
    } else if (NIL_P(value)) { /* more likely a missing weight than one left out */
        samering_error error;
        smr_value other = {.kind = SMR_OTHER, .type_name = rb_obj_classname(value)};
        smrb_check(smr_set_field(reader->node, reader->index,
                                 (samering_text)SAMERING_TEXT("weight"), other, &error),
                   &error);
    } else {
        set_field(reader, (samering_text)SAMERING_TEXT("weight"), value);
    }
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

/* A private list of the nodes, or of a map's keys and values in turn. */
static VALUE node_list(VALUE nodes)
{
    if (smrb_is_text(nodes)) {
        return rb_ary_new_from_values(1, &nodes);
    }
    if (RB_TYPE_P(nodes, T_HASH)) {
        check_node_count(RHASH_SIZE(nodes));
        VALUE list = rb_ary_new();
        rb_hash_foreach(nodes, push_pair, list);
        return list;
    }
    if (!RTEST(rb_obj_is_kind_of(nodes, rb_mEnumerable))) {
        smrb_refuse(SMR_BAD_NODES, rb_obj_classname(nodes));
    }
    if (!RB_TYPE_P(nodes, T_ARRAY)) { /* It may have no end. */
        nodes = rb_funcall(nodes, rb_intern("first"), 1, INT2FIX(SAMERING_MAX_NODES + 1));
        Check_Type(nodes, T_ARRAY);
    }
    check_node_count((size_t)RARRAY_LEN(nodes));
    return rb_ary_dup(nodes);
}

void smrb_read_nodes(smrb_nodes *out, VALUE nodes)
{
    bool is_map = RB_TYPE_P(nodes, T_HASH);
    VALUE list = node_list(nodes);
    out->count = (size_t)RARRAY_LEN(list) / (is_map ? 2 : 1);
    out->nodes = smrb_scratch(&out->holder, out->count, sizeof *out->nodes);
    node_texts *texts = smrb_scratch(&out->texts_holder, out->count, sizeof *texts);
    for (size_t i = 0; i < out->count; i++) {
        node_reader reader = {.node = &out->nodes[i], .texts = &texts[i], .index = i};
        if (is_map) {
            read_mapped(&reader, RARRAY_AREF(list, 2 * i), RARRAY_AREF(list, 2 * i + 1));
        } else {
            read_listed(&reader, RARRAY_AREF(list, i));
        }
    }
    RB_GC_GUARD(list);
}

static VALUE name_list(VALUE names)
{
    if (smrb_is_text(names)) {
        return rb_ary_new_from_values(1, &names);
    }
    if (!RTEST(rb_obj_is_kind_of(names, rb_mEnumerable))) {
        smrb_refuse(SMR_BAD_NAMES, rb_obj_classname(names));
    }
    return rb_convert_type(names, T_ARRAY, "Array", RB_TYPE_P(names, T_HASH) ? "keys" : "to_a");
}

void smrb_read_names(smrb_nodes *out, VALUE names)
{
    VALUE list = name_list(names);
    out->count = (size_t)RARRAY_LEN(list);
    out->names = smrb_scratch(&out->holder, out->count, sizeof *out->names);
    VALUE *texts = smrb_scratch(&out->texts_holder, out->count, sizeof *texts);
    for (size_t i = 0; i < out->count; i++) {
        texts[i] = rb_ary_entry(list, (long)i);
        out->names[i] = smrb_name(&texts[i]);
    }
}

void smrb_free_nodes(smrb_nodes *nodes)
{
    rb_free_tmp_buffer(&nodes->holder);
    rb_free_tmp_buffer(&nodes->texts_holder);
}

static int read_option(VALUE key, VALUE object, VALUE argument)
{
    smrb_options *options = smrb_pointer(argument);
    samering_options *core = &options->core;
    samering_text option = field_name(&key);
    bool is_function = !smrb_is_text(object) && rb_respond_to(object, rb_intern("call"));
    smr_value value = smrb_text_value(&object, "option");
    if (is_function) {
        value.kind = SMR_FUNCTION;
        value.function = smrb_call_function;
        value.context = smrb_pointer(object);
    }
    samering_error error;
    smrb_check(smr_set_option(core, option, value, &error), &error);
    if (is_function) {
        options->function = object;
    } else if (value.kind == SMR_TEXT) {
        if (core->scheme.data == value.text.data) {
            options->scheme = object;
        } else if (core->hash.data == value.text.data) {
            options->hash = object;
        } else if (core->hash_tag.data == value.text.data) {
            options->hash_tag = object;
        }
    }
    RB_GC_GUARD(key);
    return ST_CONTINUE;
}

void smrb_read_options(smrb_options *out, VALUE options)
{
    if (NIL_P(options)) {
        return;
    }
    if (!RB_TYPE_P(options, T_HASH)) {
        smrb_refuse(SMR_BAD_OPTIONS, rb_obj_classname(options));
    }
    rb_hash_foreach(options, read_option, (VALUE)out);
}
