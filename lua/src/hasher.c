#include "hasher.h"

#include "collector.h"

/* Making the input's string may raise too, so that also happens under protection. */
static int call_function(lua_State *L)
{
    const samering_text *input = lua_touserdata(L, 1);
    lua_pushvalue(L, lua_upvalueindex(1));
    slua_push_text(L, *input);
    lua_call(L, 1, 1);
    return 1;
}

void slua_set_hasher(lua_State *L, int names)
{
    lua_pushcclosure(L, call_function, 1);
    lua_rawseti(L, names, SLUA_HASHER);
}

void slua_push_hasher(lua_State *L, int names)
{
    lua_rawgeti(L, names, SLUA_HASHER);
    if (lua_getupvalue(L, -1, 1)) {
        lua_remove(L, -2);
    }
}

/* In a call on two rings, the function's address tells whose it is. */
static int names_with(const slua_call *call, const void *function)
{
    if (call->view_count == 1) {
        return call->views[0].names;
    }
    slua_push_hasher(call->L, call->views[1].names);
    bool is_second = lua_topointer(call->L, -1) == function;
    lua_pop(call->L, 1);
    return call->views[is_second].names;
}

samering_status slua_hash(void *context, samering_text input, samering_hash *result,
                          samering_error *error)
{
    slua_call *call = slua_running_call();
    lua_State *L = call->L;
    lua_rawgeti(L, names_with(call, context), SLUA_HASHER);
    lua_pushlightuserdata(L, &input);

    int count = call->view_count;
    bool was_collecting[2];
    for (int i = 0; i < count; i++) {
        slua_ring *ring = call->views[i].object;
        was_collecting[i] = ring->collecting;
        ring->collecting = slua_collector_surely_runs(L);
        ring->hashing++;
    }
    call->raised = lua_pcall(L, 1, 1, 0) != 0;
    bool reentered = false;
    for (int i = count; i-- > 0;) {
        slua_ring *ring = call->views[i].object;
        ring->collecting = was_collecting[i];
        reentered |= ring->reentered;
        ring->reentered &= --ring->hashing > 0;
    }

    if (call->raised) {
        return SAMERING_HASH_FAILED;
    }
    samering_status status = reentered ? smr_refuse(SMR_REENTERED, NULL, error)
                                       : smr_read_hash(slua_hash_value(L, -1), result, error);
    lua_pop(L, 1);
    return status;
}

void slua_refuse_reentry(slua_call *call, slua_ring *ring)
{
    /* A finaliser that happens to run inside the hash function may change the ring. It gives
     * itself away because the collector rests while it runs. */
    bool in_finaliser = ring->collecting && !slua_collector_surely_runs(call->L);
    if (ring->hashing && !in_finaliser) {
        ring->reentered = true;
        slua_fault(call, SMR_REENTERED, NULL);
    }
}
