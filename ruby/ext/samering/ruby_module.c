/* The entry point, and the module's own methods. */
#include "ruby_binding.h"

VALUE smrb_error_class;

static VALUE list_of(const char *(*name_at)(size_t))
{
    VALUE names = rb_ary_new();
    const char *name;
    for (size_t i = 0; (name = name_at(i)); i++) {
        rb_ary_push(names, smrb_frozen_text(name));
    }
    return names;
}

static VALUE module_schemes(VALUE module)
{
    (void)module;
    return list_of(samering_scheme_at);
}

static VALUE module_kernels(VALUE module)
{
    (void)module;
    return list_of(samering_kernel_at);
}

__attribute__((visibility("default"))) void Init_samering(void)
{
    rb_ext_ractor_safe(true);
    VALUE module = rb_define_module("SameRing");
    rb_define_const(module, "VERSION", smrb_frozen_text(samering_version()));
    smrb_error_class = rb_define_class_under(module, "Error", rb_eArgError);
    rb_gc_register_mark_object(smrb_error_class);
    rb_define_singleton_method(module, "schemes", module_schemes, 0);
    rb_define_private_method(rb_singleton_class(module), "kernels", module_kernels, 0);

    smrb_define_ring(module);
    smrb_define_changes(module);
    smrb_define_lookups();
    smrb_define_positions();
    smrb_define_reports(module);
    smrb_define_balancer(module);
}
