/* The core's errors and warnings, in Ruby's terms. */
#ifndef SMRB_ERRORS_H
#define SMRB_ERRORS_H

#include <ruby.h>

#include "host/host.h"

void smrb_define_error(VALUE module);

NORETURN(void smrb_raise(const samering_error *error));
NORETURN(void smrb_refuse(smr_fault fault, const char *detail));

/* For a fault whose detail is the class of `object`. */
void smrb_describe_type(smr_fault fault, VALUE object, samering_error *error);
NORETURN(void smrb_refuse_type(smr_fault fault, VALUE object));

void smrb_check(samering_status status, const samering_error *error);

/* Passes on a node's index or a count, and raises for SAMERING_FAILED. */
int32_t smrb_check_index(int32_t index, const samering_error *error);

/* Runs Ruby code. */
void smrb_warn(VALUE message);

#endif
