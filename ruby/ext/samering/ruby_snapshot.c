#include "ruby_snapshot.h"

#include "ruby_values.h"

static void mark_snapshot(void *data)
{
    const smrb_snapshot *snapshot = data;
    rb_gc_mark(snapshot->function); /* pinned, since the core holds its address */
    if (snapshot->previous) {
        rb_gc_mark_movable(snapshot->previous->object);
    }
    for (size_t i = 0; i < snapshot->count; i++) {
        rb_gc_mark_movable(snapshot->names[i]);
    }
}

static void move_snapshot(void *data)
{
    smrb_snapshot *snapshot = data;
    snapshot->object = rb_gc_location(snapshot->object);
    for (size_t i = 0; i < snapshot->count; i++) {
        snapshot->names[i] = rb_gc_location(snapshot->names[i]);
    }
}

static void empty_snapshot(smrb_snapshot *snapshot)
{
    samering_free(snapshot->core);
    snapshot->core = NULL;
    snapshot->previous = NULL;
    snapshot->count = 0;
    ruby_xfree(snapshot->names);
    snapshot->names = NULL;
    rb_gc_adjust_memory_usage(-(ssize_t)snapshot->memory);
    snapshot->memory = 0;
}

static void free_snapshot(void *data)
{
    empty_snapshot(data);
    ruby_xfree(data);
}

static const rb_data_type_t snapshot_type = {
    .wrap_struct_name = "samering/snapshot",
    .function = {.dmark = mark_snapshot, .dfree = free_snapshot, .dcompact = move_snapshot},
    .flags = SMRB_SHAREABLE_TYPE,
};

void smrb_enter(smrb_snapshot *snapshot)
{
    atomic_fetch_add(&snapshot->users, 1);
}

void smrb_leave(smrb_snapshot *snapshot)
{
    while (snapshot && atomic_fetch_sub(&snapshot->users, 1) == 1) {
        smrb_snapshot *previous = snapshot->previous;
        empty_snapshot(snapshot);
        snapshot = previous;
    }
}

void smrb_open_snapshot(smrb_view *view, smrb_snapshot *snapshot)
{
    smrb_enter(snapshot);
    view->core = snapshot->core;
    view->snapshot = snapshot;
    view->object = snapshot->object;
}

VALUE smrb_close(smrb_view *view, VALUE result)
{
    smrb_leave(view->snapshot);
    view->object = Qnil;
    return result;
}

void smrb_open_new(smrb_view *view, VALUE function)
{
    VALUE object = rb_data_typed_object_zalloc(0, sizeof(smrb_snapshot), &snapshot_type);
    smrb_snapshot *snapshot = RTYPEDDATA_DATA(object);
    snapshot->object = object;
    RB_OBJ_WRITE(object, &snapshot->function, function);
    smrb_open_snapshot(view, snapshot);
    rb_obj_freeze(object);
}

static VALUE name_object(samering_text name, const smrb_snapshot *base, int32_t *next)
{
    int32_t old = base ? smr_find_in_order(base->core, name, next) : SAMERING_NONE;
    return old >= 0 ? base->names[old] : rb_obj_freeze(smrb_string(name));
}

static void name_nodes(smrb_view *view, const smrb_snapshot *base)
{
    smrb_snapshot *snapshot = view->snapshot;
    view->core = snapshot->core;
    snapshot->memory = samering_memory(view->core);
    rb_gc_adjust_memory_usage((ssize_t)snapshot->memory);

    size_t count = samering_size(view->core);
    snapshot->names = ruby_xcalloc(count + 1, sizeof(VALUE));
    snapshot->count = count;
    int32_t next = 0;
    for (size_t i = 0; i < count; i++) {
        VALUE name = name_object(samering_node_at(view->core, (int32_t)i)->name, base, &next);
        RB_OBJ_WRITE(view->object, &snapshot->names[i], name);
    }
}

static void open_previous(smrb_view *view, const samering *previous, const smrb_snapshot *base)
{
    if (base->previous && base->previous->core == previous) {
        smrb_open_snapshot(view, base->previous);
        return;
    }
    smrb_open_new(view, base->function);
    view->snapshot->core = samering_copy(previous);
    name_nodes(view, base);
}

void smrb_finish(smrb_view *view, const smrb_snapshot *base)
{
    name_nodes(view, base);
    const samering *previous = samering_previous(view->core);
    if (base && previous) {
        smrb_view kept; /* stays open until this snapshot is emptied */
        open_previous(&kept, previous, base);
        view->snapshot->previous = kept.snapshot;
        RB_OBJ_WRITTEN(view->object, Qundef, kept.object);
    }
}

VALUE smrb_names_at(const smrb_view *view, const int32_t *nodes, size_t count)
{
    VALUE names = rb_ary_new_capa((long)count);
    for (size_t i = 0; i < count; i++) {
        rb_ary_push(names, smrb_name_at(view, nodes[i]));
    }
    return names;
}
