/* Runs a method so that nothing leaks.
 *
 * Any Lua allocation may raise, and so unwind past C frames. Any may also run a finaliser, which
 * may change or finalise the very ring in use. So a method's body runs protected, inside an
 * slua_call that owns whatever the body holds and releases it afterwards. */
#ifndef SLUA_CALL_H
#define SLUA_CALL_H

#include "ring.h"

/* A method's other upvalues. The first is a closure of slua_run_body. */
#define SLUA_BODY_RUNNER lua_upvalueindex(2)
#define SLUA_METHOD lua_upvalueindex(3)

/* A ring as it was at one moment of a call. */
typedef struct slua_view {
    slua_ring *object;
    samering *core;
    int names; /* stack index */
} slua_view;

typedef struct slua_call slua_call;

typedef struct slua_method {
    const char *name;
    int (*body)(slua_call *call);
    int arguments;          /* self included; the body finds exactly this many on the stack */
    bool builds;            /* gives nil and a message for all but a wrong type */
    smr_action action;      /* if it builds */
    lua_CFunction shortcut; /* called in place of slua_run, which it may fall back on */
} slua_method;

struct slua_call {
    lua_State *L;
    const slua_method *method;

    /* Released when the call ends, however it does. */
    slua_view views[2];
    int view_count;
    struct slua_scratch *scratch;
    smr_change *change;
    samering *built;
    samering_difference *difference;
    bool stopped_collector;

    smr_interrupt interrupt;

    bool refused; /* `error` says why */
    bool raised;  /* a hash function or a hook did, and its error is on top of the stack */
    samering_error error;
};

/* The function behind a method. */
int slua_run(lua_State *L);
int slua_run_body(lua_State *L);

/* Runs a method on the `count` values on top of the stack, as lua_pcall would a function. It
 * fills `call`, which says afterwards why the method failed. */
int slua_attempt(lua_State *L, const slua_method *method, int count, slua_call *call);

/* The innermost call of this thread. */
slua_call *slua_running_call(void);

/* These end the body. The first expects `call->error` to be filled. */
_Noreturn void slua_fail(slua_call *call);
_Noreturn void slua_fault(slua_call *call, smr_fault fault, const char *detail);
_Noreturn void slua_refuse(slua_call *call, samering_status status, const char *message);
void slua_check(slua_call *call, samering_status status);
int32_t slua_check_index(slua_call *call, int32_t index);

/* Memory that lasts until the call ends. */
void *slua_scratch(slua_call *call, size_t count, size_t size);

/* Refuses anything but a Ring that has not been finalised. */
slua_ring *slua_check_ring(slua_call *call, int index);

/* Holds the Ring at `index` as it is now, and pushes its names. */
const slua_view *slua_hold(slua_call *call, int index);

/* Lets go of the views and of the ring that was built. */
void slua_let_go(slua_call *call);

/* For long work in the core, so that Ctrl-C can end it. */
smr_interrupt *slua_interrupt(slua_call *call);

#endif
