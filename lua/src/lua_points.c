/* Points by their index in walking order, which resty.chash hands to its callers. These serve
 * samering.chash alone, which marks no node down. */
#include "lua_binding.h"
#include "placement/points.h"

static bool walks(const samering *ring)
{
    return ring->settings.placement == &smr_circle;
}

static size_t point_count(const samering *ring)
{
    return smr_has_points(ring) ? smr_points_of(ring)->count : 0;
}

int32_t slua_find_point(const samering *ring, samering_text key, samering_error *error)
{
    if (!walks(ring) || point_count(ring) == 0) {
        return SAMERING_NONE;
    }
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    size_t point = smr_fall(smr_points_of(ring), query.hash);
    return point == point_count(ring) ? 0 : (int32_t)point;
}

int32_t slua_next_point(const samering *ring, int32_t point)
{
    if (!walks(ring) || point_count(ring) == 0) {
        return SAMERING_NONE;
    }
    /* The index may come from before a change, and so lie past the end. */
    return (int32_t)smr_next_live(ring, ((uint32_t)point + 1) % point_count(ring));
}

int32_t slua_point_node(const samering *ring, int32_t point)
{
    bool exists = point >= 0 && (size_t)point < point_count(ring);
    return exists ? smr_points_of(ring)->list.points[point].node : SAMERING_NONE;
}

static int push_point(lua_State *L, const slua_view *ring, int32_t point)
{
    slua_push_owner(L, ring->names, slua_point_node(ring->core, point));
    if (point < 0) {
        return 1;
    }
    lua_pushinteger(L, point);
    return 2;
}

static int find_point(slua_call *call)
{
    const slua_view *ring = slua_hold(call, 1);
    slua_digits digits;
    int32_t point = slua_find_point(ring->core, slua_read_key(call, 2, &digits), &call->error);
    return push_point(call->L, ring, slua_check_index(call, point));
}

static int next_point(slua_call *call)
{
    const slua_view *ring = slua_hold(call, 1);
    int32_t last = (int32_t)lua_tointeger(call->L, 2);
    return push_point(call->L, ring, slua_next_point(ring->core, last));
}

/* Also gives whether a key's replicas are the next points round the ring. */
static int count_points(slua_call *call)
{
    const samering *ring = slua_hold(call, 1)->core;
    lua_pushinteger(call->L, (lua_Integer)point_count(ring));
    lua_pushboolean(call->L, walks(ring));
    return 2;
}

const slua_method slua_point_functions[] = {
    {.name = "find_point", .body = find_point, .arguments = 2},
    {.name = "next_point", .body = next_point, .arguments = 2},
    {.name = "count_points", .body = count_points, .arguments = 1},
    {0},
};
