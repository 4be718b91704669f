/* Look-ups for LuaJIT's FFI, which samering/lookup.lua declares again.
 *
 * They reach Lua as a table of pointers, so the module exports nothing for them. The FFI passes
 * a Ring as the address of its slua_ring. A negative result sends the caller to the C API, which
 * knows how to explain it. */
#include "lua_binding.h"

#define FFI_NAMES "samering.ffi_names"

static int32_t get(const slua_ring *ring, const char *key, size_t size)
{
    return ring->core ? samering_get(ring->core, key, size, NULL) : SAMERING_FAILED;
}

static int32_t get_number(const slua_ring *ring, double number)
{
    slua_digits digits;
    samering_text key;
    return slua_number_key(number, &digits, &key) ? get(ring, key.data, key.size) : SAMERING_FAILED;
}

static int32_t get_many(const slua_ring *ring, const samering_text *keys, size_t count,
                        int32_t *owners)
{
    bool done =
        ring->core && samering_get_many(ring->core, keys, count, owners, NULL) == SAMERING_OK;
    return done ? 0 : SAMERING_FAILED;
}

static int32_t find_point(const slua_ring *ring, const char *key, size_t size)
{
    return ring->core ? slua_find_point(ring->core, (samering_text){key, size}, NULL)
                      : SAMERING_FAILED;
}

static int32_t next_point(const slua_ring *ring, int32_t point)
{
    return ring->core ? slua_next_point(ring->core, point) : SAMERING_FAILED;
}

static int32_t point_node(const slua_ring *ring, int32_t point)
{
    return ring->core ? slua_point_node(ring->core, point) : SAMERING_FAILED;
}

static const struct {
    int32_t (*get)(const slua_ring *, const char *, size_t);
    int32_t (*get_number)(const slua_ring *, double);
    int32_t (*get_many)(const slua_ring *, const samering_text *, size_t, int32_t *);
    int32_t (*find_point)(const slua_ring *, const char *, size_t);
    int32_t (*next_point)(const slua_ring *, int32_t);
    int32_t (*point_node)(const slua_ring *, int32_t);
} FUNCTIONS = {get, get_number, get_many, find_point, next_point, point_node};

/* Gives the functions, and a weak map from Ring to names, because a trace cannot read a user
 * value. A Ring with a hash function is never in it: the FFI must not call back into Lua. */
int slua_open_ffi(lua_State *L)
{
    lua_pushlightuserdata(L, (void *)&FUNCTIONS);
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
    return 2;
}

void slua_publish_names(lua_State *L, int ring)
{
    int names = lua_gettop(L);
    lua_getfield(L, LUA_REGISTRYINDEX, FFI_NAMES);
    if (!lua_isnil(L, -1)) {
        lua_pushvalue(L, ring);
        lua_pushvalue(L, names);
        lua_rawset(L, -3);
    }
    lua_settop(L, names - 1);
}
