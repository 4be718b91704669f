/* Bounded loads. A Balancer's user value is a table that holds its Ring. */
#include "arguments.h"
#include "collector.h"
#include "methods.h"
#include "watch.h"

typedef struct balancer {
    samering_balancer *core;
    int acquiring; /* calls in the core, whose hash function may run our finaliser */
    bool finalised;
} balancer;

static void free_if_idle(balancer *self)
{
    if (self->finalised && !self->acquiring && self->core) {
        samering_balancer_free(self->core);
        self->core = NULL;
    }
}

static balancer *to_balancer(lua_State *L)
{
    balancer *self = lua_touserdata(L, 1);
    if (!self || !lua_getmetatable(L, 1)) {
        return NULL;
    }
    luaL_getmetatable(L, SLUA_BALANCER);
    bool is_balancer = lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return is_balancer ? self : NULL;
}

static balancer *read_self(slua_call *call)
{
    lua_State *L = call->L;
    balancer *self = to_balancer(L);
    if (!self) {
        const char *message =
            lua_pushfstring(L, "self must be a balancer, got %s; write balancer:%s(...)",
                            luaL_typename(L, 1), call->method->name);
        slua_refuse(call, SAMERING_WRONG_TYPE, message);
    }
    if (self->finalised) {
        slua_refuse(call, SAMERING_INVALID, "the balancer has been finalised");
    }
    return self;
}

static int new_balancer(slua_call *call)
{
    lua_State *L = call->L;
    const slua_view *ring = slua_hold(call, 1);
    double factor;
    slua_check(call, smr_read_factor(slua_value(L, 2), &factor, &call->error));

    balancer *self = lua_newuserdata(L, sizeof *self);
    *self = (balancer){0};
    luaL_getmetatable(L, SLUA_BALANCER);
    lua_setmetatable(L, -2);
    lua_createtable(L, 1, 0);
    lua_pushvalue(L, 1);
    lua_rawseti(L, -2, 1);
    lua_setuservalue(L, -2);

    slua_check(call, samering_balancer_new(ring->core, factor, &self->core, &call->error));
    ring->object->lent = true;
    /* It has a counter and a name for each node. */
    slua_charge_collector(L, samering_size(ring->core) * 32);
    return 1;
}

static int acquire(slua_call *call)
{
    lua_State *L = call->L;
    balancer *self = read_self(call);
    slua_digits digits;
    samering_text key = slua_read_key(call, 2, &digits);
    lua_getuservalue(L, 1);
    lua_rawgeti(L, -1, 1);
    const slua_view *ring = slua_hold_latest(call, lua_gettop(L));
    read_self(call); /* checking a file may have run our finaliser */
    ring->object->lent = true;

    self->acquiring++;
    int32_t node = samering_acquire(self->core, ring->core, key, &call->error);
    self->acquiring--;
    free_if_idle(self);
    slua_push_owner(L, ring->names, slua_check_index(call, node));
    return 1;
}

static int release(slua_call *call)
{
    balancer *self = read_self(call);
    slua_check(call, samering_release(self->core, slua_read_name(call, 2), &call->error));
    return 0;
}

static int in_flight(slua_call *call)
{
    balancer *self = read_self(call);
    slua_push_number(call->L, (double)samering_in_flight(self->core, slua_read_name(call, 2)));
    return 1;
}

static int to_string(lua_State *L)
{
    lua_pushfstring(L, SLUA_BALANCER ": %p", lua_touserdata(L, 1));
    return 1;
}

static int finalise(lua_State *L)
{
    balancer *self = to_balancer(L);
    if (self) {
        self->finalised = true;
        free_if_idle(self);
    }
    return 0;
}

const slua_method slua_balancer_constructors[] = {
    {.name = "balancer", .body = new_balancer, .arguments = 2},
    {0},
};

const slua_method slua_balancer_methods[] = {
    {.name = "acquire", .body = acquire, .arguments = 2},
    {.name = "release", .body = release, .arguments = 2},
    {.name = "in_flight", .body = in_flight, .arguments = 2},
    {0},
};

const slua_method slua_balancer_metamethods[] = {
    {.name = "__tostring", .shortcut = to_string},
    {.name = "__gc", .shortcut = finalise},
    {0},
};
