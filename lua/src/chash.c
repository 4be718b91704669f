/* What only samering.chash needs: ids of any bytes, and points by their index. */
#include "arguments.h"
#include "commit.h"
#include "hasher.h"
#include "methods.h"
#include "watch.h"

static int is_ring(lua_State *L)
{
    lua_pushboolean(L, slua_to_ring(L, 1) != NULL);
    return 1;
}

/* Whether the core takes this text as a node's name. */
static int is_name(slua_call *call)
{
    slua_check(call, smr_change_new(SMR_NEW, &(smr_host){0}, &call->change, &call->error));
    samering_status status = smr_change_node(call->change, slua_value(call->L, 1), &call->error);
    if (status == SAMERING_NO_MEMORY) {
        slua_fail(call);
    }
    lua_pushboolean(call->L, status == SAMERING_OK);
    return 1;
}

static int replace_raw(slua_call *call)
{
    slua_ring *ring = slua_check_ring(call, 1);
    slua_refuse_reentry(call, ring);
    slua_check(call, smr_change_of(SMR_REPLACE, ring->core, &call->change, &call->error));
    slua_give_nodes(call, 2, true);
    slua_commit(call);
    lua_pushvalue(call->L, 1);
    return 1;
}

static int push_point(lua_State *L, const slua_view *ring, int32_t point)
{
    slua_push_owner(L, ring->names, smr_point_node(ring->core, point));
    if (point < 0) {
        return 1;
    }
    lua_pushinteger(L, point);
    return 2;
}

static int find_point(slua_call *call)
{
    const slua_view *ring = slua_hold_latest(call, 1);
    slua_digits digits;
    int32_t point = smr_find_point(ring->core, slua_read_key(call, 2, &digits), &call->error);
    return push_point(call->L, ring, slua_check_index(call, point));
}

static int next_point(slua_call *call)
{
    const slua_view *ring = slua_hold(call, 1);
    int32_t last = (int32_t)lua_tointeger(call->L, 2);
    return push_point(call->L, ring, smr_next_point(ring->core, last));
}

/* Also gives whether a key's replicas are the next points round the ring. */
static int count_points(slua_call *call)
{
    const samering *ring = slua_hold_latest(call, 1)->core;
    lua_pushinteger(call->L, (lua_Integer)smr_point_count(ring));
    lua_pushboolean(call->L, smr_walks_points(ring));
    return 2;
}

const slua_method slua_chash_functions[] = {
    {.name = "is_ring", .shortcut = is_ring},
    {.name = "is_name", .body = is_name, .arguments = 1},
    {.name = "replace_raw", .body = replace_raw, .arguments = 2, .builds = true},
    {.name = "find_point", .body = find_point, .arguments = 2},
    {.name = "next_point", .body = next_point, .arguments = 2},
    {.name = "count_points", .body = count_points, .arguments = 1},
    {0},
};
