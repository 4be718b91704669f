/* The methods that describe a ring and its nodes. Those that take a name never check a watched
 * file, so that a name which the ring has just given is still there. */
#include "arguments.h"
#include "hasher.h"
#include "methods.h"
#include "watch.h"

static int nodes(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    int count = (int)samering_size(ring->core);
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        slua_push_owner(L, ring->names, i);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int node(slua_call *call)
{
    lua_State *L = call->L;
    const samering *ring = slua_hold(call, 1)->core;
    int32_t index = samering_find(ring, slua_read_name(call, 2), &call->error);
    if (index < 0) {
        slua_fail(call);
    }
    lua_createtable(L, 0, 4);
    smr_entry field;
    for (size_t at = 0; smr_record_at(ring, index, &at, &field);) {
        slua_push_value(L, field.value);
        lua_setfield(L, -2, field.name);
    }
    return 1;
}

static int options(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    lua_newtable(L);
    smr_entry option;
    for (size_t at = 0; smr_option_at(ring->core, &at, &option);) {
        if (option.value.kind == SMR_FUNCTION) {
            slua_push_hasher(L, ring->names);
        } else {
            slua_push_value(L, option.value);
        }
        lua_setfield(L, -2, option.name);
    }
    return 1;
}

static int generation(slua_call *call)
{
    slua_push_number(call->L, (double)slua_hold_latest(call, 1)->object->generation);
    return 1;
}

static int has(slua_call *call)
{
    const samering *ring = slua_hold(call, 1)->core;
    lua_pushboolean(call->L, samering_find(ring, slua_read_name(call, 2), NULL) >= 0);
    return 1;
}

static int size(slua_call *call)
{
    lua_pushinteger(call->L, (lua_Integer)samering_size(slua_hold_latest(call, 1)->core));
    return 1;
}

static int total_weight(slua_call *call)
{
    slua_push_number(call->L, samering_total_weight(slua_hold_latest(call, 1)->core));
    return 1;
}

static int scheme(slua_call *call)
{
    lua_pushstring(call->L, samering_scheme(slua_hold_latest(call, 1)->core));
    return 1;
}

static int warnings(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    lua_newtable(L);
    int count = 0;
    const char *warning;
    while ((warning = samering_warning(ring->core, (size_t)count))) {
        lua_pushstring(L, warning);
        lua_rawseti(L, -2, ++count);
    }
    const char *trouble = slua_trouble(ring->object);
    if (trouble) {
        lua_pushstring(L, trouble);
        lua_rawseti(L, -2, ++count);
    }
    return 1;
}

static int fingerprint(slua_call *call)
{
    char digits[SAMERING_FINGERPRINT_SIZE];
    slua_check(call, samering_fingerprint(slua_hold_latest(call, 1)->core, digits, &call->error));
    lua_pushstring(call->L, digits);
    return 1;
}

static int dump(slua_call *call)
{
    const samering *ring = slua_hold_latest(call, 1)->core;
    size_t length;
    slua_check(call, samering_dump(ring, NULL, 0, &length, &call->error));
    char *file = slua_scratch(call, length, 1);
    slua_check(call, samering_dump(ring, file, length, &length, &call->error));
    lua_pushlstring(call->L, file, length);
    return 1;
}

static int shares(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    int count = (int)samering_size(ring->core);
    double *fractions = slua_scratch(call, (size_t)count, sizeof *fractions);
    slua_check(call, smr_shares(ring->core, fractions, slua_interrupt(call), &call->error));
    lua_createtable(L, 0, count);
    for (int i = 0; i < count; i++) {
        slua_push_owner(L, ring->names, i);
        lua_pushnumber(L, fractions[i]);
        lua_rawset(L, -3);
    }
    return 1;
}

static int to_string(slua_call *call)
{
    const slua_ring *object = slua_to_ring(call->L, 1);
    if (object && !object->core) {
        lua_pushliteral(call->L, SLUA_RING " (finalised)");
        return 1;
    }
    const samering *ring = slua_hold(call, 1)->core;
    int count = (int)samering_size(ring);
    lua_pushfstring(call->L, SLUA_RING " (%s, %d node%s)", samering_scheme(ring), count,
                    count == 1 ? "" : "s");
    return 1;
}

static int next_name(lua_State *L)
{
    lua_Integer last = luaL_checkinteger(L, 2);
    if (last < 0 || last >= (lua_Integer)lua_rawlen(L, lua_upvalueindex(1))) {
        return 0;
    }
    lua_pushinteger(L, last + 1);
    lua_rawgeti(L, lua_upvalueindex(1), (int)last + 1);
    return 2;
}

static int pairs(slua_call *call)
{
    lua_State *L = call->L;
    lua_pushvalue(L, slua_hold_latest(call, 1)->names);
    lua_pushcclosure(L, next_name, 1);
    lua_pushnil(L);
    lua_pushinteger(L, 0);
    return 3;
}

const slua_method slua_describe_methods[] = {
    {.name = "nodes", .body = nodes, .arguments = 1},
    {.name = "node", .body = node, .arguments = 2},
    {.name = "has", .body = has, .arguments = 2},
    {.name = "size", .body = size, .arguments = 1},
    {.name = "total_weight", .body = total_weight, .arguments = 1},
    {.name = "scheme", .body = scheme, .arguments = 1},
    {.name = "options", .body = options, .arguments = 1},
    {.name = "generation", .body = generation, .arguments = 1},
    {.name = "warnings", .body = warnings, .arguments = 1},
    {.name = "fingerprint", .body = fingerprint, .arguments = 1},
    {.name = "dump", .body = dump, .arguments = 1},
    {.name = "shares", .body = shares, .arguments = 1},
    {0},
};

const slua_method slua_ring_metamethods[] = {
    {.name = "__len", .body = size, .arguments = 1},
    {.name = "__pairs", .body = pairs, .arguments = 1},
    {.name = "__tostring", .body = to_string, .arguments = 1},
    {.name = "__gc", .shortcut = slua_finalise_ring},
    {0},
};
