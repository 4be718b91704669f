/* The entry point, and the module's own methods. */
#include "ruby_function.h"
#include "ruby_methods.h"
#include "ruby_ring.h"
#include "ruby_values.h"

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

RUBY_FUNC_EXPORTED void Init_samering(void)
{
    rb_ext_ractor_safe(true);
    VALUE module = rb_define_module("SameRing");
    rb_define_const(module, "VERSION", smrb_frozen_text(samering_version()));
    rb_define_singleton_method(module, "schemes", module_schemes, 0);
    rb_define_private_method(rb_singleton_class(module), "kernels", module_kernels, 0);

    smrb_prepare_functions();
    smrb_define_error(module);
    smrb_define_ring(module);
    smrb_define_changes(module);
    smrb_define_lookups();
    smrb_define_positions();
    smrb_define_reports();
    smrb_define_movement(module);
    smrb_define_balancer(module);
}
