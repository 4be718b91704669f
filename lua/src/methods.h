/* What module.c assembles. Each list ends with a NULL name. */
#ifndef SLUA_METHODS_H
#define SLUA_METHODS_H

#include "call.h"

#define SLUA_BALANCER "samering.Balancer"

extern const slua_method slua_constructors[], slua_change_methods[], slua_lookup_methods[],
    slua_describe_methods[], slua_position_methods[], slua_ring_metamethods[],
    slua_balancer_constructors[], slua_balancer_methods[], slua_balancer_metamethods[],
    slua_chash_functions[], slua_ffi_functions[];

#endif
