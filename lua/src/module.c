/* Assembles samering.core, the private module behind samering.lua. Each file uses only those
 * before it: value, collector, ring, call, hasher, arguments, commit, watch, and then the files
 * of methods. */
#include "methods.h"
#include "watch.h"

enum { RING_METATABLE = 1, BODY_RUNNER, MODULE };

/* Adds to the table on top of the stack. */
static void add_methods(lua_State *L, const slua_method *methods)
{
    for (const slua_method *method = methods; method->name; method++) {
        lua_pushvalue(L, RING_METATABLE);
        lua_pushvalue(L, BODY_RUNNER);
        lua_pushlightuserdata(L, (void *)method);
        lua_pushcclosure(L, method->shortcut ? method->shortcut : slua_run, 3);
        lua_setfield(L, -2, method->name);
    }
}

static int push_list(lua_State *L, const char *(*item_at)(size_t))
{
    lua_newtable(L);
    const char *item;
    for (int i = 0; (item = item_at((size_t)i)); i++) {
        lua_pushstring(L, item);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int schemes(lua_State *L)
{
    return push_list(L, samering_scheme_at);
}

static int kernels(lua_State *L)
{
    return push_list(L, samering_kernel_at);
}

static int kernel(slua_call *call)
{
    lua_pushstring(call->L, samering_kernel(slua_hold(call, 1)->core));
    return 1;
}

static const slua_method FUNCTIONS[] = {
    {.name = "schemes", .shortcut = schemes},
    {.name = "kernels", .shortcut = kernels},
    {.name = "kernel", .body = kernel, .arguments = 1},
    {.name = "set_warner", .shortcut = slua_set_warner},
    {0},
};

static void define_ring(lua_State *L)
{
    lua_pushvalue(L, RING_METATABLE);
    add_methods(L, slua_ring_metamethods);
    lua_newtable(L);
    add_methods(L, slua_change_methods);
    add_methods(L, slua_lookup_methods);
    add_methods(L, slua_describe_methods);
    add_methods(L, slua_position_methods);
    add_methods(L, slua_balancer_constructors);

    /* samering.lua may put the FFI's look-ups in place of these, which they fall back on. */
    static const char *const HOT[] = {"get", "get_many", "generation"};
    for (size_t i = 0; i < sizeof HOT / sizeof *HOT; i++) {
        lua_getfield(L, -1, HOT[i]);
        lua_setfield(L, MODULE, HOT[i]);
    }
    lua_pushvalue(L, -1);
    lua_setfield(L, MODULE, "ring_methods");
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}

static void define_balancer(lua_State *L)
{
    luaL_newmetatable(L, SLUA_BALANCER);
    add_methods(L, slua_balancer_metamethods);
    lua_newtable(L);
    add_methods(L, slua_balancer_methods);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}

__attribute__((visibility("default"))) int luaopen_samering_core(lua_State *L);

int luaopen_samering_core(lua_State *L)
{
#if LUA_VERSION_NUM > 501
    luaL_checkversion(L);
#endif
    lua_settop(L, 0);
    luaL_newmetatable(L, SLUA_RING);
    lua_pushvalue(L, RING_METATABLE);
    /* The runner is its own SLUA_BODY_RUNNER, so that a body can attempt another. */
    lua_pushnil(L);
    lua_pushcclosure(L, slua_run_body, 2);
    lua_pushvalue(L, BODY_RUNNER);
    lua_setupvalue(L, BODY_RUNNER, 2);
    lua_newtable(L);

    define_ring(L);
    define_balancer(L);
    add_methods(L, slua_constructors);
    add_methods(L, slua_chash_functions);
    add_methods(L, slua_ffi_functions);
    add_methods(L, FUNCTIONS);
    lua_pushstring(L, samering_version());
    lua_setfield(L, MODULE, "version");
    return 1;
}
