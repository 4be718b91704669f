/* Bounded loads over a Ring, followed through its changes. */
#include "ruby_keys.h"
#include "ruby_methods.h"
#include "ruby_unwind.h"
#include "ruby_values.h"
#include "ruby_watch.h"

typedef struct balancer {
    samering_balancer *core;
    VALUE ring;
    double factor;
} balancer;

typedef struct hold {
    VALUE balancer, name;
} hold;

static VALUE balancer_class;

static void mark_balancer(void *data)
{
    const balancer *loads = data;
    rb_gc_mark(loads->ring);
}

static void free_balancer(void *data)
{
    samering_balancer_free(((balancer *)data)->core);
    ruby_xfree(data);
}

static const rb_data_type_t balancer_type = {
    .wrap_struct_name = "samering/balancer",
    .function = {.dmark = mark_balancer, .dfree = free_balancer},
    .flags = RUBY_TYPED_FREE_IMMEDIATELY | RUBY_TYPED_WB_PROTECTED,
};

static VALUE ring_balancer(VALUE ring, VALUE factor)
{
    VALUE self = rb_data_typed_object_zalloc(balancer_class, sizeof(balancer), &balancer_type);
    balancer *loads = RTYPEDDATA_DATA(self);
    samering_error error;
    smrb_check(smr_read_factor(smrb_value(factor, SMRB_IN_BLOCK), &loads->factor, &error), &error);
    smrb_check(samering_balancer_new(smrb_now(ring)->core, loads->factor, &loads->core, &error),
               &error);
    RB_OBJ_WRITE(self, &loads->ring, ring);
    return self;
}

static VALUE release_held(VALUE argument)
{
    const hold *held = smrb_pointer(argument);
    if (!NIL_P(held->name)) {
        const balancer *loads = RTYPEDDATA_DATA(held->balancer);
        samering_error error;
        smrb_check(samering_release(loads->core, smrb_bytes(held->name), &error), &error);
    }
    return Qnil;
}

/* Threads need no lock: the core is done with a hash function before it counts. */
static VALUE balancer_acquire(VALUE self, VALUE object)
{
    const balancer *loads = RTYPEDDATA_DATA(self);
    smrb_key key;
    smrb_view view;
    samering_error error;
    rb_check_frozen(self);
    smrb_open_with_key(&view, loads->ring, &key, object);
    int32_t node = samering_acquire(loads->core, view.core, key.text, &error);
    VALUE name = smrb_close(&view, smrb_name_at(&view, smrb_check_index(node, &error)));
    if (!rb_block_given_p()) {
        return name;
    }
    hold held = {self, name};
    return rb_ensure(rb_yield, name, release_held, (VALUE)&held);
}

static VALUE balancer_release(VALUE self, VALUE name)
{
    rb_check_frozen(self);
    hold held = {self, smrb_string(smrb_name(name, SMRB_IN_BLOCK))};
    return release_held((VALUE)&held);
}

static VALUE balancer_in_flight(VALUE self, VALUE object)
{
    const balancer *loads = RTYPEDDATA_DATA(self);
    uint64_t load = samering_in_flight(loads->core, smrb_name(object, SMRB_IN_BLOCK));
    return ULL2NUM(load);
}

static VALUE balancer_inspect(VALUE self)
{
    const balancer *loads = RTYPEDDATA_DATA(self);
    return rb_sprintf("#<%" PRIsVALUE " factor %" PRIsVALUE " over %+" PRIsVALUE ">",
                      balancer_class, DBL2NUM(loads->factor), loads->ring);
}

void smrb_define_balancer(VALUE module)
{
    balancer_class = rb_define_class_under(module, "Balancer", rb_cObject);
    rb_gc_register_mark_object(balancer_class);
    rb_undef_alloc_func(balancer_class);
    rb_undef_method(rb_singleton_class(balancer_class), "new");
    rb_define_method(smrb_ring_class, "balancer", ring_balancer, 1);
    rb_define_method(balancer_class, "acquire", balancer_acquire, 1);
    rb_define_method(balancer_class, "release", balancer_release, 1);
    rb_define_method(balancer_class, "in_flight", balancer_in_flight, 1);
    rb_define_method(balancer_class, "inspect", balancer_inspect, 0);
}
