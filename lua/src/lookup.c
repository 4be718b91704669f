/* The methods that take keys. */
#include "arguments.h"
#include "methods.h"
#include "watch.h"

/* Keys that get_many has on the stack at once: many turns of the widest kernel. */
enum { BATCH = 512 };

static int get(slua_call *call)
{
    const slua_view *ring = slua_hold_latest(call, 1);
    slua_digits digits;
    samering_text key = slua_read_key(call, 2, &digits);
    int32_t node = samering_get(ring->core, key.data, key.size, &call->error);
    slua_push_owner(call->L, ring->names, slua_check_index(call, node));
    return 1;
}

/* A plain look-up allocates nothing and runs no Lua, so it needs no protection. */
static int get_unprotected(lua_State *L)
{
    const slua_ring *ring = slua_to_ring(L, 1);
    slua_digits digits;
    samering_text key;
    if (!ring || !ring->core || smr_calls_host(ring->core) || slua_check_is_due(ring) ||
        !slua_to_key(L, 2, &digits, &key)) {
        return slua_run(L);
    }
    int32_t node = samering_get(ring->core, key.data, key.size, NULL);
    if (node < 0) {
        return slua_run(L);
    }
    lua_getuservalue(L, 1);
    lua_rawgeti(L, -1, node + 1);
    return 1;
}

static int get_many(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    int count = slua_list_length(call, 2, SMR_BAD_KEYS);
    int batch = count < BATCH ? count : BATCH;

    samering_text *keys =
        slua_scratch(call, (size_t)batch, sizeof *keys + sizeof(int32_t) + sizeof(slua_digits));
    int32_t *owners = (int32_t *)(keys + batch);
    slua_digits *digits = (slua_digits *)(owners + batch);
    lua_createtable(L, count, 0);
    int result = lua_gettop(L);
    luaL_checkstack(L, batch + LUA_MINSTACK, "too many keys");

    for (int done = 0; done < count; done += batch) {
        int size = count - done < batch ? count - done : batch;
        for (int i = 0; i < size; i++) {
            lua_rawgeti(L, 2, done + i + 1);
            keys[i] = slua_read_listed_key(call, done + i, &digits[i]);
        }
        slua_check(call, samering_get_many(ring->core, keys, (size_t)size, owners, &call->error));
        lua_settop(L, result);
        for (int i = 0; i < size; i++) {
            slua_push_listed_owner(L, ring->names, owners[i]);
            lua_rawseti(L, result, done + i + 1);
        }
    }
    return 1;
}

typedef struct key_list {
    int table; /* stack index of a copy, since a hash function may empty the caller's list */
    size_t count;
    samering_text *texts;
} key_list;

static key_list read_keys(slua_call *call, int index)
{
    lua_State *L = call->L;
    size_t count = (size_t)slua_list_length(call, index, SMR_BAD_KEYS);
    lua_createtable(L, (int)count, 0);
    key_list keys = {lua_gettop(L), count, slua_scratch(call, count, sizeof *keys.texts)};
    slua_digits *digits = slua_scratch(call, count, sizeof *digits);
    for (int i = 0; i < (int)count; i++) {
        lua_rawgeti(L, index, i + 1);
        keys.texts[i] = slua_read_listed_key(call, i, &digits[i]);
        lua_rawseti(L, keys.table, i + 1);
    }
    return keys;
}

static int group(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    key_list keys = read_keys(call, 2);
    size_t nodes = samering_size(ring->core);
    int32_t *owners = slua_scratch(call, keys.count, sizeof *owners);
    size_t *order = slua_scratch(call, keys.count, sizeof *order);
    size_t *starts = slua_scratch(call, nodes + 1, sizeof *starts);
    slua_check(call, samering_group(ring->core, keys.texts, keys.count, owners, order, starts,
                                    &call->error));
    lua_newtable(L);
    for (int32_t node = 0; node < (int32_t)nodes; node++) {
        const size_t *own = order + starts[node];
        int count = (int)(starts[node + 1] - starts[node]);
        if (count == 0) {
            continue;
        }
        slua_push_owner(L, ring->names, node);
        lua_createtable(L, count, 0);
        for (int i = 0; i < count; i++) {
            lua_rawgeti(L, keys.table, (int)own[i] + 1);
            lua_rawseti(L, -2, i + 1);
        }
        lua_rawset(L, -3);
    }
    return 1;
}

static bool read_distinct_zones(slua_call *call, int index)
{
    static const char NAME[] = "distinct_zones";
    lua_State *L = call->L;
    bool distinct = false;
    if (!slua_has_options(call, index)) {
        return false;
    }
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        samering_text field = slua_field_name(call);
        if (!smr_is(field, NAME)) {
            slua_fault(call, SMR_BAD_KEYWORD, field.data);
        }
        slua_check(call, smr_read_flag(NAME, slua_value(L, -1), &distinct, &call->error));
    }
    return distinct;
}

static int replicas(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold_latest(call, 1);
    slua_digits digits;
    samering_text key = slua_read_key(call, 2, &digits);
    size_t count;
    slua_check(call, smr_read_replica_count(ring->core, slua_value(L, 3), &count, &call->error));
    bool distinct_zones = read_distinct_zones(call, 4);

    int32_t *nodes = slua_scratch(call, count, sizeof *nodes);
    int32_t found = samering_replicas(ring->core, key, count, distinct_zones, nodes, &call->error);
    slua_push_owners(L, ring->names, nodes, (size_t)slua_check_index(call, found));
    return 1;
}

/* ---- Two rings ---- */

static const slua_view *hold_other(slua_call *call)
{
    if (!slua_to_ring(call->L, 2)) {
        slua_fault(call, SMR_BAD_RING, luaL_typename(call->L, 2));
    }
    return slua_hold_latest(call, 2);
}

/* Puts the old and the new owner at `first` and after it, in the table on top of the stack. */
static void set_owners(slua_call *call, int first, int32_t from, int32_t to)
{
    slua_push_listed_owner(call->L, call->views[0].names, from);
    lua_rawseti(call->L, -2, first);
    slua_push_listed_owner(call->L, call->views[1].names, to);
    lua_rawseti(call->L, -2, first + 1);
}

static int moves(slua_call *call)
{
    lua_State *L = call->L;
    const samering *before = slua_hold_latest(call, 1)->core;
    const samering *after = hold_other(call)->core;
    key_list keys = read_keys(call, 3);
    samering_move *found = slua_scratch(call, keys.count, sizeof *found);
    size_t count;
    slua_check(call,
               samering_moves(before, after, keys.texts, keys.count, found, &count, &call->error));
    lua_createtable(L, (int)count, 0);
    for (int i = 0; i < (int)count; i++) {
        lua_createtable(L, 3, 0);
        lua_rawgeti(L, keys.table, (int)found[i].key + 1);
        lua_rawseti(L, -2, 1);
        set_owners(call, 2, found[i].from, found[i].to);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int diff(slua_call *call)
{
    lua_State *L = call->L;
    const samering *before = slua_hold_latest(call, 1)->core;
    const samering *after = hold_other(call)->core;
    slua_check(call,
               smr_diff(before, after, &call->difference, slua_interrupt(call), &call->error));
    const samering_difference *difference = call->difference;

    lua_createtable(L, 0, 3);
    lua_pushnumber(L, difference->moved);
    lua_setfield(L, -2, "moved");
    lua_pushboolean(L, difference->exact);
    lua_setfield(L, -2, "exact");
    lua_createtable(L, (int)difference->count, 0);
    for (int i = 0; i < (int)difference->count; i++) {
        const samering_flow *flow = &difference->flows[i];
        lua_createtable(L, 3, 0);
        set_owners(call, 1, flow->from, flow->to);
        lua_pushnumber(L, flow->fraction);
        lua_rawseti(L, -2, 3);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "flows");
    return 1;
}

const slua_method slua_lookup_methods[] = {
    {.name = "get", .body = get, .arguments = 2, .shortcut = get_unprotected},
    {.name = "get_many", .body = get_many, .arguments = 2},
    {.name = "group", .body = group, .arguments = 2},
    {.name = "replicas", .body = replicas, .arguments = 4},
    {.name = "moves", .body = moves, .arguments = 3},
    {.name = "diff", .body = diff, .arguments = 2},
    {0},
};
