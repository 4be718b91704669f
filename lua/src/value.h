/* Single values, from Lua and to Lua, under Lua 5.1 to 5.4. LuaJIT loads the build for 5.1. */
#ifndef SLUA_VALUE_H
#define SLUA_VALUE_H

#include <lauxlib.h>
#include <lua.h>

#include "host/host.h"

#if LUA_VERSION_NUM == 501
#define lua_getuservalue lua_getfenv
#define lua_setuservalue lua_setfenv
#define lua_rawlen lua_objlen
#endif

/* A function comes with its address as `context`, and with no `function` yet. */
smr_value slua_value(lua_State *L, int index);

/* Also takes the only forms that a Lua has for a large 64-bit hash: an integer that has wrapped
 * round to below 0, and a float. */
smr_value slua_hash_value(lua_State *L, int index);

/* Room for the digits of a key that is a number. */
typedef struct slua_digits {
    char text[sizeof "-9223372036854775808"];
} slua_digits;

/* These two give false for what is no key. */
bool slua_number_key(double number, slua_digits *digits, samering_text *key);
bool slua_to_key(lua_State *L, int index, slua_digits *digits, samering_text *key);

/* Pushes nil for a function. */
void slua_push_value(lua_State *L, smr_value value);

void slua_push_text(lua_State *L, samering_text text);

/* As an integer, where the number is whole and Lua has integers. */
void slua_push_number(lua_State *L, double number);

/* Pushes a node's name. For SAMERING_NONE the first gives nil, and the second false. */
void slua_push_owner(lua_State *L, int names, int32_t node);
void slua_push_listed_owner(lua_State *L, int names, int32_t node);
void slua_push_owners(lua_State *L, int names, const int32_t *nodes, size_t count);

#endif
