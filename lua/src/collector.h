/* Dealings with Lua's garbage collector. */
#ifndef SLUA_COLLECTOR_H
#define SLUA_COLLECTOR_H

#include "value.h"

/* LuaJIT has it too. Lua 5.1 answers -1. */
#ifndef LUA_GCISRUNNING
#define LUA_GCISRUNNING 9
#endif

/* False while a finaliser runs, and always under Lua 5.1, which does not say. */
static inline bool slua_collector_surely_runs(lua_State *L)
{
    return lua_gc(L, LUA_GCISRUNNING, 0) == 1;
}

static inline bool slua_collector_may_run(lua_State *L)
{
    return lua_gc(L, LUA_GCISRUNNING, 0) != 0;
}

/* The collector cannot see the core's memory. This makes it work as if Lua had allocated it. */
static inline void slua_charge_collector(lua_State *L, size_t bytes)
{
    if (bytes >= 1024 && slua_collector_may_run(L)) {
        lua_gc(L, LUA_GCSTEP, (int)(bytes / 1024));
    }
}

#endif
