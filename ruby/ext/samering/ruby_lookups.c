/* From keys to owners. */
#include "ruby_keys.h"
#include "ruby_methods.h"
#include "ruby_unwind.h"
#include "ruby_values.h"
#include "ruby_watch.h"

NOINLINE(static VALUE get_any_key(VALUE self, VALUE object));
static VALUE get_any_key(VALUE self, VALUE object)
{
    smrb_key key;
    smrb_view view;
    samering_error error;
    smrb_open_with_key(&view, self, &key, object);
    int32_t node = samering_get(view.core, key.text.data, key.text.size, &error);
    return smrb_close(&view, smrb_name_at(&view, smrb_check_index(node, &error)));
}

/* Where no Ruby code can run, nothing has to be kept or copied. */
static VALUE ring_get(VALUE self, VALUE key)
{
    if (RB_LIKELY(RB_TYPE_P(key, T_STRING))) {
        const smrb_snapshot *now = smrb_latest(self);
        samering_text text = smrb_bytes(key);
        int32_t node =
            now->function ? SAMERING_FAILED : samering_get(now->core, text.data, text.size, NULL);
        if (RB_LIKELY(node != SAMERING_FAILED)) {
            return node == SAMERING_NONE ? Qnil : now->names[node];
        }
    }
    return get_any_key(self, key);
}

static VALUE ring_get_many(VALUE self, VALUE keys)
{
    smrb_view view;
    smrb_batch batch;
    samering_error error;
    smrb_start_batch(&batch, keys, self, 0);
    smrb_open(&view, self);
    VALUE result = rb_ary_new_capa(batch.total);
    smrb_first_chunk(&batch, view.snapshot->function);
    do {
        int32_t owners[SMRB_CHUNK];
        VALUE names[SMRB_CHUNK];
        smrb_check(samering_get_many(view.core, batch.texts, batch.count, owners, &error), &error);
        for (size_t i = 0; i < batch.count; i++) {
            names[i] = smrb_name_at(&view, owners[i]);
        }
        rb_ary_cat(result, names, (long)batch.count);
    } while (smrb_next_chunk(&batch));
    return smrb_close(&view, result);
}

static VALUE ring_group(VALUE self, VALUE keys)
{
    smrb_view view;
    smrb_batch batch;
    samering_error error;
    smrb_start_batch(&batch, keys, self, 0);
    smrb_open(&view, self);
    size_t nodes = view.snapshot->count;
    VALUE holder;
    size_t *starts = smrb_scratch(&holder, nodes + 1, sizeof *starts);
    VALUE lists = rb_ary_new_capa((long)nodes); /* by node */
    smrb_first_chunk(&batch, view.snapshot->function);
    do {
        int32_t owners[SMRB_CHUNK];
        size_t order[SMRB_CHUNK];
        smrb_check(
            samering_group(view.core, batch.texts, batch.count, owners, order, starts, &error),
            &error);
        for (size_t i = 0; i < batch.count; i++) {
            VALUE list = rb_ary_entry(lists, owners[i]);
            if (NIL_P(list)) {
                rb_ary_store(lists, owners[i], list = rb_ary_new());
            }
            rb_ary_push(list, smrb_key_at(&batch, i));
        }
    } while (smrb_next_chunk(&batch));
    rb_free_tmp_buffer(&holder);

    VALUE groups = rb_hash_new();
    for (int32_t node = 0; node < RARRAY_LEN(lists); node++) {
        if (!NIL_P(RARRAY_AREF(lists, node))) {
            rb_hash_aset(groups, smrb_name_at(&view, node), RARRAY_AREF(lists, node));
        }
    }
    return smrb_close(&view, groups);
}

static int read_replicas_keyword(VALUE keyword, VALUE value, VALUE distinct_zones)
{
    if (keyword != ID2SYM(rb_intern("distinct_zones"))) {
        VALUE name = smrb_is_text(keyword) ? rb_obj_as_string(keyword) : rb_inspect(keyword);
        smrb_refuse(SMR_BAD_KEYWORD, StringValueCStr(name));
    }
    samering_error error;
    smrb_check(smr_read_flag("distinct_zones", smrb_value(value, SMRB_IN_BLOCK),
                             smrb_pointer(distinct_zones), &error),
               &error);
    return ST_CONTINUE;
}

static VALUE ring_replicas(int argc, VALUE *argv, VALUE self)
{
    VALUE object, wanted, keywords;
    rb_scan_args(argc, argv, "11:", &object, &wanted, &keywords);
    bool distinct_zones = false;
    if (!NIL_P(keywords)) {
        rb_hash_foreach(keywords, read_replicas_keyword, (VALUE)&distinct_zones);
    }
    smr_value limit = smrb_value(wanted, SMRB_IN_BLOCK);
    smrb_key key;
    smrb_view view;
    samering_error error;
    size_t count;
    smrb_open_with_key(&view, self, &key, object);
    smrb_check(smr_read_replica_count(view.core, limit, &count, &error), &error);

    VALUE holder = Qfalse;
    int32_t few[SMRB_CHUNK];
    int32_t *nodes = count <= SMRB_CHUNK ? few : smrb_scratch(&holder, count, sizeof *nodes);
    int32_t found = smrb_check_index(
        samering_replicas(view.core, key.text, count, distinct_zones, nodes, &error), &error);
    VALUE names = smrb_names_at(&view, nodes, (size_t)found);
    rb_free_tmp_buffer(&holder);
    return smrb_close(&view, names);
}

void smrb_define_lookups(void)
{
    rb_define_method(smrb_ring_class, "get", ring_get, 1);
    rb_define_method(smrb_ring_class, "get_many", ring_get_many, 1);
    rb_define_method(smrb_ring_class, "group", ring_group, 1);
    rb_define_method(smrb_ring_class, "replicas", ring_replicas, -1);
}
