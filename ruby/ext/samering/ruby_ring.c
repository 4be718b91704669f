#include "ruby_ring.h"

VALUE smrb_ring_class;

static void mark_ring(void *data)
{
    const smrb_ring *ring = data;
    if (ring->now) {
        rb_gc_mark_movable(ring->now->object);
    }
    rb_gc_mark(ring->turn.mutex);
}

static void free_ring(void *data)
{
    samering_watcher_free(((smrb_ring *)data)->watcher);
    ruby_xfree(data);
}

/* The ring answers for its snapshots, which ObjectSpace cannot see. */
static size_t measure_ring(const void *data)
{
    size_t size = sizeof(smrb_ring);
    for (const smrb_snapshot *at = ((const smrb_ring *)data)->now; at; at = at->previous) {
        size += sizeof *at + at->memory + at->count * sizeof(VALUE);
    }
    return size;
}

static const rb_data_type_t ring_type = {
    .wrap_struct_name = "samering/ring",
    .function = {.dmark = mark_ring, .dfree = free_ring, .dsize = measure_ring},
    .flags = SMRB_SHAREABLE_TYPE,
};

static VALUE allocate_ring(VALUE klass)
{
    return rb_data_typed_object_zalloc(klass, sizeof(smrb_ring), &ring_type);
}

bool smrb_is_ring(VALUE object)
{
    return rb_typeddata_is_kind_of(object, &ring_type);
}

bool smrb_install(VALUE ring, smrb_snapshot *snapshot)
{
    rb_check_frozen(ring);
    smrb_ring *data = smrb_ring_of(ring);
    smrb_snapshot *before = data->now;
    bool changed = !before || before->previous != snapshot->previous ||
                   samering_changed(before->core, snapshot->core);
    smrb_enter(snapshot);
    data->now = snapshot;
    data->generation += changed;
    RB_OBJ_WRITTEN(ring, Qundef, snapshot->object);
    smrb_leave(before);
    return changed;
}

VALUE smrb_ring_at(smrb_snapshot *snapshot)
{
    VALUE ring = allocate_ring(smrb_ring_class);
    smrb_install(ring, snapshot);
    return ring;
}

void smrb_set_watcher(VALUE ring, samering_watcher *watcher)
{
    samering_watcher_free(smrb_ring_of(ring)->watcher);
    smrb_ring_of(ring)->watcher = watcher;
}

void smrb_define_ring(VALUE module)
{
    smrb_ring_class = rb_define_class_under(module, "Ring", rb_cObject);
    rb_gc_register_mark_object(smrb_ring_class);
    rb_define_alloc_func(smrb_ring_class, allocate_ring);
    rb_include_module(smrb_ring_class, rb_mEnumerable);
}
