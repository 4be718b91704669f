/* The Ring object, its snapshots, and how both live with the garbage collector. */
#include "ruby_binding.h"

#define TYPE_FLAGS \
    (RUBY_TYPED_FREE_IMMEDIATELY | RUBY_TYPED_WB_PROTECTED | RUBY_TYPED_FROZEN_SHAREABLE)

VALUE smrb_ring_class;

static void mark_snapshot(void *data)
{
    const smrb_snapshot *snapshot = data;
    rb_gc_mark(snapshot->function); /* pinned, since the core holds its address */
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
    .flags = TYPE_FLAGS,
};

static void mark_ring(void *data)
{
    const smrb_ring *ring = data;
    if (ring->now) {
        rb_gc_mark_movable(ring->now->object);
    }
    smrb_mark_turn(&ring->turn);
}

/* The ring answers for its snapshot, which ObjectSpace cannot see. */
static size_t measure_ring(const void *data)
{
    const smrb_snapshot *now = ((const smrb_ring *)data)->now;
    return sizeof(smrb_ring) + (now ? sizeof *now + now->memory + now->count * sizeof(VALUE) : 0);
}

static const rb_data_type_t ring_type = {
    .wrap_struct_name = "samering/ring",
    .function = {.dmark = mark_ring, .dfree = ruby_xfree, .dsize = measure_ring},
    .flags = TYPE_FLAGS,
};

static VALUE allocate_ring(VALUE klass)
{
    return rb_data_typed_object_zalloc(klass, sizeof(smrb_ring), &ring_type);
}

void smrb_check_ring(VALUE object)
{
    if (!rb_typeddata_is_kind_of(object, &ring_type)) {
        smrb_refuse(SMR_BAD_RING, rb_obj_classname(object));
    }
}

static void enter(smrb_view *view, smrb_snapshot *snapshot)
{
    atomic_fetch_add(&snapshot->users, 1);
    view->core = snapshot->core;
    view->snapshot = snapshot;
    view->object = snapshot->object;
}

static void leave(smrb_snapshot *snapshot)
{
    if (atomic_fetch_sub(&snapshot->users, 1) == 1) {
        empty_snapshot(snapshot);
    }
}

void smrb_open(smrb_view *view, VALUE ring)
{
    enter(view, smrb_now(ring));
    if (view->snapshot->function) {
        smrb_set_callers(ring, Qnil);
    }
}

VALUE smrb_close(smrb_view *view, VALUE result)
{
    leave(view->snapshot);
    view->object = Qnil;
    return result;
}

void smrb_open_new(smrb_view *view, VALUE function)
{
    VALUE object = rb_data_typed_object_zalloc(0, sizeof(smrb_snapshot), &snapshot_type);
    smrb_snapshot *snapshot = RTYPEDDATA_DATA(object);
    snapshot->object = object;
    RB_OBJ_WRITE(object, &snapshot->function, function);
    enter(view, snapshot);
    rb_obj_freeze(object);
}

static VALUE name_object(samering_text name, const smrb_snapshot *base, int32_t *next)
{
    int32_t old = base ? smr_find_in_order(base->core, name, next) : SAMERING_NONE;
    return old >= 0 ? base->names[old] : rb_obj_freeze(smrb_string(name));
}

void smrb_finish(smrb_view *view, const smrb_snapshot *base)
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

void smrb_install(VALUE ring, const smrb_view *view)
{
    rb_check_frozen(ring);
    smrb_ring *data = RTYPEDDATA_DATA(ring);
    smrb_snapshot *before = data->now;
    atomic_fetch_add(&view->snapshot->users, 1);
    data->now = view->snapshot;
    RB_OBJ_WRITTEN(ring, Qundef, view->object);
    if (before) {
        leave(before);
    }
}

VALUE smrb_pin(VALUE ring)
{
    VALUE pinned = allocate_ring(smrb_ring_class);
    smrb_view view;
    smrb_open(&view, ring);
    smrb_install(pinned, &view);
    return smrb_close(&view, rb_obj_freeze(pinned));
}

VALUE smrb_names_at(const smrb_snapshot *snapshot, const int32_t *nodes, size_t count)
{
    VALUE names = rb_ary_new_capa((long)count);
    for (size_t i = 0; i < count; i++) {
        rb_ary_push(names, smrb_name_at(snapshot, nodes[i]));
    }
    return names;
}

void smrb_define_ring(VALUE module)
{
    smrb_ring_class = rb_define_class_under(module, "Ring", rb_cObject);
    rb_gc_register_mark_object(smrb_ring_class);
    rb_define_alloc_func(smrb_ring_class, allocate_ring);
    rb_include_module(smrb_ring_class, rb_mEnumerable);
}
