#include "commit.h"

#include "collector.h"

enum { MOST_TRIES = 4 };

void slua_prepare(slua_call *call)
{
    slua_check(call, smr_change_read(call->change, slua_interrupt(call), &call->error));
    slua_check(call, smr_change_prepare(call->change, &call->error));
}

/* Builds on the ring as it is now, and pushes the new names. False if the ring did not stay so. */
static bool try_build(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *base = slua_hold(call, 1);
    slua_check(call, smr_change_build(call->change, base->core, &call->built, &call->error));
    if (samering_changed(base->core, call->built)) {
        slua_push_names(L, call->built, base->names);
    } else {
        lua_pushvalue(L, base->names);
    }
    return base->object->core == base->core;
}

bool slua_commit(slua_call *call)
{
    lua_State *L = call->L;
    slua_prepare(call);
    for (int tries = 1; !try_build(call); tries++) {
        /* A finaliser changed the ring meanwhile. Its change stands, and ours is built again on
         * top of it, with the collector at rest so that no other comes between. */
        if (tries == MOST_TRIES) {
            slua_fault(call, SMR_TOO_BUSY, NULL);
        }
        if (slua_collector_may_run(L)) {
            lua_gc(L, LUA_GCSTOP, 0);
            call->stopped_collector = true;
        }
        slua_let_go(call);
        lua_pop(L, 2);
    }
    slua_install(L, 1, call->built);

    const slua_view *old = &call->views[0];
    if (!samering_changed(old->core, call->built)) {
        return false;
    }
    size_t size = samering_memory(call->built);
    size_t freed = old->object->lent ? 0 : samering_memory(old->core);
    old->object->lent = false;
    old->object->generation++;
    slua_charge_collector(L, size > freed ? size - freed : 0);
    return true;
}
