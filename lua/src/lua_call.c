/* Runs a method's body so that nothing leaks, and calls the user's hash function. */
#include <stdio.h>
#include <stdlib.h>

#include "lua_binding.h"

/* LuaJIT does not limit nested C calls, so a hash function that looks up would end the stack. */
enum { MAX_DEPTH = 32 };

struct slua_scratch {
    struct slua_scratch *next;
    max_align_t data[];
};

/* A core ring outlives the coroutine that built it, so its hash function finds the caller here. */
static _Thread_local slua_call *running;
static _Thread_local int depth;

/* ---- Failing ---- */

void slua_fail(slua_call *call)
{
    if (!call->hash_raised) {
        call->refused = true;
        lua_settop(call->L, 0);
        lua_pushnil(call->L);
    }
    lua_error(call->L);
    __builtin_unreachable();
}

void slua_fault(slua_call *call, smr_fault fault, const char *detail)
{
    smr_refuse(fault, detail, &call->error);
    slua_fail(call);
}

void slua_refuse(slua_call *call, samering_status status, const char *message)
{
    call->error.status = status;
    (void)snprintf(call->error.message, sizeof call->error.message, "%s", message);
    slua_fail(call);
}

void slua_check(slua_call *call, samering_status status)
{
    if (status != SAMERING_OK) {
        slua_fail(call);
    }
}

int32_t slua_check_index(slua_call *call, int32_t index)
{
    if (index == SAMERING_FAILED) {
        slua_fail(call);
    }
    return index;
}

/* ---- What a call owns ---- */

void *slua_scratch(slua_call *call, size_t count, size_t size)
{
    struct slua_scratch *block = NULL;
    if (count <= (SIZE_MAX - sizeof *block) / size) {
        block = malloc(sizeof *block + count * size);
    }
    if (!block) {
        slua_refuse(call, SAMERING_NO_MEMORY, "not enough memory");
    }
    block->next = call->scratch;
    call->scratch = block;
    return block->data;
}

slua_ring *slua_to_ring(lua_State *L, int index)
{
    slua_ring *ring = lua_touserdata(L, index);
    if (!ring || !lua_getmetatable(L, index)) {
        return NULL;
    }
    bool is_ring = lua_rawequal(L, -1, SLUA_RING_METATABLE);
    lua_pop(L, 1);
    return is_ring ? ring : NULL;
}

const slua_view *slua_hold(slua_call *call, int index)
{
    lua_State *L = call->L;
    slua_ring *ring = slua_to_ring(L, index);
    if (!ring) {
        const char *message = lua_pushfstring(L, "self must be a ring, got %s; write ring:%s(...)",
                                              luaL_typename(L, index), call->method->name);
        slua_refuse(call, SAMERING_WRONG_TYPE, message);
    }
    if (!ring->core) {
        slua_refuse(call, SAMERING_INVALID, "the ring has been finalised");
    }
    lua_getuservalue(L, index);
    slua_view *view = &call->views[call->view_count++];
    *view = (slua_view){ring, samering_copy(ring->core), lua_gettop(L)};
    return view;
}

static void release(slua_call *call)
{
    for (int i = 0; i < call->view_count; i++) {
        samering_free(call->views[i].core);
    }
    while (call->scratch) {
        struct slua_scratch *next = call->scratch->next;
        free(call->scratch);
        call->scratch = next;
    }
    samering_free(call->built);
    samering_difference_free(call->difference);
    if (call->changing) {
        call->changing->changing = false;
    }
}

/* ---- Running ---- */

int slua_run_body(lua_State *L)
{
    slua_call *call = lua_touserdata(L, -1);
    const slua_method *method = call->method;
    lua_pop(L, 1);
    if (depth > MAX_DEPTH) {
        slua_refuse(call, SAMERING_INVALID, "hash functions call rings too deeply");
    }
    /* ring:add("a", 2) must not drop the 2 in silence. */
    for (int i = method->arguments + 1; method->builds && i <= lua_gettop(L); i++) {
        if (!lua_isnil(L, i)) {
            const char *message = lua_pushfstring(L, "%s got an extra argument, a %s", method->name,
                                                  luaL_typename(L, i));
            slua_refuse(call, SAMERING_WRONG_TYPE, message);
        }
    }
    lua_settop(L, method->arguments);
    return method->body(call);
}

/* The error is on top of the stack. */
static int report(lua_State *L, const slua_call *call, int status)
{
    bool returns = call->method->builds;
    if (call->refused) {
        if (!returns || call->error.status == SAMERING_WRONG_TYPE) {
            return luaL_error(L, "%s", call->error.message);
        }
        lua_pushstring(L, call->error.message);
    } else if (!returns || status != LUA_ERRMEM || call->hash_raised) {
        return lua_error(L);
    }
    lua_pushnil(L);
    lua_insert(L, -2);
    return 2;
}

int slua_run(lua_State *L)
{
    /* Member by member, to leave the long message uncleared. */
    slua_call call;
    call.L = L;
    call.method = lua_touserdata(L, SLUA_METHOD);
    call.view_count = 0;
    call.scratch = NULL;
    call.built = NULL;
    call.difference = NULL;
    call.changing = NULL;
    call.refused = false;
    call.hash_raised = false;

    lua_pushvalue(L, SLUA_BODY_RUNNER);
    lua_insert(L, 1);
    lua_pushlightuserdata(L, &call);

    slua_call *outer = running;
    running = &call;
    depth++;
    int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
    depth--;
    running = outer;

    release(&call);
    return status == 0 ? lua_gettop(L) : report(L, &call, status);
}

/* ---- The user's hash function ---- */

/* Making the input's string may raise too, so that also happens under protection. */
static int call_hasher(lua_State *L)
{
    const samering_text *input = lua_touserdata(L, 1);
    lua_pushvalue(L, lua_upvalueindex(1));
    slua_push_text(L, *input);
    lua_call(L, 1, 1);
    return 1;
}

void slua_wrap_hasher(lua_State *L)
{
    lua_pushcclosure(L, call_hasher, 1);
}

/* A context is the address of the user's function. It only tells two rings' functions apart. */
static void push_hasher(const slua_call *call, const void *context)
{
    lua_State *L = call->L;
    int names = call->views[0].names;
    if (call->view_count > 1) {
        int top = lua_gettop(L);
        lua_rawgeti(L, call->views[1].names, SLUA_HASHER);
        if (lua_getupvalue(L, -1, 1) && lua_topointer(L, -1) == context) {
            names = call->views[1].names;
        }
        lua_settop(L, top);
    }
    lua_rawgeti(L, names, SLUA_HASHER);
}

samering_status slua_hash(void *context, samering_text input, samering_hash *result,
                          samering_error *error)
{
    slua_call *call = running;
    lua_State *L = call->L;
    push_hasher(call, context);
    lua_pushlightuserdata(L, &input);

    for (int i = 0; i < call->view_count; i++) {
        call->views[i].object->hashing++;
    }
    call->hash_raised = lua_pcall(L, 1, 1, 0) != 0;
    bool reentered = false;
    for (int i = 0; i < call->view_count; i++) {
        slua_ring *ring = call->views[i].object;
        reentered |= ring->reentered;
        ring->reentered &= --ring->hashing > 0;
    }

    if (call->hash_raised) {
        return SAMERING_HASH_FAILED;
    }
    samering_status status = reentered ? smr_refuse(SMR_REENTERED, NULL, error)
                                       : smr_read_hash(slua_hash_value(L, -1), result, error);
    lua_pop(L, 1);
    return status;
}
