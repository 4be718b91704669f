#include "call.h"

#include <stdio.h>
#include <stdlib.h>

/* LuaJIT does not limit nested C calls, so a hash function that looks up would end the stack. */
enum { MAX_DEPTH = 32 };

struct slua_scratch {
    struct slua_scratch *next;
    max_align_t data[];
};

/* A core ring outlives the coroutine that built it, so its hash function finds the caller here. */
static _Thread_local slua_call *running;
static _Thread_local int depth;

slua_call *slua_running_call(void)
{
    return running;
}

/* ---- Failing ---- */

void slua_fail(slua_call *call)
{
    if (!call->raised) {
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

slua_ring *slua_check_ring(slua_call *call, int index)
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
    return ring;
}

const slua_view *slua_hold(slua_call *call, int index)
{
    slua_ring *ring = slua_check_ring(call, index);
    lua_getuservalue(call->L, index);
    slua_view *view = &call->views[call->view_count++];
    *view = (slua_view){ring, samering_copy(ring->core), lua_gettop(call->L)};
    return view;
}

void slua_let_go(slua_call *call)
{
    while (call->view_count > 0) {
        samering_free(call->views[--call->view_count].core);
    }
    samering_free(call->built);
    call->built = NULL;
}

static void release(slua_call *call)
{
    smr_change_free(call->change);
    slua_let_go(call);
    while (call->scratch) {
        struct slua_scratch *next = call->scratch->next;
        free(call->scratch);
        call->scratch = next;
    }
    samering_difference_free(call->difference);
    if (call->stopped_collector) {
        lua_gc(call->L, LUA_GCRESTART, 0);
    }
}

/* ---- Interrupting ---- */

/* Setting a hook is all that a signal handler can do to Lua, and what the interpreters do at
 * Ctrl-C. Running an empty chunk gives the hook its turn, and the work ends if it raises. */
static bool hook_raises(void *context)
{
    slua_call *call = context;
    lua_State *L = call->L;
    call->raised = lua_gethook(L) && (luaL_loadstring(L, "") != 0 || lua_pcall(L, 0, 0, 0) != 0);
    return call->raised;
}

smr_interrupt *slua_interrupt(slua_call *call)
{
    call->interrupt = (smr_interrupt){.wanted = hook_raises, .context = call};
    return &call->interrupt;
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
    } else if (!returns || status != LUA_ERRMEM || call->raised) {
        return lua_error(L);
    }
    lua_pushnil(L);
    lua_insert(L, -2);
    return 2;
}

int slua_attempt(lua_State *L, const slua_method *method, int count, slua_call *call)
{
    /* Member by member, to leave the long message uncleared. */
    call->L = L;
    call->method = method;
    call->view_count = 0;
    call->scratch = NULL;
    call->change = NULL;
    call->built = NULL;
    call->difference = NULL;
    call->stopped_collector = false;
    call->refused = false;
    call->raised = false;

    lua_pushvalue(L, SLUA_BODY_RUNNER);
    lua_insert(L, -count - 1);
    lua_pushlightuserdata(L, call);

    slua_call *outer = running;
    running = call;
    depth++;
    int status = lua_pcall(L, count + 1, LUA_MULTRET, 0);
    depth--;
    running = outer;

    release(call);
    return status;
}

int slua_run(lua_State *L)
{
    slua_call call;
    int status = slua_attempt(L, lua_touserdata(L, SLUA_METHOD), lua_gettop(L), &call);
    return status == 0 ? lua_gettop(L) : report(L, &call, status);
}
