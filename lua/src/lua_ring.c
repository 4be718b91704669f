/* The life of a Ring: building, changing, copying and finalising it. */
#include <string.h>

#include "lua_binding.h"

/* LuaJIT has it too. Lua 5.1 answers -1. */
#ifndef LUA_GCISRUNNING
#define LUA_GCISRUNNING 9
#endif

void slua_charge_collector(lua_State *L, size_t bytes)
{
    if (bytes >= 1024 && lua_gc(L, LUA_GCISRUNNING, 0) != 0) {
        lua_gc(L, LUA_GCSTEP, (int)(bytes / 1024));
    }
}

static slua_ring *push_blank(lua_State *L)
{
    slua_ring *ring = lua_newuserdata(L, sizeof *ring);
    *ring = (slua_ring){0};
    lua_pushvalue(L, SLUA_RING_METATABLE);
    lua_setmetatable(L, -2);
    return ring;
}

/* Pushes the names of the ring just built, with the hash function of the call's first view. */
static void push_names(slua_call *call)
{
    lua_State *L = call->L;
    int count = (int)samering_size(call->built);
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        slua_push_text(L, samering_node_at(call->built, i)->name);
        lua_rawseti(L, -2, i + 1);
    }
    if (smr_calls_host(call->built)) {
        lua_rawgeti(L, call->views[0].names, SLUA_HASHER);
        lua_rawseti(L, -2, SLUA_HASHER);
    }
}

/* Pops a table of names, and gives it and the ring just built to the Ring at `index`. No
 * finaliser can run here, so the two always match. */
static void install(slua_call *call, int index)
{
    lua_State *L = call->L;
    slua_ring *ring = lua_touserdata(L, index);
    if (!smr_calls_host(call->built)) {
        lua_pushvalue(L, -1);
        slua_publish_names(L, index);
    }
    lua_setuservalue(L, index);
    samering *old = ring->core;
    ring->core = call->built;
    ring->lent = false;
    call->built = old;
}

slua_ring *slua_push_copy(slua_call *call, const slua_view *view)
{
    lua_State *L = call->L;
    slua_ring *copy = push_blank(L);
    call->built = samering_copy(view->core);
    lua_pushvalue(L, view->names);
    install(call, lua_gettop(L) - 1);
    copy->lent = true;
    view->object->lent = true;
    return copy;
}

static int copy(slua_call *call)
{
    slua_push_copy(call, slua_hold(call, 1));
    return 1;
}

/* ---- Building ---- */

/* Reads the options, and pushes the Ring to be. */
static samering_options begin_build(slua_call *call)
{
    lua_State *L = call->L;
    samering_options options = slua_read_options(call, 2);
    int kept = lua_gettop(L);
    slua_ring *ring = push_blank(L);
    call->views[call->view_count++] = (slua_view){ring, NULL, kept};
    return options;
}

static int finish_build(slua_call *call, samering_status status)
{
    slua_check(call, status);
    slua_charge_collector(call->L, samering_memory(call->built));
    push_names(call);
    install(call, lua_gettop(call->L) - 1);
    return 1;
}

static int new_ring(slua_call *call)
{
    size_t count = 0;
    const samering_node *nodes = NULL;
    if (!lua_isnil(call->L, 1)) {
        nodes = slua_read_nodes(call, 1, &count);
    }
    samering_options options = begin_build(call);
    return finish_build(call, samering_new(nodes, count, &options, &call->built, &call->error));
}

static samering_text read_file_argument(slua_call *call)
{
    smr_value value = slua_value(call->L, 1);
    if (value.kind != SMR_TEXT) {
        slua_fault(call, SMR_BAD_FILE, value.type_name);
    }
    return value.text;
}

static int load(slua_call *call)
{
    samering_text path = read_file_argument(call);
    if (strlen(path.data) != path.size) {
        slua_refuse(call, SAMERING_INVALID, "a path must not hold a NUL byte");
    }
    samering_options options = begin_build(call);
    return finish_build(call, samering_load(path.data, &options, &call->built, &call->error));
}

static int loads(slua_call *call)
{
    samering_text file = read_file_argument(call);
    samering_options options = begin_build(call);
    return finish_build(call, samering_loads(file, &options, &call->built, &call->error));
}

/* ---- Changing ---- */

static const samering *begin_change(slua_call *call)
{
    const slua_view *view = slua_hold(call, 1);
    slua_ring *ring = view->object;
    if (ring->hashing) {
        ring->reentered = true;
        slua_fault(call, SMR_REENTERED, NULL);
    }
    if (ring->changing) {
        slua_refuse(call, SAMERING_INVALID,
                    "a finaliser cannot change a ring in the middle of another change");
    }
    ring->changing = true;
    call->changing = ring;
    return view->core;
}

static int finish_change(slua_call *call, samering_status status)
{
    slua_check(call, status);
    push_names(call);
    const slua_view *old = &call->views[0];
    size_t size = samering_memory(call->built);
    size_t freed = old->object->lent ? 0 : samering_memory(old->core);
    slua_charge_collector(call->L, size > freed ? size - freed : 0);
    if (!old->object->core) {
        slua_refuse(call, SAMERING_INVALID, "the ring has been finalised");
    }
    install(call, 1);
    lua_settop(call->L, 1);
    return 1;
}

static int add(slua_call *call)
{
    const samering *base = begin_change(call);
    size_t count;
    const samering_node *nodes = slua_read_nodes(call, 2, &count);
    return finish_change(call, samering_add(base, nodes, count, &call->built, &call->error));
}

static int replace(slua_call *call)
{
    const samering *base = begin_change(call);
    size_t count;
    const samering_node *nodes = slua_read_nodes(call, 2, &count);
    return finish_change(call, samering_replace(base, nodes, count, &call->built, &call->error));
}

static int remove_names(slua_call *call)
{
    const samering *base = begin_change(call);
    size_t count;
    const samering_text *names = slua_read_names(call, 2, &count);
    return finish_change(call, samering_remove(base, names, count, &call->built, &call->error));
}

static int clear(slua_call *call)
{
    return finish_change(call, samering_clear(begin_change(call), &call->built, &call->error));
}

static int swap(slua_call *call)
{
    const samering *base = begin_change(call);
    samering_text old_name = slua_read_name(call, 2);
    samering_text new_name = slua_read_name(call, 3);
    return finish_change(call, samering_swap(base, old_name, new_name, &call->built, &call->error));
}

static int mark_down(slua_call *call)
{
    const samering *base = begin_change(call);
    samering_text name = slua_read_name(call, 2);
    return finish_change(call, samering_mark_down(base, name, &call->built, &call->error));
}

static int mark_up(slua_call *call)
{
    const samering *base = begin_change(call);
    samering_text name = slua_read_name(call, 2);
    return finish_change(call, samering_mark_up(base, name, &call->built, &call->error));
}

/* Another finaliser may still reach the Ring, so it stays safe to call. */
int slua_finalise_ring(lua_State *L)
{
    slua_ring *ring = slua_to_ring(L, 1);
    if (ring) {
        samering_free(ring->core);
        ring->core = NULL;
    }
    return 0;
}

const slua_method slua_constructors[] = {
    {.name = "new", .body = new_ring, .arguments = 2, .builds = true},
    {.name = "load", .body = load, .arguments = 2, .builds = true},
    {.name = "loads", .body = loads, .arguments = 2, .builds = true},
    {0},
};

const slua_method slua_change_methods[] = {
    {.name = "add", .body = add, .arguments = 2, .builds = true},
    {.name = "remove", .body = remove_names, .arguments = 2, .builds = true},
    {.name = "replace", .body = replace, .arguments = 2, .builds = true},
    {.name = "clear", .body = clear, .arguments = 1, .builds = true},
    {.name = "swap", .body = swap, .arguments = 3, .builds = true},
    {.name = "mark_down", .body = mark_down, .arguments = 2, .builds = true},
    {.name = "mark_up", .body = mark_up, .arguments = 2, .builds = true},
    {.name = "copy", .body = copy, .arguments = 1},
    {0},
};
