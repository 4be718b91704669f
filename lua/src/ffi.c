/* Look-ups for LuaJIT's FFI, which samering/lookup.lua declares again.
 *
 * They reach Lua as a table of pointers, so the module exports nothing for them. The FFI passes
 * a Ring as the address of its slua_ring. SAMERING_FAILED sends the caller to the C API, which
 * knows how to explain a fault and how to check a watched file. */
#include "methods.h"

static bool is_ready(const slua_ring *ring)
{
    return ring->core && !slua_check_is_due(ring);
}

static int32_t get(const slua_ring *ring, const char *key, size_t size)
{
    return is_ready(ring) ? samering_get(ring->core, key, size, NULL) : SAMERING_FAILED;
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
        is_ready(ring) && samering_get_many(ring->core, keys, count, owners, NULL) == SAMERING_OK;
    return done ? 0 : SAMERING_FAILED;
}

static int32_t find_point(const slua_ring *ring, const char *key, size_t size)
{
    return is_ready(ring) ? smr_find_point(ring->core, (samering_text){key, size}, NULL)
                          : SAMERING_FAILED;
}

static int32_t next_point(const slua_ring *ring, int32_t point)
{
    return ring->core ? smr_next_point(ring->core, point) : SAMERING_FAILED;
}

static int32_t point_node(const slua_ring *ring, int32_t point)
{
    return ring->core ? smr_point_node(ring->core, point) : SAMERING_FAILED;
}

static double generation(const slua_ring *ring)
{
    return is_ready(ring) ? (double)ring->generation : SAMERING_FAILED;
}

static const struct {
    int32_t (*get)(const slua_ring *, const char *, size_t);
    int32_t (*get_number)(const slua_ring *, double);
    int32_t (*get_many)(const slua_ring *, const samering_text *, size_t, int32_t *);
    int32_t (*find_point)(const slua_ring *, const char *, size_t);
    int32_t (*next_point)(const slua_ring *, int32_t);
    int32_t (*point_node)(const slua_ring *, int32_t);
    double (*generation)(const slua_ring *);
} FUNCTIONS = {get, get_number, get_many, find_point, next_point, point_node, generation};

static int open_ffi(lua_State *L)
{
    lua_pushlightuserdata(L, (void *)&FUNCTIONS);
    slua_push_ffi_names(L);
    return 2;
}

const slua_method slua_ffi_functions[] = {
    {.name = "open_ffi", .shortcut = open_ffi},
    {0},
};
