/* Makes allocations fail, Lua's and malloc's alike. It is linked into the sanitized module, with
 * --wrap=malloc. */
#include <lauxlib.h>
#include <lua.h>
#include <stdbool.h>

static bool starving;
static lua_Integer allowance;
static lua_Alloc lua_allocator;

static bool refuses(void)
{
    return starving && allowance-- <= 0;
}

void *__real_malloc(size_t size);

/* After a refusal here Lua has memory again, as it would after a ring too large to build. */
void *__wrap_malloc(size_t size)
{
    if (refuses()) {
        starving = false;
        return NULL;
    }
    return __real_malloc(size);
}

/* Lua takes it that shrinking cannot fail. */
static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    bool grows = size > (block ? old_size : 0);
    return grows && refuses() ? NULL : lua_allocator(context, block, old_size, size);
}

/* starve(n, f, ...) calls f with only n allocations to be had. It gives what pcall would. */
__attribute__((visibility("default"))) int starve(lua_State *L)
{
    allowance = luaL_checkinteger(L, 1);
    void *context;
    lua_allocator = lua_getallocf(L, &context);
    lua_setallocf(L, allocate, context);
    starving = true;
    bool ok = lua_pcall(L, lua_gettop(L) - 2, 2, 0) == 0;
    starving = false;
    lua_setallocf(L, lua_allocator, context);

    lua_pushboolean(L, ok);
    lua_replace(L, 1);
    return lua_gettop(L);
}
