/* The methods that take or give positions. */
#include "arguments.h"
#include "methods.h"
#include "watch.h"

/* Not every Lua has 64-bit integers, so a 64-bit position is 16 hex digits in all of them. */
static void push_position(lua_State *L, const samering *ring, uint64_t position)
{
    if (samering_position_bits(ring) < 64) {
        slua_push_number(L, (double)position);
        return;
    }
    char digits[16];
    for (size_t i = sizeof digits; i-- > 0; position >>= 4) {
        digits[i] = "0123456789abcdef"[position & 15];
    }
    lua_pushlstring(L, digits, sizeof digits);
}

static uint64_t read_position(slua_call *call, const samering *ring, int index)
{
    uint64_t position;
    smr_value value = slua_value(call->L, index);
    slua_check(call, smr_read_position(ring, value, true, &position, &call->error));
    return position;
}

static int position(slua_call *call)
{
    const samering *ring = slua_hold_latest(call, 1)->core;
    slua_digits digits;
    uint64_t found;
    slua_check(call,
               samering_position(ring, slua_read_key(call, 2, &digits), &found, &call->error));
    push_position(call->L, ring, found);
    return 1;
}

static int owner(slua_call *call)
{
    const slua_view *ring = slua_hold_latest(call, 1);
    int32_t node = samering_owner(ring->core, read_position(call, ring->core, 2), &call->error);
    slua_push_owner(call->L, ring->names, slua_check_index(call, node));
    return 1;
}

static int token(slua_call *call)
{
    const slua_view *ring = slua_hold_latest(call, 1);
    slua_digits digits;
    uint64_t point;
    int32_t node =
        samering_token(ring->core, slua_read_key(call, 2, &digits), &point, &call->error);
    if (slua_check_index(call, node) == SAMERING_NONE) {
        lua_pushnil(call->L);
        return 1;
    }
    push_position(call->L, ring->core, point);
    slua_push_owner(call->L, ring->names, node);
    return 2;
}

/* Its upvalues are a copy of the Ring, which nothing else can change, and a cursor. */
static int next_token(lua_State *L)
{
    const slua_ring *ring = lua_touserdata(L, lua_upvalueindex(1));
    if (!ring->core) {
        return luaL_error(L, "the iterator has been finalised");
    }
    samering_span span;
    if (!samering_next(lua_touserdata(L, lua_upvalueindex(2)), &span)) {
        lua_pushnil(L);
        return 1;
    }
    lua_getuservalue(L, lua_upvalueindex(1));
    push_position(L, ring->core, span.first);
    slua_push_owner(L, -2, span.node);
    return 2;
}

static int tokens(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    uint64_t start = lua_isnil(L, 2) ? 0 : read_position(call, ring->core, 2);
    bool reverse = false;
    slua_check(call, smr_read_flag("reverse", slua_value(L, 3), &reverse, &call->error));

    ring->object->lent = true;
    slua_push_copy(L, ring->core, ring->names);
    samering_cursor *cursor = lua_newuserdata(L, sizeof *cursor);
    slua_check(call, samering_tokens(ring->core, start, reverse, cursor, &call->error));
    lua_pushcclosure(L, next_token, 2);
    return 1;
}

static void push_arc(lua_State *L, const samering *ring, samering_span span)
{
    lua_createtable(L, 2, 0);
    push_position(L, ring, span.first);
    lua_rawseti(L, -2, 1);
    push_position(L, ring, span.last);
    lua_rawseti(L, -2, 2);
}

static int push_spans(slua_call *call, bool arcs)
{
    lua_State *L = call->L;
    const samering *ring = slua_hold(call, 1)->core;
    samering_text name = slua_read_name(call, 2);
    samering_cursor cursor;
    slua_check(call, (arcs ? samering_ranges : samering_points)(ring, name, &cursor, &call->error));
    lua_newtable(L);
    samering_span span;
    for (int i = 1; samering_next(&cursor, &span); i++) {
        if (arcs) {
            push_arc(L, ring, span);
        } else {
            push_position(L, ring, span.first);
        }
        lua_rawseti(L, -2, i);
    }
    return 1;
}

static int points(slua_call *call)
{
    return push_spans(call, false);
}

static int ranges(slua_call *call)
{
    return push_spans(call, true);
}

static int buckets(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    size_t count;
    slua_check(call, smr_read_bucket_count(ring->core, slua_value(L, 2), &count, &call->error));
    int32_t *owners = slua_scratch(call, count, sizeof *owners);
    slua_check(call, samering_buckets(ring->core, count, owners, &call->error));
    slua_push_owners(L, ring->names, owners, count);
    return 1;
}

const slua_method slua_position_methods[] = {
    {.name = "position", .body = position, .arguments = 2},
    {.name = "owner", .body = owner, .arguments = 2},
    {.name = "token", .body = token, .arguments = 2},
    {.name = "tokens", .body = tokens, .arguments = 3},
    {.name = "points", .body = points, .arguments = 2},
    {.name = "ranges", .body = ranges, .arguments = 2},
    {.name = "buckets", .body = buckets, .arguments = 2},
    {0},
};
