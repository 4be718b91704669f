#include "ring.h"

#define FFI_NAMES "samering.ffi_names"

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

slua_ring *slua_push_blank(lua_State *L, bool will_watch)
{
    slua_ring *ring = lua_newuserdata(L, sizeof *ring + (will_watch ? SLUA_TROUBLE_SIZE : 0));
    *ring = (slua_ring){0};
    if (will_watch) {
        ring->trouble[0] = '\0';
    }
    lua_pushvalue(L, SLUA_RING_METATABLE);
    lua_setmetatable(L, -2);
    return ring;
}

void slua_push_names(lua_State *L, const samering *core, int hasher_from)
{
    int count = (int)samering_size(core);
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        slua_push_text(L, samering_node_at(core, i)->name);
        lua_rawseti(L, -2, i + 1);
    }
    if (smr_calls_host(core)) {
        lua_rawgeti(L, hasher_from, SLUA_HASHER);
        lua_rawseti(L, -2, SLUA_HASHER);
    }
}

void slua_push_ffi_names(lua_State *L)
{
    lua_getfield(L, LUA_REGISTRYINDEX, FFI_NAMES);
    if (lua_isnil(L, -1)) {
        lua_pop(L, 1);
        lua_newtable(L);
        lua_newtable(L);
        lua_pushliteral(L, "k");
        lua_setfield(L, -2, "__mode");
        lua_setmetatable(L, -2);
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, FFI_NAMES);
    }
}

/* The names are on top of the stack. */
static void show_to_ffi(lua_State *L, int ring)
{
    lua_getfield(L, LUA_REGISTRYINDEX, FFI_NAMES);
    if (!lua_isnil(L, -1)) {
        lua_pushvalue(L, ring);
        lua_pushvalue(L, -3);
        lua_rawset(L, -3);
    }
    lua_pop(L, 1);
}

void slua_install(lua_State *L, int index, const samering *core)
{
    slua_ring *ring = lua_touserdata(L, index);
    if (!smr_calls_host(core)) {
        show_to_ffi(L, index);
    }
    lua_setuservalue(L, index);
    samering *old = ring->core;
    ring->core = samering_copy(core);
    samering_free(old);
}

slua_ring *slua_push_copy(lua_State *L, const samering *core, int names)
{
    slua_ring *copy = slua_push_blank(L, false);
    copy->lent = true;
    lua_pushvalue(L, names);
    slua_install(L, lua_gettop(L) - 1, core);
    return copy;
}

/* Another finaliser may still reach the Ring, so it stays safe to call. */
int slua_finalise_ring(lua_State *L)
{
    slua_ring *ring = slua_to_ring(L, 1);
    if (ring) {
        samering_free(ring->core);
        samering_watcher_free(ring->watcher);
        ring->core = NULL;
        ring->watcher = NULL;
    }
    return 0;
}
