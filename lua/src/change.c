/* The calls that make, change and copy a Ring. */
#include <stdlib.h>

#include "arguments.h"
#include "collector.h"
#include "commit.h"
#include "hasher.h"
#include "methods.h"
#include "watch.h"

static void give_nodes(slua_call *call, int index)
{
    if (!slua_to_ring(call->L, index)) {
        slua_give_nodes(call, index, false);
        return;
    }
    slua_follow(call, index);
    const samering *ring = slua_check_ring(call, index)->core;
    slua_check(call, smr_change_ring(call->change, ring, &call->error));
}

static void give_servers(slua_call *call, int index)
{
    if (slua_to_ring(call->L, index)) {
        slua_fault(call, SMR_BAD_SERVERS, "a ring");
    }
    if (lua_istable(call->L, index)) {
        slua_give_texts(call, index, SMR_BAD_SERVERS);
    } else {
        slua_give_text(call, index);
    }
}

/* Gives the change whatever its action takes, from `index` on. */
static void give_arguments(slua_call *call, int index)
{
    switch (call->method->action) {
    case SMR_NEW:
        if (!lua_isnil(call->L, index)) {
            give_nodes(call, index);
        }
        break;
    case SMR_ADD:
    case SMR_REPLACE:
    case SMR_SYNC:
        give_nodes(call, index);
        break;
    case SMR_FROM_SERVERS:
        give_servers(call, index);
        break;
    case SMR_REMOVE:
    case SMR_MARK_DOWN:
    case SMR_MARK_UP:
        slua_give_texts(call, index, SMR_BAD_NAMES);
        break;
    case SMR_LOADS:
    case SMR_LOAD:
    case SMR_WATCH:
        if (lua_type(call->L, index) != LUA_TSTRING) {
            slua_fault(call, SMR_BAD_FILE, luaL_typename(call->L, index));
        }
        slua_give_text(call, index);
        break;
    case SMR_SWAP:
        slua_give_text(call, index);
        slua_give_text(call, index + 1);
        break;
    case SMR_CLEAR:
    case SMR_RELOAD:
        break;
    }
}

static void start_watching(slua_call *call, slua_ring *ring, int options)
{
    lua_State *L = call->L;
    smr_value every = {0};
    if (lua_istable(L, options)) {
        lua_pushliteral(L, "every");
        lua_rawget(L, options);
        every = slua_value(L, -1);
    }
    slua_check(call, smr_watcher_new(call->built, every, &ring->watcher, &call->error));
}

static int make(slua_call *call)
{
    enum { SOURCE = 1, OPTIONS };
    lua_State *L = call->L;
    bool watches = call->method->action == SMR_WATCH;
    smr_host host = {.kernel = getenv("SAMERING_KERNEL")};
    slua_check(call, smr_change_new(call->method->action, &host, &call->change, &call->error));
    give_arguments(call, SOURCE);
    slua_give_options(call, OPTIONS, watches ? "every" : NULL);
    int hasher = lua_gettop(L);

    slua_ring *ring = slua_push_blank(L, watches);
    int result = lua_gettop(L);
    call->views[call->view_count++] = (slua_view){ring, NULL, hasher};
    slua_prepare(call);
    slua_check(call, smr_change_build(call->change, NULL, &call->built, &call->error));
    if (watches) {
        start_watching(call, ring, OPTIONS);
    }
    slua_charge_collector(L, samering_memory(call->built));
    slua_push_names(L, call->built, hasher);
    slua_install(L, result, call->built);
    lua_settop(L, result);
    return 1;
}

static int change(slua_call *call)
{
    smr_action action = call->method->action;
    slua_ring *ring = slua_check_ring(call, 1);
    slua_refuse_reentry(call, ring);
    slua_check(call, smr_change_of(action, ring->core, &call->change, &call->error));
    give_arguments(call, 2);
    bool changed = slua_commit(call);
    if (action == SMR_RELOAD) {
        slua_forget_trouble(ring);
        lua_pushboolean(call->L, changed);
    } else {
        lua_pushvalue(call->L, 1);
    }
    return 1;
}

static int copy(slua_call *call)
{
    const slua_view *ring = slua_hold_latest(call, 1);
    uint64_t generation = ring->object->generation;
    ring->object->lent = true;
    slua_push_copy(call->L, ring->core, ring->names)->generation = generation;
    return 1;
}

/* A read-through asks at every miss, so the names are made only once. */
static int previous(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    const samering *before = samering_previous(ring->core);
    if (!before) {
        lua_pushnil(L);
        return 1;
    }
    lua_rawgeti(L, ring->names, SLUA_PREVIOUS_NAMES);
    if (lua_isnil(L, -1)) {
        slua_push_names(L, before, ring->names);
        lua_pushvalue(L, -1);
        lua_rawseti(L, ring->names, SLUA_PREVIOUS_NAMES);
    }
    ring->object->lent = true;
    slua_push_copy(L, before, lua_gettop(L));
    return 1;
}

#define BUILDS(what) .builds = true, .action = what

const slua_method slua_constructors[] = {
    {.name = "new", .body = make, .arguments = 2, BUILDS(SMR_NEW)},
    {.name = "from_servers", .body = make, .arguments = 2, BUILDS(SMR_FROM_SERVERS)},
    {.name = "loads", .body = make, .arguments = 2, BUILDS(SMR_LOADS)},
    {.name = "load", .body = make, .arguments = 2, BUILDS(SMR_LOAD)},
    {.name = "watch", .body = make, .arguments = 2, BUILDS(SMR_WATCH)},
    {0},
};

const slua_method slua_change_methods[] = {
    {.name = "add", .body = change, .arguments = 2, BUILDS(SMR_ADD)},
    {.name = "replace", .body = change, .arguments = 2, BUILDS(SMR_REPLACE)},
    {.name = "sync", .body = change, .arguments = 2, BUILDS(SMR_SYNC)},
    {.name = "remove", .body = change, .arguments = 2, BUILDS(SMR_REMOVE)},
    {.name = "mark_down", .body = change, .arguments = 2, BUILDS(SMR_MARK_DOWN)},
    {.name = "mark_up", .body = change, .arguments = 2, BUILDS(SMR_MARK_UP)},
    {.name = "swap", .body = change, .arguments = 3, BUILDS(SMR_SWAP)},
    {.name = "clear", .body = change, .arguments = 1, BUILDS(SMR_CLEAR)},
    {.name = "reload", .body = change, .arguments = 1, BUILDS(SMR_RELOAD)},
    {.name = "copy", .body = copy, .arguments = 1},
    {.name = "previous", .body = previous, .arguments = 1},
    {0},
};
