#include "watch.h"

#include <stdio.h>

#include "commit.h"

#define WARNER "samering.warner"

int slua_set_warner(lua_State *L)
{
    lua_settop(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, WARNER);
    return 0;
}

static int call_warner(lua_State *L)
{
    lua_getfield(L, LUA_REGISTRYINDEX, WARNER);
    lua_pushstring(L, lua_touserdata(L, 1));
    lua_call(L, 1, 0);
    return 0;
}

/* A log that cannot be written must not fail the look-up. */
static void warn(lua_State *L, const char *message)
{
    int top = lua_gettop(L);
    lua_pushcfunction(L, call_warner);
    lua_pushlightuserdata(L, (void *)message);
    (void)lua_pcall(L, 1, 0, 0);
    lua_settop(L, top);
}

static void complain(lua_State *L, slua_ring *ring, const samering_error *error)
{
    (void)snprintf(ring->trouble, SLUA_TROUBLE_SIZE, "%s", error->message);
    warn(L, error->message);
}

const char *slua_trouble(const slua_ring *ring)
{
    return ring->watcher && ring->trouble[0] ? ring->trouble : NULL;
}

void slua_forget_trouble(slua_ring *ring)
{
    if (ring->watcher) {
        ring->trouble[0] = '\0';
    }
}

static int check_file(slua_call *call)
{
    slua_ring *ring = slua_check_ring(call, 1);
    if (smr_watcher_poll(ring->watcher, ring->core, &call->change, &call->error) != SAMERING_OK) {
        complain(call->L, ring, &call->error);
    } else if (smr_watcher_is_current(ring->watcher, ring->core)) {
        slua_forget_trouble(ring);
    }
    if (!call->change) {
        return 0;
    }
    slua_commit(call);
    slua_forget_trouble(ring);
    /* Nobody made this change, so nobody would think to ask for its warnings. */
    const char *warning;
    for (size_t i = 0; (warning = samering_warning(call->built, i)); i++) {
        if (smr_warning_is_new(call->views[0].core, call->built, i)) {
            warn(call->L, warning);
        }
    }
    return 0;
}

/* For a check that Lua ended, with the error on top of the stack. */
static void explain(lua_State *L, int status, slua_call *check)
{
    samering_error *error = &check->error;
    error->status = status == LUA_ERRMEM ? SAMERING_NO_MEMORY : SAMERING_HASH_FAILED;
    (void)snprintf(error->message, sizeof error->message, "the ring file was not taken: %.800s",
                   lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "an error was raised");
}

void slua_follow(slua_call *call, int index)
{
    static const slua_method CHECK = {.name = "watch", .body = check_file, .arguments = 1};
    lua_State *L = call->L;
    slua_ring *ring = slua_to_ring(L, index);
    if (!ring || !slua_check_is_due(ring) || ring->checking || ring->hashing) {
        return;
    }
    int top = lua_gettop(L);
    slua_call check;
    lua_pushvalue(L, index);
    ring->checking = true;
    int status = slua_attempt(L, &CHECK, 1, &check);
    ring->checking = false;

    if (status != 0 && ring->watcher) {
        if (!check.refused) {
            explain(L, status, &check);
        }
        smr_watcher_refuse(ring->watcher, &check.error);
        complain(L, ring, &check.error);
    }
    lua_settop(L, top);
}

const slua_view *slua_hold_latest(slua_call *call, int index)
{
    slua_follow(call, index);
    return slua_hold(call, index);
}
