#include "ruby_errors.h"

#include "ruby_unwind.h"

static VALUE error_class;

void smrb_define_error(VALUE module)
{
    error_class = rb_define_class_under(module, "Error", rb_eArgError);
    rb_gc_register_mark_object(error_class);
}

static VALUE exception_for(const samering_error *error)
{
    VALUE message = rb_utf8_str_new_cstr(error->message);
    switch (error->status) {
    case SAMERING_WRONG_TYPE:
        return rb_exc_new_str(rb_eTypeError, message);
    case SAMERING_NO_MEMORY:
        return rb_exc_new_str(rb_eNoMemError, message);
    case SAMERING_UNREADABLE: /* Errno's constructor would give the cause a second time. */
        return rb_funcall(rb_syserr_new(error->os_error, NULL), rb_intern("exception"), 1, message);
    default:
        return rb_exc_new_str(error_class, message);
    }
}

void smrb_raise(const samering_error *error)
{
    if (error->status == SAMERING_HASH_FAILED) {
        smrb_resume_unwinding();
    }
    rb_exc_raise(exception_for(error));
}

void smrb_refuse(smr_fault fault, const char *detail)
{
    samering_error error;
    smr_refuse(fault, detail, &error);
    smrb_raise(&error);
}

/* An anonymous class's name is a new string, which rb_obj_classname would not keep alive. */
void smrb_describe_type(smr_fault fault, VALUE object, samering_error *error)
{
    VALUE name = rb_class_name(rb_obj_class(object));
    smr_refuse(fault, StringValueCStr(name), error);
    RB_GC_GUARD(name);
}

void smrb_refuse_type(smr_fault fault, VALUE object)
{
    samering_error error;
    smrb_describe_type(fault, object, &error);
    smrb_raise(&error);
}

void smrb_check(samering_status status, const samering_error *error)
{
    if (status != SAMERING_OK) {
        smrb_raise(error);
    }
}

int32_t smrb_check_index(int32_t index, const samering_error *error)
{
    if (index == SAMERING_FAILED) {
        smrb_raise(error);
    }
    return index;
}

static VALUE print_warning(VALUE message)
{
    rb_warn("samering: %" PRIsVALUE, message);
    return Qnil;
}

void smrb_warn(VALUE message)
{
    smrb_run(print_warning, message);
}
