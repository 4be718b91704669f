/* From keys to owners. */
#include "ruby_binding.h"

/* Keys in one call of the core: enough for its widest kernel, few enough for the cache. */
enum { CHUNK = 256 };

NOINLINE(static VALUE get_any_key(VALUE self, VALUE object));
static VALUE get_any_key(VALUE self, VALUE object)
{
    smrb_key key;
    smrb_view view;
    samering_error error;
    smrb_read_key(&key, object, self);
    smrb_open(&view, self);
    int32_t node = samering_get(view.core, key.text.data, key.text.size, &error);
    return smrb_close(&view, smrb_name_at(view.snapshot, smrb_check_index(node, &error)));
}

/* Where no Ruby code can run, nothing has to be kept or copied. */
static VALUE ring_get(VALUE self, VALUE key)
{
    const smrb_snapshot *now = smrb_now(self);
    if (RB_LIKELY(RB_TYPE_P(key, T_STRING) && !now->function)) {
        int32_t node = samering_get(now->core, RSTRING_PTR(key), (size_t)RSTRING_LEN(key), NULL);
        if (RB_LIKELY(node >= 0)) {
            return now->names[node];
        }
    }
    return get_any_key(self, key);
}

static void push_owners(VALUE result, const smrb_view *view, const samering_text *keys, long count)
{
    int32_t owners[CHUNK];
    VALUE names[CHUNK];
    samering_error error;
    smrb_check(samering_get_many(view->core, keys, (size_t)count, owners, &error), &error);
    for (long i = 0; i < count; i++) {
        names[i] = smrb_name_at(view->snapshot, owners[i]);
    }
    rb_ary_cat(result, names, count);
}

static long chunk_size(long left)
{
    return left < CHUNK ? left : CHUNK;
}

/* Borrows the keys' bytes a chunk at a time. Gives nil unless all are strings. */
static VALUE get_strings(VALUE self, VALUE list)
{
    long total = RARRAY_LEN(list);
    if (total > CHUNK) { /* Other threads run between chunks. This copies only on write. */
        list = rb_ary_subseq(list, 0, total);
    }
    VALUE result = rb_ary_new_capa(total);
    smrb_view view;
    smrb_open(&view, self);
    for (long done = 0; done < total; done += CHUNK) {
        if (done) {
            rb_thread_check_ints();
        }
        samering_text keys[CHUNK];
        long count = chunk_size(total - done);
        const VALUE *objects = RARRAY_CONST_PTR(list) + done;
        for (long i = 0; i < count; i++) {
            if (!RB_TYPE_P(objects[i], T_STRING)) {
                return smrb_close(&view, Qnil);
            }
            keys[i] = smrb_bytes(objects[i]);
        }
        push_owners(result, &view, keys, count);
    }
    RB_GC_GUARD(list);
    return smrb_close(&view, result);
}

static VALUE get_copied_keys(VALUE self, VALUE list)
{
    smrb_keys keys;
    smrb_view view;
    smrb_read_keys(&keys, list);
    smrb_open(&view, self);
    long total = (long)keys.count;
    VALUE result = rb_ary_new_capa(total);
    for (long done = 0; done < total; done += CHUNK) {
        rb_thread_check_ints();
        smrb_set_callers(self, Qnil);
        push_owners(result, &view, keys.texts + done, chunk_size(total - done));
    }
    smrb_free_keys(&keys);
    return smrb_close(&view, result);
}

static VALUE ring_get_many(VALUE self, VALUE keys)
{
    VALUE list = smrb_key_list(keys);
    if (RARRAY_LEN(list) == 1) {
        return rb_ary_new_from_args(1, ring_get(self, RARRAY_AREF(list, 0)));
    }
    VALUE result = smrb_now(self)->function ? Qnil : get_strings(self, list);
    return NIL_P(result) ? get_copied_keys(self, list) : result;
}

static VALUE ring_group(VALUE self, VALUE list)
{
    smrb_keys keys;
    smrb_view view;
    samering_error error;
    smrb_read_keys(&keys, list);
    smrb_open(&view, self);
    size_t nodes = view.snapshot->count;
    VALUE owners_holder, order_holder;
    int32_t *owners = smrb_scratch(&owners_holder, keys.count, sizeof *owners);
    size_t *order = smrb_scratch(&order_holder, keys.count + nodes + 1, sizeof *order);
    size_t *starts = order + keys.count;
    smrb_check(samering_group(view.core, keys.texts, keys.count, owners, order, starts, &error),
               &error);
    smrb_free_keys(&keys);
    rb_free_tmp_buffer(&owners_holder);

    VALUE groups = rb_hash_new();
    for (size_t node = 0; node < nodes; node++) {
        if (starts[node] == starts[node + 1]) {
            continue;
        }
        VALUE group = rb_ary_new_capa((long)(starts[node + 1] - starts[node]));
        for (size_t i = starts[node]; i < starts[node + 1]; i++) {
            rb_ary_push(group, RARRAY_AREF(keys.objects, order[i]));
        }
        rb_hash_aset(groups, view.snapshot->names[node], group);
    }
    rb_free_tmp_buffer(&order_holder);
    return smrb_close(&view, groups);
}

static int read_replicas_keyword(VALUE keyword, VALUE value, VALUE distinct_zones)
{
    if (keyword != ID2SYM(rb_intern("distinct_zones"))) {
        VALUE name = smrb_is_text(keyword) ? rb_obj_as_string(keyword) : rb_inspect(keyword);
        smrb_refuse(SMR_BAD_KEYWORD, StringValueCStr(name));
    }
    samering_error error;
    smrb_check(
        smr_read_flag("distinct_zones", smrb_value(value), smrb_pointer(distinct_zones), &error),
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
    smr_value limit = smrb_value(wanted);
    smrb_key key;
    smrb_view view;
    samering_error error;
    size_t count;
    smrb_read_key(&key, object, self);
    smrb_open(&view, self);
    smrb_check(smr_read_replica_count(view.core, limit, &count, &error), &error);

    VALUE holder = Qfalse;
    int32_t few[CHUNK];
    int32_t *nodes = count <= CHUNK ? few : smrb_scratch(&holder, count, sizeof *nodes);
    int32_t found = smrb_check_index(
        samering_replicas(view.core, key.text, count, distinct_zones, nodes, &error), &error);
    VALUE names = smrb_names_at(view.snapshot, nodes, (size_t)found);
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
