/* The C half of the Lua module, for Lua 5.1 to 5.4. LuaJIT loads the build for 5.1.
 *
 * Two things shape it. Any Lua allocation may raise, and so unwind past C frames. Any may also
 * run a finaliser, which may change or finalise the very ring in use. So a method's body runs
 * protected, inside an slua_call that owns whatever the body holds and releases it afterwards. */
#ifndef SLUA_BINDING_H
#define SLUA_BINDING_H

#include <lauxlib.h>
#include <lua.h>

#include "host/host.h"

#if LUA_VERSION_NUM == 501
#define lua_getuservalue lua_getfenv
#define lua_setuservalue lua_setfenv
#define lua_rawlen lua_objlen
#endif

#define SLUA_RING "samering.Ring"
#define SLUA_BALANCER "samering.Balancer"

/* Every function of the module has these upvalues. */
#define SLUA_RING_METATABLE lua_upvalueindex(1)
#define SLUA_BODY_RUNNER lua_upvalueindex(2)
#define SLUA_METHOD lua_upvalueindex(3)

/* A Ring's user value is its table of names: node i at i + 1, and the hash function, if any, at
 * SLUA_HASHER. Such a table never changes, and every change to the Ring brings a new one. */
enum { SLUA_HASHER = 0 };

typedef struct slua_ring {
    samering *core; /* NULL once finalised */
    int hashing;    /* calls of its hash function under way */
    bool changing;
    bool reentered; /* the hash function tried to change it */
    bool lent;      /* a copy, an iterator or a balancer may hold `core` too */
} slua_ring;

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
    lua_CFunction shortcut; /* called in place of slua_run, which it may fall back on */
} slua_method;

struct slua_call {
    lua_State *L;
    const slua_method *method;

    /* Released when the call ends, however it does. */
    slua_view views[2];
    int view_count;
    struct slua_scratch *scratch;
    samering *built;
    samering_difference *difference;
    slua_ring *changing;

    bool refused;     /* `error` says why */
    bool hash_raised; /* its error is on top of the stack */
    samering_error error;
};

/* Each list ends with a NULL name. */
extern const slua_method slua_constructors[], slua_change_methods[], slua_lookup_methods[],
    slua_describe_methods[], slua_position_methods[], slua_ring_metamethods[],
    slua_balancer_constructors[], slua_balancer_methods[], slua_balancer_metamethods[],
    slua_point_functions[];

/* ---- lua_call.c ---- */

int slua_run(lua_State *L);
int slua_run_body(lua_State *L);

/* These end the body. The first expects `call->error` to be filled. */
_Noreturn void slua_fail(slua_call *call);
_Noreturn void slua_fault(slua_call *call, smr_fault fault, const char *detail);
_Noreturn void slua_refuse(slua_call *call, samering_status status, const char *message);
void slua_check(slua_call *call, samering_status status);
int32_t slua_check_index(slua_call *call, int32_t index);

/* Memory that lasts until the call ends. */
void *slua_scratch(slua_call *call, size_t count, size_t size);

/* NULL if the value is not a Ring. */
slua_ring *slua_to_ring(lua_State *L, int index);

/* Holds the Ring at `index` as it is now, and pushes its names. */
const slua_view *slua_hold(slua_call *call, int index);

/* Replaces the function on top of the stack with what belongs at SLUA_HASHER. */
void slua_wrap_hasher(lua_State *L);
samering_status slua_hash(void *context, samering_text input, samering_hash *result,
                          samering_error *error);

/* ---- lua_value.c ---- */

/* Room for the digits of a key that is a number. */
typedef struct slua_digits {
    char text[sizeof "-9223372036854775808"];
} slua_digits;

smr_value slua_value(lua_State *L, int index);

/* Also takes the only forms that a Lua has for a large 64-bit hash: an integer that has wrapped
 * round to below 0, and a float. */
smr_value slua_hash_value(lua_State *L, int index);

/* These two give false for what is no key. */
bool slua_number_key(double number, slua_digits *digits, samering_text *key);
bool slua_to_key(lua_State *L, int index, slua_digits *digits, samering_text *key);

samering_text slua_read_key(slua_call *call, int index, slua_digits *digits);
samering_text slua_read_name(slua_call *call, int index);

void slua_push_text(lua_State *L, samering_text text);

/* As an integer, where the number is whole and Lua has integers. */
void slua_push_number(lua_State *L, double number);

/* Pushes a node's name. For SAMERING_NONE the first gives nil, and the second false. */
void slua_push_owner(lua_State *L, int names, int32_t node);
void slua_push_listed_owner(lua_State *L, int names, int32_t node);
void slua_push_owners(lua_State *L, int names, const int32_t *nodes, size_t count);

/* ---- lua_tables.c ----
 *
 * User code may empty a table in the middle of a call, so a reader whose result borrows strings
 * pushes a table of its own that keeps them alive. */

/* Refuses anything but a list without holes. */
int slua_list_length(slua_call *call, int index, smr_fault fault);

/* Pushes a copy of the list. */
int slua_copy_list(slua_call *call, int index, smr_fault fault);

/* The key of the entry that lua_next just pushed. */
samering_text slua_field_name(slua_call *call);

samering_node *slua_read_nodes(slua_call *call, int index, size_t *count);
samering_text *slua_read_names(slua_call *call, int index, size_t *count);

/* The table that this one pushes has the hash function at SLUA_HASHER. */
samering_options slua_read_options(slua_call *call, int index);

/* ---- lua_ring.c ---- */

/* The collector cannot see the core's memory. This makes it work as if Lua had allocated it. */
void slua_charge_collector(lua_State *L, size_t bytes);

/* Pushes a new Ring that shares the view's core. */
slua_ring *slua_push_copy(slua_call *call, const slua_view *view);

int slua_finalise_ring(lua_State *L);

/* ---- lua_points.c ----
 *
 * A point is an index among the ring's sorted points. The first two give SAMERING_NONE where
 * there is no point to walk. */

int32_t slua_find_point(const samering *ring, samering_text key, samering_error *error);
int32_t slua_next_point(const samering *ring, int32_t point);
int32_t slua_point_node(const samering *ring, int32_t point);

/* ---- lua_ffi.c ---- */

int slua_open_ffi(lua_State *L);

/* Pops a Ring's names, and lets the FFI see them. */
void slua_publish_names(lua_State *L, int ring);

#endif
